namespace RestartCluster.Core.Estimation.Sizing;

/// <summary>The log of the measure as a straight line, which tails and losses nearly are.</summary>
/// <param name="Root">Where it crosses the target.</param>
internal sealed record Secant(double Root, double Slope)
{
    /// <summary>Through the point nearest the target, and the nearest that differs from it by more than noise.</summary>
    public static Secant? Near(IEnumerable<SizePoint> points) =>
        points.Where(point => double.IsFinite(point.Excess)).OrderBy(point => point.Distance).ToArray() is [var best, .. var rest]
        && rest.Where(best.DiffersFrom).MinBy(point => Math.Abs(point.Value - best.Value)) is { } other
            ? Through(best, other)
            : null;

    public static Secant? Through(SizePoint a, SizePoint b) =>
        (b.Excess - a.Excess) / (b.Value - a.Value) is not 0 and var slope && double.IsFinite(slope)
            ? new(a.Value - (a.Excess / slope), slope)
            : null;
}
