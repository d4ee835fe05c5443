using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving.Graphs;

namespace RestartCluster.Core.Solving;

/// <summary>
/// A chain seen through one variable, whose range is cut into cells. The graph has every move between cells that the chain
/// can make, and perhaps more, so what the graph rules out is ruled out in a chain of any size.
/// </summary>
internal sealed class Projection
{
    private const int MostCells = 64;

    private readonly StateBounds bounds;
    private readonly Interval[] cells;
    private readonly Digraph graph;
    private readonly int start;
    private readonly bool[] reached;

    private Projection(StateBounds bounds, StateVariable variable, Transition[] writers, Expr landmark, bool fromStart)
    {
        (this.bounds, Name) = (bounds, variable.Name);
        var range = bounds[Name];
        var cuts = range.High - range.Low < MostCells
            ? Enumerable.Range((int)range.Low, (int)(range.High - range.Low) + 1).Select(value => (double)value)
            : writers.Select(t => t.Guard).Prepend(landmark).Select(c => bounds.Assume(c)?[Name] ?? range)
                .Prepend(fromStart ? Interval.Point(variable.Initial) : range).Prepend(range)
                .SelectMany(part => new[] { part.Low, part.High + 1 });
        double[] lows = [.. cuts.Where(cut => cut <= range.High).Distinct().Take(MostCells).Order()];
        cells = [.. lows.Select((low, i) => new Interval(low, i + 1 < lows.Length ? lows[i + 1] - 1 : range.High))];
        graph = new([.. cells.Select(cell => Successors(cell, writers))]);
        start = Array.FindLastIndex(lows, low => low <= variable.Initial);
        reached = graph.ReachedFrom(fromStart ? [start] : Enumerable.Range(0, cells.Length));
    }

    public string Name { get; }

    /// <summary>Encloses the values that the variable can come to.</summary>
    public Interval Reached => new(cells[Array.IndexOf(reached, true)].Low, cells[Array.LastIndexOf(reached, true)].High);

    /// <summary>Whether the variable is sure not to come back to some of its values.</summary>
    public bool Traps => ClosedRanges() is not [var only] || only != bounds[Name];

    /// <summary>One projection for each variable that changes, as far as the budget for reasoning goes.</summary>
    /// <param name="landmark">A condition at whose bounds large ranges are cut.</param>
    /// <param name="fromStart">False if the variables may begin anywhere in their ranges.</param>
    public static IEnumerable<Projection> Of(MarkovModel chain, Expr landmark, bool fromStart = true)
    {
        var bounds = new StateBounds(chain.Variables);
        var writers = chain.Transitions.SelectMany(t => t.Updates.Keys, (t, name) => (t, name)).ToLookup(w => w.name, w => w.t);
        return chain.Variables.Where(v => writers.Contains(v.Name)).TakeWhile(_ => !bounds.IsExhausted)
            .Select(v => new Projection(bounds, v, [.. writers[v.Name]], landmark, fromStart));
    }

    /// <summary>A condition on the variable under which the goal cannot be reached.</summary>
    public Expr CannotReach(Expr goal) =>
        Outside(graph.Reaching(Enumerable.Range(0, cells.Length).Where(i => bounds.With(Name, cells[i]).Allows(goal))));

    /// <summary>A condition on the variable under which it cannot return to its initial value.</summary>
    public Expr CannotReturn() => Outside(graph.Reaching([start]));

    /// <summary>
    /// The ranges that the variable can come to and never leaves, each as narrow as can be told. Null if one has a gap.
    /// </summary>
    public List<Interval>? ClosedRanges()
    {
        var closed = graph.BottomComponents().FindAll(part => reached[part[0]]);
        return closed.TrueForAll(part => part[^1] - part[0] + 1 == part.Length) || closed.Count == 1
            ? closed.ConvertAll(part => new Interval(cells[part[0]].Low, cells[part[^1]].High))
            : null;
    }

    private Expr Outside(bool[] kept)
    {
        var (x, outside) = (new Variable(Name), Expr.False);
        for (int first = 0, end; first < cells.Length; first = end + 1)
        {
            end = Array.IndexOf(kept, true, first) is >= 0 and var found ? found : cells.Length;
            if (reached.AsSpan(first..end).Contains(true))
                outside |= bounds.Simplify(x >= cells[first].Low & x <= cells[end - 1].High);
        }

        return outside;
    }

    private int[] Successors(Interval cell, Transition[] writers)
    {
        var from = bounds.With(Name, cell);
        Interval[] images = [.. writers.Select(t => from.Assume(t.Guard)?.Range(t.Updates[Name])).OfType<Interval>().Distinct()];
        return [.. Enumerable.Range(0, cells.Length)
            .Where(i => images.Any(to => to.Low <= cells[i].High && cells[i].Low <= to.High))];
    }
}
