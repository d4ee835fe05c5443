using RestartCluster.Core.Estimation;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Validation;

namespace RestartCluster;

/// <summary>A number to estimate. Change the defaults with <c>question with { Precision = 0.01 }</c>.</summary>
public sealed record Question
{
    private readonly Experiment given;
    private readonly IQuestionSource? source;

    internal Question(Model model, Measure measure) => given = new(model, measure);

    internal Question(Experiment given, IQuestionSource source)
    {
        (this.given, this.source, Method, Seed) = (given, source, given.Request.Method, given.Seed);
        (Precision, Confidence, TimeLimit) = given.Stop;
    }

    /// <summary>
    /// A method as experiment files name it, such as <c>restart</c>, <c>importance-sampling</c> or <c>exact</c>. With the
    /// default, <c>auto</c>, pilot runs choose one.
    /// </summary>
    public string Method { get; init; } = PlanRequest.Auto;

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
        var request = given.Request with { Method = Method };
        var experiment = given with
        {
            Request = Importance is null ? request : request.With(ImportanceFunction.Importance, Importance.Formula),
            Stop = new(Precision, Confidence, TimeLimit),
            Seed = Seed,
        };
        if (!given.Catalog.MethodNames.Contains(Method))
            throw new ModelException(NearName.Unknown("method", Method, [.. given.Catalog.MethodNames]));
        try
        {
            experiment.Validate();
            var listener = progress is null ? null : new AnswerProgress(result => progress.Report(AnswerOf(result)));
            return AnswerOf(DirectDriver.Run(experiment, Threads, listener, cancellation));
        }
        catch (InvalidExperimentException fault)
        {
            throw new ModelException(source?.Describe(fault) ?? $"{fault.Place}: {fault.Message}");
        }
    }

    private Answer AnswerOf(Result result) => source?.AnswerOf(result) ?? new(result);

    private sealed class AnswerProgress(Action<Result> listener) : IProgress<Result>
    {
        public void Report(Result value) => listener(value);
    }
}

/// <summary>The file that a question was read from, which knows its lines and its author's names.</summary>
internal interface IQuestionSource
{
    Answer AnswerOf(Result result);

    string Describe(InvalidExperimentException fault);
}

/// <summary>A fault in a model or a question. The message names its place and its cause.</summary>
public sealed class ModelException : Exception
{
    internal ModelException(string message)
        : base(message)
    {
    }
}
