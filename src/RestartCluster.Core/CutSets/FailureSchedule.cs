using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.CutSets;

/// <summary>The end of a stage of an event's life; or with <see cref="Repair"/> as its stage, of the event's repair.</summary>
internal readonly record struct ForcedStep(int Event, int Stage, double Time = 0)
{
    public const int Repair = -1;
}

/// <summary>
/// Draws when each of some events fails, such that all are likely to be failed together at the end. Events that share an
/// inspection, a repairer or a dynamic gate form a group, whose order is drawn first and then its times. Each thread has its own.
/// </summary>
internal sealed class FailureSchedule(TreeGraph graph, EventGuides guides, Precedence precedence)
{
    /// <summary>An order between events whose stays differ more than this is left to those.</summary>
    public const double AlikeStays = 10;

    private readonly List<Group> pool = [];
    private readonly OrderedTimes single = new(guides.Grid);
    private readonly double[] table = new double[guides.Grid.Bins];
    private readonly int[] nextStage = new int[graph.Events.Length];
    private readonly PartialFailure partial = new(graph);
    private int groupCount;

    /// <summary>In the order of time.</summary>
    public List<ForcedStep> Steps { get; } = [];

    public double End { get; private set; }

    /// <summary>The first failure of a member that needs a shared repairer.</summary>
    public ForcedStep? FirstInQueue { get; private set; }

    private IEnumerable<Group> Groups => pool.Take(groupCount);

    /// <returns>The density of the schedule; 0 if it has no room.</returns>
    public double Draw(ForcedSet set, ref ScalarRandom random)
    {
        Steps.Clear();
        FormGroups(set);
        double density = 1;
        bool isOrdered = Groups.Any(group => group.Events.Count > 1 && group.Events.Exists(precedence.Orders));
        if (isOrdered)
            partial.Start(set);

        // Those that stay failed for longest tend to fail first.
        foreach (var group in isOrdered ? Groups.OrderByDescending(LongestStay) : Groups)
        {
            density *= DrawOrder(group, set, isOrdered ? partial : null, ref random);
            Tabulate(group, set);
        }

        End = set.End ?? DrawEnd(set, ref density, ref random);
        if (set.Last >= 0)
            Steps.Add(new(set.Last, graph.Events[set.Last].Stages.Length - 1, End));
        foreach (var group in Groups)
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

    private void FormGroups(ForcedSet set)
    {
        groupCount = 0;
        for (List<int> left = [.. set.Events]; left.Count > 0;)
        {
            if (groupCount == pool.Count)
                pool.Add(new(new(guides.Grid)));
            var group = pool[groupCount++];
            group.Events.Clear();
            group.Events.Add(left[0]);
            group.IsLasting = guides.Events[left[0]].IsLasting;
            left.RemoveAt(0);
            for (int i = 0; i < group.Events.Count; i++)
            {
                for (int j = 0; j < left.Count; j++)
                {
                    if (!AreTied(group.Events[i], left[j], set))
                        continue;
                    group.Events.Add(left[j]);
                    left.RemoveAt(j--);
                }
            }
        }
    }

    private bool AreTied(int a, int b, ForcedSet set)
    {
        var (first, second, stays) = (graph.Events[a], graph.Events[b], (A: guides.Events[a].Stay, B: guides.Events[b].Stay));
        return (graph.Crew is not null && first.Repair is not null && second.Repair is not null)
            || (first.DetectedAfter > 0 && second.DetectedAfter > 0 && first.Inspections.AsSpan().ContainsAny(second.Inspections))
            || (stays.A <= AlikeStays * stays.B && stays.B <= AlikeStays * stays.A
                && precedence.Factor(a, b, set.Ordered) * precedence.Factor(b, a, set.Ordered) < 1);
    }

    private double LongestStay(Group group) => group.Events.Max(e => guides.Events[e].Stay);

    // The steps whose times are drawn. The last event's last step lies at the end.
    private int StepsLeft(int e, ForcedSet set) => graph.Events[e].Stages.Length - nextStage[e] - (e == set.Last ? 1 : 0);

    private double DrawOrder(Group group, ForcedSet set, PartialFailure? soFar, ref ScalarRandom random)
    {
        var (events, order, probability) = (group.Events, group.Order, 1.0);
        order.Clear();
        foreach (int e in events)
        {
            for (nextStage[e] = 0; nextStage[e] < guides.Events[e].EarlyStages; nextStage[e]++)
                soFar?.Advance(e);
        }

        int count = events.Sum(e => StepsLeft(e, set)), crew = Math.Min(graph.Crew ?? count, count);
        double longest = LongestStay(group);
        Span<double> weights = new double[events.Count];
        while (order.Count < count)
        {
            // The steps still to come must fall within the first repairs, so the slow ones are likely to be those.
            double power = group.IsLasting || order.Count >= crew ? 0 : (double)(count - order.Count) / (crew - order.Count);
            for (int i = 0; i < events.Count; i++)
            {
                int e = events[i], left = StepsLeft(e, set);
                double early = power == 0 ? 1 : Math.Max(Ieee.Pow(guides.Events[e].Stay / longest, power), Precedence.Unlikely);
                weights[i] = left == 0 ? 0 : left * early * (soFar?.Factor(e) ?? 1);
            }

            int chosen = events[Choice.Draw(weights, ref random, out double chance)];
            order.Add(new(chosen, nextStage[chosen]++));
            soFar?.Advance(chosen);
            probability *= chance;
        }

        return probability;
    }

    // A lasting group is drawn by time, so its last step is the largest. Any other is drawn by age, with the chance that what
    // each step sets going does not undo it.
    private void Tabulate(Group group, ForcedSet set)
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
        foreach (var group in Groups)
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

    private sealed record Group(OrderedTimes Times)
    {
        public List<int> Events { get; } = [];

        public List<ForcedStep> Order { get; } = [];

        /// <summary>Whether nothing renews its events.</summary>
        public bool IsLasting { get; set; }
    }
}

/// <summary>What a path is to force.</summary>
/// <param name="Events">The members of a cut set whose failures are forced.</param>
/// <param name="Last">The one that fails at the end, or -1.</param>
/// <param name="Ordered">The priority gates whose order the set needs.</param>
/// <param name="Given">The other members, numbered as for a <see cref="Toss"/>.</param>
/// <param name="End">Null if it is to be drawn.</param>
internal sealed record ForcedSet(List<int> Events, int Last, List<int> Ordered, List<int> Blockers, int[] Given, double? End);
