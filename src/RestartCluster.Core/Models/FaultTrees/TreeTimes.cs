using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.Models.FaultTrees;

/// <summary>The time scales of a tree.</summary>
internal static class TreeTimes
{
    /// <summary>A start is forgotten to about e to minus this power.</summary>
    private const double Forgetting = 20;

    /// <summary>A spare's repair goes on while its life rests, which shifts its ages by about a third of their ratio.</summary>
    private const double BriefRepair = 0.02;

    /// <summary>About how long an event stays failed; infinite if for ever.</summary>
    public static double Stay(TreeGraph graph, int e) => 1 / ((1 / (graph.Events[e].Repair?.Law.Mean ?? double.PositiveInfinity))
        + (graph.Events[e].DetectedAfter is null ? Overhauls(graph, e)
        : graph.Events[e].Inspections.Sum(i => 1 / Wait(graph, i))));

    public static double LongestStay(TreeGraph graph) =>
        graph.Events.Select((node, e) => node.MayFail ? Stay(graph, e) : 0).Max();

    /// <summary>About how often an event is renewed because an inspection finds another, if spares stay unused.</summary>
    private static double Overhauls(TreeGraph graph, int e) => graph.Events[e].Inspections.Sum(i => 1 / (Wait(graph, i)
        + (1 / graph.Inspections[i].Events.Where(other => other != e).Select(other => graph.Events[other])
            .Sum(other => Math.Min(other.Dormancy, 1) / other.UntilDetectable?.Mean ?? 0))));

    /// <summary>Whether an event's lives and repairs alternate undisturbed, so that its age in the long run is known.</summary>
    public static bool StartsAged(TreeGraph graph, int e) =>
        graph.Events[e] is { Stages: [{ Rate: 0 } life], Repair: { } repair, Inspections: [], IsRestricted: false } node
        && (node.Dormancy == 1 || repair.Law.Mean < BriefRepair * life.Law.Mean);

    /// <summary>The time after which a path has forgotten its start.</summary>
    /// <param name="startsAged">Whether it starts as <see cref="TreePath.Start"/> does with aged lives.</param>
    public static double Settling(TreeGraph graph, bool startsAged)
    {
        // An M/M/1 queue of load ρ relaxes in 1 / (1 - √ρ)² services, and one of n customers in at most about n².
        double load = graph.Events.Sum(node => node.Repair?.Law.Mean / node.Source.Life?.Mean ?? 0) / graph.Crew ?? 0;
        double queueing =
            Math.Min(Ieee.Pow(graph.Events.Length, load < 1 ? 2 : 1), 1 / Ieee.Pow(1 - Math.Sqrt(Math.Min(load, 1)), 2));
        double[] ofOverhauls = [.. Enumerable.Range(0, graph.Inspections.Length).Select(i => OverhaulSettling(graph, i))];
        double longest = 0, inTurn = 0;
        foreach (var (e, node) in graph.Events.Index().Where(node => node.Item.MayFail))
        {
            // Several failures within one stay take a long one, so stays are followed three times as far.
            double stay = Stay(graph, e), tail = node.Repair?.Law.TimeAt(Forgetting) ?? 0;
            if (double.IsFinite(stay))
                longest = Math.Max(longest, Math.Max(3 * Forgetting * stay, tail) * queueing);
            if (node.Source.Life is not { } life)
                continue;

            // An aged start is exact unless the event waits for a repairer or for its turn, and is near enough then.
            bool isAged = startsAged && StartsAged(graph, e);
            double speed = node.Dormancy > 0 && !isAged ? Math.Min(node.Dormancy, 1) : 1;
            if (!double.IsFinite(stay))
                longest = Math.Max(longest, life.TimeAt(Forgetting) / speed);
            else if (Remembers(node) && !(isAged && graph.Crew is null && node.Dormancy == 1))
                longest = Math.Max(longest, node.Inspections.Select(i => ofOverhauls[i]).Append(Renewals(life) / speed).Min());
            inTurn += !double.IsFinite(stay) && (node.Dormancy < 1 || node.IsRestricted) ? 2 * life.Mean : 0;
        }

        return longest + inTurn > 0 ? longest + inTurn : 1;
    }

    /// <summary>About by how much a new tree's first failure is later or earlier than that of a settled one.</summary>
    public static double Memory(TreeGraph graph) => Settling(graph, startsAged: false) / Forgetting;

    /// <summary>
    /// About how long a node takes to fail if no priority gate or chance helps; if it then never does, the sum of all lives.
    /// </summary>
    public static double Unordered(TreeGraph graph, int target)
    {
        // Only where some failure is for good can a tree be left to wait until repaired events are down together.
        bool hasLasting = graph.Events.Any(node => node is { MayFail: true, IsRenewable: false });
        var failures = new (double Time, double Down)[graph.Names.Length];
        foreach (int node in graph.Nodes)
        {
            if (graph.Gates[node] is { IsPriority: true } || graph.Parents[node].Any(p => graph.Gates[p]!.Kind == GateKind.Mutex))
            {
                failures[node] = (double.PositiveInfinity, 1);
            }
            else if (graph.Gates[node] is { } gate)
            {
                var first = graph.Inputs[node].Select(input => failures[input]).Order().Take(gate.Needs).ToArray();
                double down = first.Aggregate(1.0, (product, input) => product * input.Down);
                failures[node] = (first.Sum(input => input.Time * input.Down / down), down);
            }
            else
            {
                double life = graph.Events[node].Source.Life?.Mean ?? double.PositiveInfinity;
                failures[node] = (life, hasLasting && double.IsFinite(life) ? Math.Min(1, Stay(graph, node) / life) : 1);
            }
        }

        double time = failures[target].Time, allLives = graph.Events.Sum(node => node.Source.Life?.Mean ?? 0);
        return hasLasting && double.IsFinite(time) ? time : Math.Min(time, allLives);
    }

    /// <summary>Why the long run may be far off for a path that starts new, or null.</summary>
    public static string? WhySlowToSettle(TreeGraph graph) =>
        graph.Events.FirstOrDefault(node => graph.HasRenewal && node is { IsRenewable: false, Stages.Length: > 0 }) is { } lasting
            ? $"'{lasting.Source.Name}' is never repaired"
            : WhyUnsettled(graph, startsAged: false);

    /// <summary>Why even <see cref="Settling"/> is far too short, or null.</summary>
    public static string? WhyUnsettled(TreeGraph graph, bool startsAged) => graph.Events
        .Where((node, e) => node is { Dormancy: 0, Stages.Length: > 0 } && (!node.IsRenewable || Remembers(node))
            && !(startsAged && StartsAged(graph, e)) && node.Inspections.All(i => double.IsInfinity(OverhaulSettling(graph, i)))
            && StandsInForRepaired(graph, e))
        .Select(node => $"'{node.Source.Name}' ages only during the repairs of what it stands in for").FirstOrDefault();

    private static bool Remembers(EventNode node) =>
        !node.Source.Life!.IsMemoryless && node is not { DetectedAfter: 1, Stages.Length: > 1 };

    private static bool StandsInForRepaired(TreeGraph graph, int e)
    {
        bool[] isAbove = graph.Marked([e], node => graph.Parents[node]);
        return graph.Nodes.Any(gate => isAbove[gate] && graph.Gates[gate]?.IsSpare == true
            && graph.Inputs[gate].TakeWhile(input => !isAbove[input]).Any(input => graph.MayRecover[input]));
    }

    // The mean time from a random instant to the next inspection.
    private static double Wait(TreeGraph graph, int inspection) =>
        graph.Inspections[inspection].Period.Law is var period ? period.Mean * (1 + period.Variability) / 2 : 0;

    // Events that are renewed together forget their ages with the cycle between those renewals. It ends when the first of them
    // is found, which varies less than any one of them does.
    private static double OverhaulSettling(TreeGraph graph, int inspection)
    {
        Law[] laws = [.. graph.Inspections[inspection].Events.Select(e => graph.Events[e])
            .Where(node => node is { Repair: null, IsRestricted: false, Dormancy: >= 1 }).Select(node => node.UntilDetectable)
            .OfType<Law>()];
        if (laws.Length == 0 || laws.Any(law => law.IsHeavyTailed))
            return double.PositiveInfinity;
        double cycle = laws.Min(law => law.TimeAt(1.0 / laws.Length));
        while (laws.Sum(law => law.Hazard(cycle)) < 1)
            cycle *= 1.2;
        return Cycles(cycle + Wait(graph, inspection), Ieee.Pow(laws.Min(law => law.Variability), 2));
    }

    private static double Renewals(Law life) => Math.Max(life.TimeAt(Forgetting), Cycles(life.Mean, life.Variability));

    // Cycles of the variability v fall out of step at a rate of about 2π² v for each cycle, and at most about 2.
    private static double Cycles(double mean, double variability) => Forgetting * mean / Math.Clamp(20 * variability, 1e-3, 2);
}
