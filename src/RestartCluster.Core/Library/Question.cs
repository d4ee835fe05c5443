using RestartCluster.Core.Estimation;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Validation;

namespace RestartCluster;

/// <summary>A number to estimate. Change the defaults with <c>question with { Precision = 0.01 }</c>.</summary>
public sealed record Question
{
    private readonly Model model;
    private readonly Measure measure;

    internal Question(Model model, Measure measure) => (this.model, this.measure) = (model, measure);

    /// <summary>The interval's half-width over the estimate at which to stop, between 0 and 1. The default is 0.05.</summary>
    public double Precision { get; init; } = 0.05;

    /// <summary>From 0.5 to below 1. The default is 0.95.</summary>
    public double Confidence { get; init; } = 0.95;

    /// <summary>After this, the answer so far is returned.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>A converged answer depends on the question and the seed alone.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>One for each core, by default.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>A quantity that rises as the event draws near. By default, pilot runs choose one.</summary>
    public Quantity? Importance { get; init; }

    /// <summary>Simulates until the precision is reached, and blocks meanwhile.</summary>
    /// <param name="progress">Receives the answer so far from time to time.</param>
    /// <param name="cancellation">Ends the run early. The answer so far is returned, and nothing is thrown.</param>
    /// <exception cref="ModelException">The model or the question is faulty.</exception>
    public Answer Estimate(IProgress<Answer>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Threads);
        var experiment = new Experiment(model, measure)
        {
            Request = new PlanRequest().With(ImportanceFunction.Importance, Importance?.Formula),
            Stop = new(Precision, Confidence, TimeLimit),
            Seed = Seed,
        };
        try
        {
            experiment.Validate();
            return new(
                DirectDriver.Run(experiment, Threads, progress is null ? null : new AnswerProgress(progress), cancellation));
        }
        catch (InvalidExperimentException fault)
        {
            throw new ModelException($"{fault.Place}: {fault.Message}");
        }
    }

    private sealed class AnswerProgress(IProgress<Answer> listener) : IProgress<Result>
    {
        public void Report(Result value) => listener.Report(new(value));
    }
}

/// <summary>A fault in a model or a question. The message names its place and its cause.</summary>
public sealed class ModelException : Exception
{
    internal ModelException(string message)
        : base(message)
    {
    }
}
