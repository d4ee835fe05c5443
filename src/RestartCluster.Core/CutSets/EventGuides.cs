using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.CutSets;

/// <summary>
/// What an event would do by itself. It guides the choice of cut sets and of their times, and does not enter the estimate.
/// </summary>
internal sealed class EventGuide
{
    /// <summary>About how long it stays failed, within the path; infinite if for good.</summary>
    public required double Stay { get; init; }

    public bool IsLasting => double.IsInfinity(Stay);

    /// <summary>The stages before the first whose end a repair or an inspection soon undoes.</summary>
    public required int EarlyStages { get; init; }

    /// <summary>By time: the rate of its first stage. For a lasting event, the density.</summary>
    public required double[] Rate { get; init; }

    /// <summary>By age: that its repair has not ended.</summary>
    public required double[]? Unrepaired { get; init; }

    /// <summary>By age: the same if it must first wait for a repairer.</summary>
    public required double[]? Waiting { get; init; }

    /// <summary>By age: that no inspection has renewed it for another event's sake.</summary>
    public required double[] NotOverhauled { get; init; }

    /// <summary>By age: that none of its own stages has ended.</summary>
    public required double[] Unworn { get; init; }

    /// <summary>That it is failed at the end.</summary>
    public double Probability { get; set; }

    /// <summary>How often it fails until the end.</summary>
    public double Failures { get; set; }
}

/// <summary>The guides of a tree's events, on one grid.</summary>
internal sealed class EventGuides
{
    /// <summary>The first bin, beside the shortest mean time.</summary>
    private const double Finest = 1.0 / 64;

    /// <summary>The share of a rate that is spread evenly, since dormancy and renewals shift a life in time.</summary>
    private const double Even = 0.1;

    private readonly TreeGraph graph;
    private readonly bool isMission;

    // By age since they were new: the cumulative hazard of an event's becoming detectable, and of any under an inspection.
    private readonly double[]?[] ownFindings;
    private readonly double[][] findings;

    /// <param name="end">The mission time, or else the time in which a path settles.</param>
    public EventGuides(TreeGraph graph, double end, bool isMission)
    {
        (this.graph, this.isMission) = (graph, isMission);
        var laws = graph.Events.SelectMany(node => new[] { node.Source.Life, node.Repair?.Law })
            .Concat(graph.Inspections.Select(inspection => inspection.Period.Law)).OfType<Law>();
        Grid = new(
            Finest * laws.Select(law => law.Mean).Append(end).Min(), end, laws.OfType<Deterministic>().Select(law => law.Time));
        Uninspected = [.. graph.Inspections.Select(inspection => Survival(age => NoRenewal(inspection.Period.Law, age)))];
        ownFindings = [.. graph.Events.Select(Findings)];
        findings = [.. graph.Inspections.Select(inspection => inspection.Events.Select(e => ownFindings[e]).OfType<double[]>()
            .Aggregate(new double[Grid.Bins], (sum, own) => [.. sum.Zip(own, (a, b) => a + b)]))];
        Events = [.. graph.Events.Select((node, e) => node.Source.Life is { } life ? Guide(e, node, life) : null!)];
    }

    public TimeGrid Grid { get; }

    /// <summary>Only of the events that have a life.</summary>
    public EventGuide[] Events { get; }

    /// <summary>By inspection, and by age: that none has come since a random instant.</summary>
    public double[][] Uninspected { get; }

    public static void Multiply(Span<double> table, ReadOnlySpan<double> factors)
    {
        for (int bin = 0; bin < factors.Length; bin++)
            table[bin] *= factors[bin];
    }

    private EventGuide Guide(int e, EventNode node, Law life)
    {
        var (stay, stages) = (TreeTimes.Stay(graph, e), node.Stages.Length);
        var (first, speed, isLasting) = (node.Stages[0].Law, Math.Max(1, node.Dormancy), double.IsInfinity(stay));
        double[] rate =
            Grid.Table((from, to) => isLasting ? (Chance(first, speed * to) - Chance(first, speed * from)) / (to - from)
            : isMission && speed * to < first.Mean ? (first.Hazard(speed * to) - first.Hazard(speed * from)) / (to - from)
            : speed / first.Mean);
        double mean = Grid.Table((from, to) => (to - from) / Grid.End).Zip(rate, (share, value) => share * value).Sum();
        var guide = new EventGuide
        {
            Stay = isLasting ? stay : Math.Min(stay, Grid.End),
            EarlyStages = isLasting ? 0 : (node.DetectedAfter ?? stages) - 1,
            Rate = [.. rate.Select(value => mean > 0 ? ((1 - Even) * value / mean) + Even : 1)],
            Unrepaired = node.Repair is { Law: var repair } ? Survival(age => Ieee.Exp(-repair.Hazard(age))) : null,
            Waiting = node.Repair is { Law: var slowed } && graph.Crew is not null
                ? Survival(age => Ieee.Exp(-slowed.Hazard(age / 2)) + (Even * Ieee.Exp(-slowed.Hazard(age / 4))))
                : null,
            NotOverhauled = NotOverhauled(e),
            Unworn = Survival(age => Ieee.Exp(-age * Math.Min(1, node.Dormancy) / first.Mean)),
        };
        double rates = mean * Ieee.Pow(first.Mean, 1 - stages), down = isLasting ? 0 : rates * Volume(guide, node, stages);
        guide.Probability = isLasting ? Chance(life, speed * Grid.End) : down / (1 + down);
        guide.Failures = isLasting ? guide.Probability : Grid.End * rates * Volume(guide, node, stages - 1);
        return guide;
    }

    // Beyond this hazard nothing survives, and sums must stay finite.
    private double[]? Findings(EventNode node) => node.UntilDetectable is { } law
        ? Survival(age => Math.Min(law.Hazard(age * Math.Min(1, node.Dormancy)), 1000))
        : null;

    // The others are taken as new, which errs on the long side.
    private double[] NotOverhauled(int e)
    {
        double[] table = Grid.Table((_, _) => 1);
        foreach (int i in graph.Events[e].Inspections)
        {
            for (int bin = 0; bin < table.Length; bin++)
                table[bin] *= Math.Min(1, Ieee.Exp((ownFindings[e]?[bin] ?? 0) - findings[i][bin]) + Uninspected[i][bin]);
        }

        return table;
    }

    // The integral, over the ages at which so many stages ended, of the chance that nothing has undone them.
    private double Volume(EventGuide guide, EventNode node, int stages)
    {
        var times = new OrderedTimes(Grid);
        for (int stage = stages - 1; stage >= 0; stage--)
        {
            double[] g = stage == 0 && guide.EarlyStages > 0 ? [.. guide.Unworn] : Grid.Table((_, _) => 1);
            if (stage == 0 && (guide.EarlyStages > 0 || node.DetectedAfter is null))
                Multiply(g, guide.NotOverhauled);
            foreach (int inspection in stage + 1 == node.DetectedAfter ? node.Inspections : [])
                Multiply(g, Uninspected[inspection]);
            Multiply(g, stage == node.Stages.Length - 1 ? guide.Unrepaired : null);
            times.AddLargest(g);
        }

        return times.Mass;
    }

    private double[] Survival(Func<double, double> at) => Grid.Table((from, to) => at((from + to) / 2));

    private static double Chance(Law law, double time) => Hazards.Chance(law.Hazard(time));

    // E (X - a)⁺ / E X for a period X, which is fixed or of K phases.
    private static double NoRenewal(Law period, double age)
    {
        if (period.Phases is not { Length: var phases })
            return Math.Max(0, 1 - (age / period.Mean));
        double longer = Ieee.Exp(-new Gamma(phases + 1, phases / ((phases + 1) * period.Mean)).Hazard(age));
        return Math.Max(0, longer - (age / period.Mean * Ieee.Exp(-period.Hazard(age))));
    }
}
