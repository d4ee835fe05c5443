using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Kernel;

/// <summary>The level of an importance: how many thresholds it has reached.</summary>
internal sealed class LevelFunction(ImmutableArray<double> thresholds)
{
    /// <summary>So that an importance which should equal a threshold reaches it, despite rounding to single precision.</summary>
    private const double Slack = 1e-6;

    private const int MostComparedInTurn = 64;

    /// <summary>The least distance between two thresholds.</summary>
    public double Narrowest { get; } =
        thresholds.Skip(1).Zip(thresholds, (a, b) => a - b).DefaultIfEmpty(double.PositiveInfinity).Min();

    /// <summary>The least importance that counts as reaching a threshold.</summary>
    public static double Edge(double threshold) =>
        double.IsFinite(threshold) ? threshold - (Slack * Math.Abs(threshold)) : threshold;

    public Expr Of(Expr importance)
    {
        double first = thresholds[0], gap = (thresholds[^1] - first) / (thresholds.Length - 1);
        if (thresholds.Length > 2 && thresholds.Index().All(t => Math.Abs(t.Item - first - (t.Index * gap)) < 1e-7 * gap))
        {
            double slack = Math.Min(0.01, Slack * Math.Max(Math.Abs(first), Math.Abs(thresholds[^1])) / gap);
            return Expr.Min(Expr.Max(Expr.Floor((importance * (1 / gap)) + (1 + slack - (first / gap))), 0), thresholds.Length);
        }

        double[] edges = [.. thresholds.Select(Edge)];
        return edges.Length <= MostComparedInTurn
            ? edges.Index().Aggregate((Expr)0, (level, edge) => Expr.If(importance >= edge.Item, edge.Index + 1, level))
            : new Call(x => Array.BinarySearch(edges, x[0]) is var i && i >= 0 ? i + 1 : ~i, [importance]);
    }
}
