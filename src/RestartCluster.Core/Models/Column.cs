using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models;

/// <summary>One 32-bit word that every trial carries. Names that users never see start with <c>#</c>.</summary>
/// <param name="Initial">Its value in a new main trial.</param>
internal sealed record Column(string Name, double Initial = 0)
{
    /// <summary>Its value in a new retrial or entrance state, if that is not the value in the trial that was copied.</summary>
    public float? InCopies { get; init; }

    public bool IsHidden => Name[0] == '#';

    public Variable Value => new(Name);
}

/// <summary>Random numbers in the formulas of a step.</summary>
internal static class Draws
{
    private const string Prefix = "#draw.";

    /// <summary>Uniform between 0 and 1, new in each step, and independent of the draws for other purposes.</summary>
    public static Expr Uniform(string purpose) => new Variable(Prefix + purpose);

    /// <summary>A uniform draw that resolves probabilities down to 1e-18 near zero, where the plain one stops at 1e-9.</summary>
    public static Expr FineUniform(string purpose) =>
        Uniform(purpose) - Ieee.Pow(2, -31) + (Uniform(purpose + ".fine") * Ieee.Pow(2, -30));

    /// <summary>
    /// A unit exponential draw. A short time is -ln(1 - u) = u + u²/2 + u³/3 + ..., whose digits 1 - u would lose.
    /// </summary>
    public static Expr Exponential(string purpose) => FineUniform(purpose) is var u
        ? Expr.If(u < 1.0 / 128, u * (1 + (u * (0.5 + (u * (1 / 3.0))))), -Expr.Log(1 - u))
        : u;

    public static bool IsDraw(string name) => name.StartsWith(Prefix, StringComparison.Ordinal);

    /// <summary>The names of the draws that these formulas use, in a fixed order.</summary>
    public static IEnumerable<string> In(IEnumerable<Expr> formulas) =>
        ExprWalk.Nodes(formulas).OfType<Variable>().Select(v => v.Name).Where(IsDraw).Distinct().Order(StringComparer.Ordinal);
}
