using System.Runtime.CompilerServices;
using RestartCluster.Core.Solving;

namespace RestartCluster.Core.Importance.Learning;

/// <summary>The range in which ln V is thought to lie in one state.</summary>
internal sealed record ValueRange(double[] Features, double Least, double Most, double Weight);

/// <summary>
/// Fits ln V so that the balance equation holds at sampled states. Under the tilt that V gives, a step multiplies a trial's
/// expected contribution by exp(residual). Residuals of one sign add up along a path, so their sums over neighbourhoods of
/// several sizes count as well as their squares.
/// </summary>
internal sealed class BalanceFit(Balance balance, SampleTree tree, ValueRange[] ranges, CancellationToken token)
{
    /// <summary>Residuals beyond this count less than by their square, so that a few odd states cannot bend the whole.</summary>
    private const double Robustness = 1;

    /// <summary>Holds back hinges that nearly cancel, which would go wild beyond the samples.</summary>
    private const double Ridge = 3e-7;

    /// <summary>About how many steps a path takes to the event, by which sums of residuals are weighed.</summary>
    private const double PathLength = 150;

    private static readonly int[] Neighbourhoods = [SampleTree.Leaf, 4 * SampleTree.Leaf, 16 * SampleTree.Leaf];

    public LogValue Run(LogValue start, double discount, int iterations)
    {
        var (best, damping) = (start, 1e-3);
        for (int iteration = 0, idle = 0; iteration < iterations && idle < 3; iteration++)
        {
            token.ThrowIfCancellationRequested();
            var equations = new NormalEquations(best.Weights.Length);
            double loss = Loss(best, discount, equations), lower = double.NaN;
            for (; !(lower < loss); damping *= 5)
            {
                token.ThrowIfCancellationRequested();
                if (damping > 1e4)
                    return best;
                if (equations.Solve(damping) is not { } step)
                    continue;
                var tried = best with { Weights = [.. best.Weights.Zip(step, (weight, change) => weight + change)] };
                if ((lower = Loss(tried, discount, null)) < loss)
                    best = tried;
            }

            damping = Math.Max(damping / 20, 1e-10);
            idle = lower > 0.995 * loss ? idle + 1 : 0;
        }

        return best;
    }

    // About the variance that a step adds to a log weight. The normal equations are filled in if given.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Loss(LogValue value, double discount, NormalEquations? equations)
    {
        var (rows, loss, size) = (tree.Rows, 0.0, equations is null ? 0 : value.Weights.Length);
        double[] sums = new double[Neighbourhoods.Length], gradients = new double[Neighbourhoods.Length * size];
        for (int i = 0; i < rows.Length; i++)
        {
            double residual = value.Residual(rows[i], rows[i].TotalRate + balance.Leak(rows[i].TotalRate, discount), Row());
            AddTo(0, residual, Row(), rows[i].Weight);
            Add(residual, rows[i].Weight, Robustness);
            for (int n = 0; n < Neighbourhoods.Length && ((i + 1) % Neighbourhoods[n] == 0 || i + 1 == rows.Length); n++)
            {
                var gradient = gradients.AsSpan(n * size, size);
                if (n + 1 < Neighbourhoods.Length)
                    AddTo(n + 1, sums[n], gradient, 1);
                gradient.CopyTo(Row());
                Add(sums[n], PathLength / rows.Length, 2 * Robustness);
                gradient.Clear();
                sums[n] = 0;
            }
        }

        foreach (var (features, least, most, weight) in ranges)
        {
            if (value.At(features) is var at && (at < least || at > most || least == most))
                Add(value.At(features, Row()) - Math.Clamp(at, least, most), weight, 1e3);
        }

        for (int hinge = 0; hinge < value.Hinges; hinge++)
        {
            equations?.Row[value.Hinge(hinge)] = 1;
            Add(value.Weights[value.Hinge(hinge)], Ridge * rows.Length, 1e3);
        }

        return loss;

        Span<double> Row() => equations is null ? default : equations.Row;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void AddTo(int n, double residual, Span<double> gradient, double weight)
        {
            sums[n] += weight * residual;
            var sum = gradients.AsSpan(n * size, size);
            for (int j = 0; j < sum.Length; j++)
                sum[j] += weight * gradient[j];
        }

        // The pseudo-Huber loss, by reweighting.
        void Add(double residual, double weight, double scale)
        {
            double root = Math.Sqrt(1 + (residual * residual / (scale * scale)));
            loss += weight * 2 * scale * scale * (root - 1);
            equations?.Add(residual, weight / root);
        }
    }
}
