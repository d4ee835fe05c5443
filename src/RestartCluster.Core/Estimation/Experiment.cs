using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Randomness;
using RestartCluster.Core.Solving.Numbers;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Estimation;

/// <summary>A question: a model, what to measure on it, and whatever the user fixed about the method.</summary>
internal sealed record Experiment(Model Model, Measure Measure)
{
    public PlanRequest Request { get; init; } = new();

    public Catalog Catalog { get; init; } = Catalog.Standard;

    public StopRule Stop { get; init; } = new();

    public ulong Seed { get; init; } = 1;

    /// <summary>What the measure's value is multiplied by, if it was restated in <see cref="KernelUnits"/>.</summary>
    public Wide AnswerUnit { get; init; } = 1;

    /// <summary>Checks everything that can be checked without simulating.</summary>
    /// <exception cref="InvalidExperimentException">The first fault found.</exception>
    public void Validate()
    {
        Model.Validate();
        if (Measure is Derived)
        {
            Terms().ForEach(term => term.Validate());
        }
        else
        {
            var (model, measure) = Measure.Apply(Model);
            measure.Validate(model);
            Catalog.Validate(Request, model, measure);
        }

        Stop.Validate();
    }

    /// <summary>An experiment for each term of a <see cref="Derived"/> measure, with random numbers of its own.</summary>
    public List<Experiment> Terms() => Measure is not Derived derived ? [] :
    [
        .. derived.Terms.Select((term, i) =>
            this with { Model = term.Model, Measure = term.Measure, Seed = i == 0 ? Seed : RandomKey.Child(Seed, -1 - i) }),
    ];

    public UnitRunner CreateRunner()
    {
        var (model, measure) = this.InKernelUnits();
        return new(model, measure) { Terms = [.. Terms().Select(term => new Lazy<UnitRunner>(term.CreateRunner))] };
    }
}
