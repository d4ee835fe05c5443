using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.CutSets;

/// <summary>
/// Draws the order in which events fail, within each group that shares an inspection, a repairer or a dynamic gate. Each thread
/// has its own.
/// </summary>
internal sealed class FailureOrder(TreeGraph graph, EventGuides guides, Precedence precedence)
{
    /// <summary>An order between events whose stays differ more than this is left to those.</summary>
    public const double AlikeStays = 10;

    /// <summary>The share of orders that are drawn evenly, since a failure outside the set can make any the right one.</summary>
    private const double Blind = 0.1;

    private readonly List<FailureGroup> pool = [];
    private readonly int[] nextStage = new int[graph.Events.Length];
    private readonly PartialFailure partial = new(graph);
    private int groupCount;

    public IEnumerable<FailureGroup> Groups => pool.Take(groupCount);

    /// <returns>The probability of the orders.</returns>
    public double Draw(ForcedSet set, ref ScalarRandom random)
    {
        FormGroups(set);
        bool isOrdered = Groups.Any(group => group.Events.Count > 1 && group.Events.Exists(precedence.Orders));
        if (isOrdered)
            partial.Start(set);
        var (isBlind, guided, blind) = (random.Uniform() < Blind, 1 - Blind, Blind);

        // Those that stay failed for longest tend to fail first.
        foreach (var group in isOrdered ? Groups.OrderByDescending(LongestStay) : Groups)
        {
            var chances = DrawOrder(group, set, isOrdered ? partial : null, isBlind, ref random);
            (guided, blind) = (guided * chances.Guided, blind * chances.Blind);
        }

        return guided + blind;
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

    private double LongestStay(FailureGroup group) => group.Events.Max(e => guides.Events[e].Stay);

    // The steps whose times are drawn. The last event's last step lies at the end.
    private int StepsLeft(int e, ForcedSet set) => graph.Events[e].Stages.Length - nextStage[e] - (e == set.Last ? 1 : 0);

    private (double Guided, double Blind) DrawOrder(
        FailureGroup group, ForcedSet set, PartialFailure? soFar, bool isBlind, ref ScalarRandom random)
    {
        var (events, order, guided, blind) = (group.Events, group.Order, 1.0, 1.0);
        order.Clear();
        foreach (int e in events)
        {
            for (nextStage[e] = 0; nextStage[e] < guides.Events[e].EarlyStages; nextStage[e]++)
                soFar?.Advance(e);
        }

        int count = events.Sum(e => StepsLeft(e, set)), crew = Math.Min(graph.Crew ?? count, count);
        double longest = LongestStay(group);
        double[] left = new double[events.Count], weights = new double[events.Count];
        while (order.Count < count)
        {
            // The steps still to come must fall within the first repairs, so the slow ones are likely to be those.
            double power = group.IsLasting || order.Count >= crew ? 0 : (double)(count - order.Count) / (crew - order.Count);
            foreach (var (i, e) in events.Index())
            {
                double early = power == 0 ? 1 : Math.Max(Ieee.Pow(guides.Events[e].Stay / longest, power), Precedence.Unlikely);
                weights[i] = (left[i] = StepsLeft(e, set)) == 0 ? 0 : left[i] * early * (soFar?.Factor(e) ?? 1);
            }

            int chosen = Choice.Draw(isBlind ? left : weights, ref random, out _);
            (guided, blind) = (guided * weights[chosen] / Choice.Total(weights), blind * left[chosen] / (count - order.Count));
            order.Add(new(events[chosen], nextStage[events[chosen]]++));
            soFar?.Advance(events[chosen]);
        }

        return (guided, blind);
    }
}

internal sealed record FailureGroup(OrderedTimes Times)
{
    public List<int> Events { get; } = [];

    public List<ForcedStep> Order { get; } = [];

    /// <summary>Whether nothing renews its events.</summary>
    public bool IsLasting { get; set; }
}
