using RestartCluster.Core.Solving.Graphs;
using RestartCluster.Core.Solving.Numbers;

namespace RestartCluster.Core.Solving.Linear;

/// <summary>What each state earns, in several ways at once.</summary>
/// <param name="Needed">How many of the first ones must reach the precision.</param>
/// <param name="Precision">The relative error at which an iteration or a series may stop.</param>
internal sealed record Earnings(double[][] Kinds, int Needed, double Precision)
{
    public bool AreMetBy(Enclosure[] totals) => totals.Take(Needed).All(total => total.IsWithin(Precision));
}

/// <summary>Paths from some states until they come to an end.</summary>
/// <param name="Start">The <see cref="Mass"/> of each state.</param>
internal sealed record Passage(RateMatrix Moves, bool[] Ends, double[] Start)
{
    /// <summary>The states that a path can visit.</summary>
    public bool[] Reached() => Moves.Graph.ReachedFrom(Enumerable.Range(0, Moves.Count).Where(i => Start[i] > 0), Ends);

    /// <summary>The same paths, ending in this state too.</summary>
    public Passage Until(int state)
    {
        bool[] ends = [.. Ends];
        ends[state] = true;
        return this with { Ends = ends };
    }

    /// <summary>The paths that leave a state, until they return or end.</summary>
    public Passage Cycle(int state)
    {
        var start = new double[Moves.Count];
        Moves.Spread(state, Mass.Whole / Moves.Exits[state], start);
        return Until(state) with { Start = start };
    }
}
