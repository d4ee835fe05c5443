using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Kernel;

/// <summary>
/// A trial's likelihood ratio, held as <see cref="Factor"/> · exp(<see cref="Exponent"/>) so that floats reach 1e-300.
/// Under a guide ln V, the exponent is ln V(start) - ln V(state). The factor is then what the trial is expected to
/// contribute, relative to a new main trial, and stays near 1 if the guide is good.
/// </summary>
internal sealed class TrialWeight
{
    private const double Range = 1e6;

    private static readonly Column FactorColumn = new("#weight", 1), ExponentColumn = new("#weight.exponent");

    private readonly Expr nextExponent = 0;

    /// <param name="guideFall">ln V(start) - ln V(next state), if there is a guide.</param>
    public TrialWeight(Dynamics dynamics, Expr? guideFall)
    {
        if ((dynamics.Likelihood, dynamics.Offspring, guideFall) is (Constant, Constant, null))
            return;
        (Columns, Factor, Exponent) = ([FactorColumn, ExponentColumn], FactorColumn.Value, ExponentColumn.Value);
        var (product, exponent) = (Factor * dynamics.Likelihood, Exponent + dynamics.LogLikelihood);
        var isInRange = (product < Range) & (product > 1 / Range);
        nextExponent = guideFall ?? Expr.If(isInRange, exponent, exponent + Expr.Floor(Expr.Log(product)));
        NextFactor = product * Expr.Exp(exponent - nextExponent);
    }

    /// <summary>None where every trial's ratio is 1.</summary>
    public ImmutableArray<Column> Columns { get; } = [];

    public Expr Factor { get; } = 1;

    public Expr Exponent { get; } = 0;

    public Expr NextFactor { get; } = 1;

    /// <param name="factor"><see cref="NextFactor"/>, after any splitting or roulette.</param>
    public IEnumerable<(Column, Expr)> Updates(Expr factor) => Columns.Zip([factor, nextExponent]);
}
