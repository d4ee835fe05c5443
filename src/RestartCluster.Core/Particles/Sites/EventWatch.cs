using System.Runtime.CompilerServices;

namespace RestartCluster.Core.Particles.Sites;

/// <summary>Keeps the sums of an event's conditions up to date along a path, to tell when the event may hold.</summary>
internal sealed class EventWatch
{
    private readonly (int Sum, int[] Values)[][] entries;
    private readonly int[] goals, partOf, lacking, unmet;
    private int holding;

    public EventWatch(SiteChain chain, IReadOnlyList<SiteEvent> parts)
    {
        var sums = parts.SelectMany((part, i) => part.Sums.Select(sum => (Part: i, Sum: sum))).ToArray();
        var bySite = sums.SelectMany((s, id) => s.Sum.Sites.Zip(s.Sum.Values, (site, values) => (site, Entry: (id, values))))
            .ToLookup(term => term.site, term => term.Entry);
        entries = [.. chain.Sites.Select((_, i) => bySite[i].ToArray())];
        (goals, partOf) = ([.. sums.Select(s => s.Sum.Goal)], [.. sums.Select(s => s.Part)]);
        (lacking, unmet) = (new int[sums.Length], new int[parts.Count]);
    }

    /// <summary>The sums are rounded up, so this is true at least wherever the event holds.</summary>
    public bool MayHold => holding > 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reset(ReadOnlySpan<int> state)
    {
        goals.CopyTo(lacking, 0);
        Array.Clear(unmet);
        for (int site = 0; site < state.Length; site++)
        {
            foreach (var (sum, values) in entries[site])
                lacking[sum] -= values[state[site]];
        }
        for (int sum = 0; sum < lacking.Length; sum++)
            unmet[partOf[sum]] += lacking[sum] > 0 ? 1 : 0;
        holding = unmet.AsSpan().Count(0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move(int site, int from, int to)
    {
        foreach (var (sum, values) in entries[site])
        {
            bool lacked = lacking[sum] > 0;
            if ((lacking[sum] -= values[to] - values[from]) > 0 == lacked)
                continue;
            holding += lacked ? (--unmet[partOf[sum]] == 0 ? 1 : 0) : (unmet[partOf[sum]]++ == 0 ? -1 : 0);
        }
    }
}
