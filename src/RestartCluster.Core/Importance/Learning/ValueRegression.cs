using MathNet.Numerics.LinearAlgebra;

namespace RestartCluster.Core.Importance.Learning;

/// <summary>
/// A Poisson regression of the worth of states on their features, where that worth depends on the fit higher up.
/// </summary>
internal sealed class ValueRegression
{
    /// <summary>Each one looks further ahead. Many would feed the noise of the weights back until they diverge.</summary>
    private const int Iterations = 5;

    /// <summary>The weight of the belief that a feature adds nothing, in states.</summary>
    private const double Shrinkage = 5;

    private readonly int reach;
    private readonly StateOutcome[][] levels;
    private readonly Vector<double> spreads;

    /// <param name="reach">How many levels above its start a trial's ceiling lies.</param>
    public ValueRegression(StateOutcome[][] levels, int reach)
    {
        (this.levels, this.reach) = (levels, reach);
        var deviations = levels.SelectMany(level => Centred(level.Select(outcome => outcome.Features))).ToArray();
        spreads = Mean(deviations.Select(deviation => deviation.PointwisePower(2))).PointwiseSqrt();
    }

    /// <summary>
    /// Fisher scoring with a constant for each level, which then goes into the weights too. Null without a reward.
    /// </summary>
    public Vector<double>? Weights()
    {
        var weights = Vector<double>.Build.Dense(spreads.Count);
        var constants = new double[levels.Length];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            List<(Vector<double> Features, double Residual)> rows = [];
            for (int level = levels.Length - 1; level >= 0; level--)
            {
                double above = level + reach < levels.Length ? constants[level + reach] : double.NegativeInfinity;
                double[] ratios = [.. levels[level].Select(p => p.Worth(weights, above))];
                double mean = ratios.Average();
                constants[level] = Ieee.Log(mean);
                if (mean > 0)
                    rows.AddRange(
                        Centred(levels[level].Select(outcome => outcome.Features)).Zip(ratios.Select(r => (r / mean) - 1)));
            }

            if (!double.IsFinite(constants[0]))
                return null;
            var step = Solve(rows, weights);
            weights += step / Math.Max(1.5, 2 * step.PointwiseMultiply(spreads).L2Norm());
        }

        var known = levels.Zip(constants).Where(level => double.IsFinite(level.Second))
            .SelectMany(level => level.First.Select(outcome => (outcome.Features, Constant: level.Second))).ToArray();
        weights += Solve([.. Centred(known.Select(row => row.Features)).Zip(known, (x, row) => (x, row.Constant))], weights * 0);
        return weights.ForAll(double.IsFinite) ? weights : null;
    }

    private static Vector<double> Mean(IEnumerable<Vector<double>> rows) => rows.Aggregate((a, b) => a + b) / rows.Count();

    private static IEnumerable<Vector<double>> Centred(IEnumerable<Vector<double>> rows) =>
        Mean(rows) is var mean ? rows.Select(row => row - mean) : [];

    // The least-squares step from the weights, which are drawn towards zero.
    private Vector<double> Solve(List<(Vector<double> Features, double Residual)> rows, Vector<double> weights)
    {
        var x = Matrix<double>.Build.DenseOfRowVectors(rows.Select(row => row.Features));
        var prior = spreads.Map(spread => spread > 0 ? Shrinkage * spread * spread : 1);
        var normal = x.TransposeThisAndMultiply(x) + Matrix<double>.Build.DiagonalOfDiagonalVector(prior);
        var residuals = Vector<double>.Build.DenseOfEnumerable(rows.Select(row => row.Residual));
        return normal.Solve(x.TransposeThisAndMultiply(residuals) - prior.PointwiseMultiply(weights));
    }
}

/// <summary>What came of the trials from one state.</summary>
/// <param name="Risen">The features of the states in which its trials reached the ceiling.</param>
internal sealed record StateOutcome(Vector<double> Features, int Trials, double Reward, Vector<double>[] Risen)
{
    // What a trial from here was worth, over exp(weights × features).
    public double Worth(Vector<double> weights, double above)
    {
        double own = weights * Features;
        return (Ieee.Exp(Ieee.Log(Reward) - own) + Risen.Sum(end => Ieee.Exp(above + (weights * end) - own))) / Trials;
    }
}
