using MathNet.Numerics.Distributions;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Markov;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Multiplexers;

/// <summary>In each slot one cell leaves, and then each source sends one with some probability (1991 paper, section 6).</summary>
internal sealed record Multiplexer(int Sources, double Probability, int? Capacity = null) : Model
{
    private const int MostSources = 1_000_000;
    private const double MostLoad = 100;

    // A burst rarer than this adds nothing to any probability that can be estimated.
    private const double Negligible = 1e-60;

    public static readonly Variable Queue = new("queue");

    /// <summary>Null if the sources are always on.</summary>
    public OnOff? Periods { get; init; }

    /// <summary>The mean number of cells in a slot.</summary>
    public double Load => Sources * Probability * (Periods?.ShareOn ?? 1);

    public StateVariable QueueVariable => new(Queue.Name, 0, Max: Capacity ?? double.PositiveInfinity);

    public override void Validate()
    {
        const int Most = MarkovModel.LargestValue;
        Require(
            Sources is >= 1 and <= MostSources, "model/sources", $"sources must be from 1 to {MostSources}, but is {Sources}");
        Require(
            Probability is > 0 and <= 1, "model/probability",
            $"the probability must be above 0 and at most 1, but is {Probability}");
        Require(
            Load <= MostLoad, "model/probability",
            $"the sources send {Load:G4} cells a slot, but at most {MostLoad} are supported");
        Require(
            Capacity is null or (>= 1 and <= Most), "model/capacity",
            $"the capacity must be from 1 to {Most}, but is {Capacity}");
        Periods?.Validate(Sources);
    }

    public override void RequireSteadyState() => Require(
        Capacity is not null || Load < 1 || Sources == 1,
        "model/probability",
        $"the multiplexer is unstable: {Load:G4} cells arrive in a slot and one leaves, so its queue grows without end; "
        + "lower the load or give it a capacity");

    public override CompiledModel Compile()
    {
        if (Periods is not null)
            return OnOffSimulator.ModelOf(this, Periods);
        var bursts = Enumerable.Range(0, Math.Min(Sources, 10 * (int)MostLoad) + 1)
            .Select(cells => (Cells: cells, Chance: Binomial.PMF(Probability, Sources, cells)))
            .Where(burst => burst.Chance > Negligible)
            .ToArray();
        var transitions = bursts
            .GroupBy(burst => Math.Min(burst.Cells, Capacity ?? int.MaxValue), burst => burst.Chance)
            .Select(alike => new Transition("slot", Expr.True, alike.Sum(), After(alike.Key)));

        // The cells of a slot join one by one, and each sees those before it.
        var arrivals = Enumerable.Range(0, bursts[^1].Cells).Select(earlier =>
            new ArrivalStream(Queue.Name, bursts.Where(b => b.Cells > earlier).Sum(b => b.Chance), After(earlier)));
        return new MarkovModel([QueueVariable], [.. transitions])
        {
            IsDiscreteTime = true,
            Arrivals = [.. arrivals],
        };
    }

    // The sources start off, and forget that within a few of the shorter periods.
    public override double? SettlingTime(Observation observation) =>
        Periods is null ? null : 5 * Math.Min(Periods.MeanOn, Periods.MeanOff);

    public override IEnumerable<Expr> SuggestImportance(Expr @event) =>
        @event.Evaluate(_ => 0) != 0 ? [] : Periods is null ? [Queue] : [Periods.Importance(Sources, Probability), Queue];

    private ImmutableDictionary<string, Expr> After(int cells)
    {
        var queue = Expr.Max(Queue - 1, 0) + cells;
        return ImmutableDictionary<string, Expr>.Empty.Add(Queue.Name, Capacity is { } most ? Expr.Min(queue, most) : queue);
    }
}
