using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Markov;

/// <summary>
/// A change of a Markov model's rates, which importance sampling simulates and makes up for with a likelihood ratio.
/// </summary>
/// <param name="Factor">What multiplies a transition's rate, times e to a given power.</param>
/// <param name="HoldingRate">The rate at which a state is left, from the model's total rate and the tilted one.</param>
internal sealed record Tilt(Func<Transition, Expr, Expr> Factor, Func<Expr, Expr, Expr> HoldingRate)
{
    /// <summary>The log of a factor stays within this: no path becomes impossible, and no float overflows.</summary>
    private const double MostLogFactor = 60;

    /// <summary>The tilt is off once this has held, so that a cycle can come back from the event.</summary>
    public Expr? Until { get; init; }

    /// <summary>Whether the model is simulated as it is, and trials are split in the ratio of the two laws instead.</summary>
    public bool Splits { get; init; }

    /// <summary>A factor from its log.</summary>
    public static Expr Exp(Expr logFactor) => Expr.Exp(Expr.Min(Expr.Max(logFactor, -MostLogFactor), MostLogFactor));
}
