using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.CutSets;

/// <summary>The end of a stage of an event's life; or with <see cref="Repair"/> as its stage, of the event's repair.</summary>
internal readonly record struct ForcedStep(int Event, int Stage, double Time = 0)
{
    public const int Repair = -1;
}

/// <summary>
/// Draws when each of some events fails, such that all are likely to be failed together at the end. Their
/// <see cref="FailureOrder"/> is drawn first. Each thread has its own.
/// </summary>
internal sealed class FailureSchedule(TreeGraph graph, EventGuides guides, Precedence precedence)
{
    private readonly FailureOrder orders = new(graph, guides, precedence);
    private readonly OrderedTimes single = new(guides.Grid);
    private readonly double[] table = new double[guides.Grid.Bins];

    /// <summary>In the order of time.</summary>
    public List<ForcedStep> Steps { get; } = [];

    public double End { get; private set; }

    /// <summary>The first failure of a member that needs a shared repairer.</summary>
    public ForcedStep? FirstInQueue { get; private set; }

    /// <returns>The density of the schedule; 0 if it has no room.</returns>
    public double Draw(ForcedSet set, ref ScalarRandom random)
    {
        Steps.Clear();
        double density = orders.Draw(set, ref random);
        foreach (var group in orders.Groups)
            Tabulate(group, set);
        End = set.End ?? DrawEnd(set, ref density, ref random);
        if (set.Last >= 0)
            Steps.Add(new(set.Last, graph.Events[set.Last].Stages.Length - 1, End));
        foreach (var group in orders.Groups)
        {
            Span<double> times = new double[group.Order.Count];
            density *= group.Times.Draw(End, times, ref random);
            for (int i = 0; i < times.Length; i++)
                Steps.Add(group.Order[i] with { Time = group.IsLasting ? times[^(i + 1)] : End - times[i] });
        }

        foreach (int e in set.Events)
            density *= DrawEarlyStages(e, set, ref random);
        FirstInQueue = graph.Crew is null ? null : Steps.Where(BeginsRepair).Cast<ForcedStep?>().MinBy(step => step!.Value.Time);
        foreach (int e in set.Blockers)
            density *= DrawBlocker(e, FirstInQueue!.Value.Time, ref random);
        Steps.Sort((a, b) => (a.Time, a.Stage).CompareTo((b.Time, b.Stage)));
        return density;
    }

    // A lasting group is drawn by time, so its last step is the largest. Any other is drawn by age, with the chance that what
    // each step sets going does not undo it.
    private void Tabulate(FailureGroup group, ForcedSet set)
    {
        var (order, blockers) = (group.Order, set.Blockers);
        group.Times.Clear();
        for (int k = 0; k < order.Count; k++)
        {
            int i = group.IsLasting ? k : order.Count - 1 - k;
            var (node, guide) = (graph.Events[order[i].Event], guides.Events[order[i].Event]);
            Array.Fill(table, 1);
            if (order[i].Stage == 0 && group.IsLasting)
                EventGuides.Multiply(table, guide.Rate);
            else if (order[i].Stage == guide.EarlyStages && node.DetectedAfter is null)
                MultiplyByOverhauls(order[i].Event, set);
            foreach (int inspection in order[i].Stage + 1 == node.DetectedAfter ? node.Inspections : [])
            {
                if (!order.Take(i).Any(step => IsFoundBy(step, inspection)))
                    EventGuides.Multiply(table, guides.Uninspected[inspection]);
            }

            // The first members take the free repairers, and the next ones each wait for a blocker's repair and then their own.
            int beyondFree = graph.Crew is { } crew ? order.Take(i).Count(BeginsRepair) - (crew - blockers.Count) : -1;
            if (BeginsRepair(order[i]) && beyondFree < blockers.Count)
            {
                EventGuides.Multiply(
                    table,
                    beyondFree < 0 ? guide.Unrepaired
                        : [.. guide.Waiting!.Zip(guides.Events[blockers[beyondFree]].Waiting!, Math.Max)]);
            }

            group.Times.AddLargest(table);
        }
    }

    // One overhaul would undo all the k members that it renews, so each takes the k-th root of the chance that none comes.
    private void MultiplyByOverhauls(int e, ForcedSet set)
    {
        int[] own = graph.Events[e].Inspections;
        int sharing = set.Events.Count(other => graph.Events[other].Inspections.AsSpan().ContainsAny(own));
        for (int bin = 0; sharing > 0 && bin < table.Length; bin++)
            table[bin] *= Ieee.Pow(guides.Events[e].NotOverhauled[bin], 1.0 / sharing);
    }

    private bool IsFoundBy(ForcedStep step, int inspection) =>
        graph.Events[step.Event] is { DetectedAfter: > 0 } node && node.Inspections.Contains(inspection);

    private bool BeginsRepair(ForcedStep step) =>
        graph.Events[step.Event] is { Repair: not null } node && step.Stage == node.Stages.Length - 1;

    // In proportion to the rate of the last failure, times the chance that the others are failed by then.
    private double DrawEnd(ForcedSet set, ref double density, ref ScalarRandom random)
    {
        Array.Fill(table, 1);
        foreach (int e in set.Events)
            EventGuides.Multiply(table, e == set.Last || !guides.Events[e].IsLasting ? guides.Events[e].Rate : null);
        foreach (var group in orders.Groups)
        {
            for (int bin = 0; bin < table.Length; bin++)
                table[bin] *= group.Times.Share(bin);
        }

        double end = DrawOne(table, guides.Grid.End, out double ofEnd, ref random);
        density *= ofEnd;
        return end;
    }

    private double DrawEarlyStages(int e, ForcedSet set, ref ScalarRandom random)
    {
        if (guides.Events[e].EarlyStages is not (> 0 and var count))
            return 1;
        single.Clear();
        Array.Fill(table, 1);
        for (int stage = count - 1; stage > 0; stage--)
            single.AddLargest(table);
        guides.Events[e].Unworn.CopyTo(table, 0);
        MultiplyByOverhauls(e, set);
        single.AddLargest(table);
        Span<double> ages = new double[count];
        double next = TimeOf(e, count), density = single.Draw(next, ages, ref random);
        for (int stage = 0; stage < count; stage++)
            Steps.Add(new(e, stage, next - ages[stage]));
        return density;
    }

    // It is in repair at the given time. That ends soon after, or at any time until the end, or outlasts the path.
    private double DrawBlocker(int e, double time, ref ScalarRandom random)
    {
        var guide = guides.Events[e];
        Steps.Add(new(e, 0, time - DrawOne(guide.Waiting, time, out double density, ref random)));
        if (!Blockers.IsRepairForced(graph.Events[e]) || time == End)
            return density;
        if (random.Uniform() < 0.5)
            return density / 2;
        for (int bin = 0; bin < table.Length; bin++)
            table[bin] = (guide.Unrepaired![bin] / guide.Stay) + (1 / (End - time));
        Steps.Add(new(e, ForcedStep.Repair, time + DrawOne(table, End - time, out double ofRepair, ref random)));
        return density * ofRepair / 2;
    }

    private double DrawOne(ReadOnlySpan<double> g, double limit, out double density, ref ScalarRandom random)
    {
        Span<double> time = [0];
        single.Clear();
        single.AddLargest(g);
        density = single.Draw(limit, time, ref random);
        return time[0];
    }

    private double TimeOf(int e, int stage) => Steps.Find(step => step.Event == e && step.Stage == stage).Time;
}

/// <summary>What a path is to force.</summary>
/// <param name="Events">The members of a cut set whose failures are forced.</param>
/// <param name="Last">The one that fails at the end, or -1.</param>
/// <param name="Ordered">The priority gates whose order the set needs.</param>
/// <param name="Given">The other members, numbered as for a <see cref="Toss"/>.</param>
/// <param name="End">Null if it is to be drawn.</param>
internal sealed record ForcedSet(List<int> Events, int Last, List<int> Ordered, List<int> Blockers, int[] Given, double? End);
