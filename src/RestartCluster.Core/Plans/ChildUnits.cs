using RestartCluster.Core.Kernel;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Plans;

/// <summary>Shares the trials that a unit leaves pending among its children.</summary>
internal static class ChildUnits
{
    private const int Fewest = 4, Most = 1024;

    /// <summary>The smaller the budget, the more children: at 1, a trial each.</summary>
    public static ImmutableArray<WorkUnit> Divide(WorkUnit parent, long budget, SavedStates pending, long roots)
    {
        long wanted = Math.Max(Fewest, Most / budget), each = (pending.Trials + roots + wanted - 1) / wanted;
        var children = pending.Split(each).Select(part => parent with { Roots = 0, Saved = part }).ToList();
        for (; roots > 0; roots -= each)
            children.Add(parent with { Roots = Math.Min(roots, each), Saved = SavedStates.None });
        return [.. children.Select((child, place) => child with { Key = RandomKey.Child(parent.Key, place), Samples = 0 })];
    }
}
