using RestartCluster.Core.Estimation;

namespace RestartCluster;

/// <summary>An estimate with its confidence interval. Trust it only if it has <see cref="Converged"/>.</summary>
public sealed class Answer
{
    private readonly Result result;

    internal Answer(Result result) => this.result = result;

    public double Value => result.Estimate.Value;

    public double Low => result.Estimate.Low;

    /// <summary>Infinite where nothing bounds the value.</summary>
    public double High => result.Estimate.High;

    /// <summary>The interval's half-width over the value; null while the event has not been seen.</summary>
    public double? Precision => result.Estimate.Precision;

    /// <summary>Whether the precision was reached, with no sign that the interval is unsound.</summary>
    public bool Converged => result.Converged;

    /// <summary>For a property with a threshold, whether it holds; null while the interval does not decide that.</summary>
    public bool? Holds => result.Verdict?.Holds;

    /// <summary>The method that gave it.</summary>
    public string Method => result.Method;

    /// <summary>Of a time, if the question came from a file with units.</summary>
    public string? Unit { get; internal init; }

    /// <summary>All simulated events, those of the pilot runs included.</summary>
    public long Events => result.Events;

    /// <summary>For a question that asked for it, the share of the delays that exceed each of some times.</summary>
    public IReadOnlyList<(double Time, double Value, double Low, double High)> Curve =>
        [.. result.Others.Select(point => (point.X!.Value, point.Estimate.Value, point.Estimate.Low, point.Estimate.High))];

    /// <summary>For a fault tree, the leading minimal cut sets, each with its share of the failures.</summary>
    public IReadOnlyList<(IReadOnlyList<string> Components, double Share, double Low, double High)> CutSets =>
        [.. (result.Breakdown?.Sets ?? []).Select(set => (set.Names, set.Share.Value, set.Share.Low, set.Share.High))];

    /// <summary>For a fault tree, each component with the shares of all the cut sets that it is in, the largest first.</summary>
    public IReadOnlyList<(string Name, double Share, double Low, double High)> Components =>
        [.. (result.Breakdown?.Components ?? []).Select(one => (one.Names[0], one.Share.Value, one.Share.Low, one.Share.High))];

    public IReadOnlyList<string> Warnings => result.Warnings;

    /// <summary>As in <c>4.86e-15 [4.62e-15, 5.1e-15]</c>.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Value:g3} [{Low:g3}, {High:g3}]{(Converged ? "" : ", not converged")}");
}
