using RestartCluster.Actors.Entities;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Plans;

namespace RestartCluster.Actors.Tests.Entities;

public class UnitPlacementTests
{
    private static readonly WorkUnit Root = new(new(PathCut.None), 0, 1, SavedStates.None);
    private static readonly UnitResult Leaf = new(Outcome.Merge([]) with { Tally = new() { Events = 1 } }, []);
    private static readonly IdleWorkers Idle = new(ImmutableDictionary<string, int>.Empty.Add("idle", 2));

    private readonly UnitPlacement placement = new(new("run", 0, "own", []), ownThreads: 1, new WorkTiming());

    public UnitPlacementTests()
    {
        var tree = new UnitTree(Root);
        tree.TryNext(out _);
        tree.Absorb(Root.Key, Leaf with { Children = [.. Enumerable.Range(1, 10).Select(i => Root with { Key = (ulong)i })] });
        placement.Add(request: 7, tree, took: Seconds(1));
    }

    [Fact]
    public void Units_leave_the_node_only_for_an_idle_one_and_by_its_threads()
    {
        Assert.Equal(["own", "own", "own"], Workers(placement.Place(Seconds(0))));
        Assert.True(placement.WantsHelp);

        placement.Use(Idle);

        Assert.Equal(Enumerable.Repeat("idle", 5), Workers(placement.Place(Seconds(0))));
    }

    [Fact]
    public void What_another_node_leaves_unanswered_comes_back_and_counts_once()
    {
        placement.Use(Idle);
        var first = placement.Place(Seconds(0)).ToLookup(unit => unit.Worker);
        foreach (var unit in first["own"])
            placement.Complete(new(unit.Number, Leaf), Seconds(1));
        Assert.Empty(placement.CheckOverdue(Seconds(3)));

        var back = placement.CheckOverdue(Seconds(4.5));
        placement.Use(Idle);

        Assert.Equal(first["idle"].Select(unit => unit with { Worker = "own" }), back.OrderBy(unit => unit.Number));
        Assert.All(first["idle"].Concat(back), unit => Assert.Null(placement.Complete(new(unit.Number, Leaf), Seconds(5))));
        var last = placement.Place(Seconds(5));
        Assert.Equal(["own", "own"], Workers(last));
        var (request, units) = last.Select(unit => placement.Complete(new(unit.Number, Leaf), Seconds(6))).ToList()[^1]!.Value;
        Assert.Equal((7, 11), (request, units.Total!.Tally.Events));
    }

    private static TimeSpan Seconds(double seconds) => TimeSpan.FromSeconds(seconds);

    private static IEnumerable<string> Workers(List<RunUnit> units) => units.Select(unit => unit.Worker);
}
