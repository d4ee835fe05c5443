using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.CutSets;

/// <summary>
/// With few repairers, a slow repair outside a cut set keeps its members waiting, which can outweigh how rare that repair is. The
/// blockers of a path are the rarely failed events outside the set that are in repair when its first member joins the queue.
/// They are drawn and forced like members. Each thread has its own.
/// </summary>
internal sealed class Blockers(TreeGraph graph, EventGuides guides)
{
    /// <summary>An event that is failed more often than this blocks often enough by itself.</summary>
    private const double Common = 0.02;

    /// <summary>Bounds on the chance of one more blocker.</summary>
    private const double Fewest = 0.05, Most = 0.6;

    private readonly int[] candidates = [.. Enumerable.Range(0, graph.Events.Length).Where(e => graph.Crew is not null
        && graph.Events[e] is { Repair: not null, Stages.Length: 1, Inspections: [] }
        && guides.Events[e].Probability is > 0 and < Common)];

    private readonly double[] weights = new double[graph.Events.Length];

    public List<int> Chosen { get; } = [];

    /// <summary>Whether the end of its repair is drawn too. That needs a density.</summary>
    public static bool IsRepairForced(EventNode blocker) => blocker.Repair!.Law is not (Deterministic or { HasAtoms: true });

    /// <param name="members">The events of the set.</param>
    /// <returns>The probability of this choice, times the number of orders in which it can be made.</returns>
    public double Draw(List<int> members, ref ScalarRandom random)
    {
        Chosen.Clear();
        if (candidates.Length == 0 || members.Where(e => graph.Events[e].Repair is not null).Select(Rate).Order().ToArray()
            is not { Length: > 0 } rates)
            return 1;

        // The members must fail before one of the first repairs ends, which has the chance (rate of those)^-m. A blocker's
        // repair replaces the quickest of them, and can also end before any of the m / crew failures that one repair spans.
        int crew = graph.Crew!.Value;
        double usual = rates.Take(crew).Sum(), replaced = rates.Length >= crew ? rates[crew - 1] : 0, total = 0, probability = 1;
        foreach (int e in candidates)
        {
            double gain = Ieee.Pow(usual / (usual - replaced + Math.Min(replaced, Rate(e))), rates.Length)
                * (1 + ((double)rates.Length / crew));
            total += weights[e] = members.Contains(e) ? 0 : guides.Events[e].Probability * Math.Min(gain, 1e100);
        }

        for (double more = Math.Clamp(total / (1 + total), Fewest, Most); total > 0 && Chosen.Count < crew;)
        {
            if (random.Uniform() >= more)
                return probability * (1 - more);
            int e = Choice.Draw(weights, ref random, out double chance);
            (probability, weights[e]) = (probability * more * chance * (Chosen.Count + 1), 0);
            Chosen.Add(e);
            total = weights.Sum();
        }

        return probability;
    }

    /// <summary>Whether the blockers of a state are just the chosen ones.</summary>
    public bool Match(TreeState state, List<int> members)
    {
        foreach (int e in candidates)
        {
            if (!members.Contains(e) && state.IsInRepair(e) != Chosen.Contains(e))
                return false;
        }

        return true;
    }

    private double Rate(int e) => 1 / guides.Events[e].Stay;
}
