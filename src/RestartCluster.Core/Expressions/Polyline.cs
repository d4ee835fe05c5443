namespace RestartCluster.Core.Expressions;

internal static class Polyline
{
    /// <summary>A point that lies this close to the line through its neighbours is left out.</summary>
    private const double Slack = 0.4;

    /// <summary>Straight lines near the points, and level beyond the first and the last. The points' x must not fall.</summary>
    public static Expr Through(Expr x, IEnumerable<(double X, double Y)> points)
    {
        (double X, double Y)[] all =
            [.. points.Select(p => (Digits.Round(p.X, 6), p.Y)).DistinctBy(p => p.Item1).OrderBy(p => p.Item1)];
        return all.Length == 0 ? 0 : Digits.Round(all[0].Y, 4) + Between(all);

        // Douglas and Peucker's simplification.
        Expr Between((double X, double Y)[] some)
        {
            if (some is not [var a, .., var b])
                return 0;
            double slope = (b.Y - a.Y) / (b.X - a.X);
            var (worst, miss) = some.Select(p => Math.Abs(p.Y - a.Y - (slope * (p.X - a.X)))).Index().MaxBy(p => p.Item);
            return miss > Slack
                ? Between(some[..(worst + 1)]) + Between(some[worst..])
                : Digits.Round(slope, 5) * (Expr.Min(Expr.Max(x, a.X), b.X) - a.X);
        }
    }
}
