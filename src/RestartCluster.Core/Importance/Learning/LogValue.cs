using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Importance.Learning;

/// <summary>
/// The shape in which ln V is learned: a plane over the features, plus some hinges c · sqrt(z² + 1), each along a plane z of
/// its own. A hinge is a soft maximum or minimum of two planes, and costs the kernel one square root.
/// </summary>
/// <param name="Features">How many there are.</param>
/// <param name="Hinged">The features that the hinges read.</param>
/// <param name="Weights">The plane's offset and slopes, and then for each hinge c, z's offset and z's slopes.</param>
internal sealed record LogValue(int Features, int[] Hinged, double[] Weights)
{
    private const int MostHinged = 20;
    private const double Steepness = 4;

    private readonly int[] placeInHinge = [.. Enumerable.Range(0, Features).Select(feature => Array.IndexOf(Hinged, feature))];

    public int Hinges => (Weights.Length - 1 - Features) / HingeSize;

    private int HingeSize => 2 + Hinged.Length;

    /// <summary>Where a hinge's weights start.</summary>
    public int Hinge(int hinge) => 1 + Features + (hinge * HingeSize);

    public static LogValue Flat(int features) => new(features, [], new double[1 + features]);

    /// <summary>The same function with more hinges: flat as yet, and through sampled states in random directions.</summary>
    /// <param name="smooth">How many of the first features hinges may read.</param>
    public LogValue WithHinges(int hinges, BalanceRow[] rows, int smooth, ref ScalarRandom random)
    {
        if (rows.Length == 0)
            return this;
        double[] spreads = [.. Enumerable.Range(0, smooth).Select(feature => SampleTree.Spread(rows, feature))];
        var byEffect = Enumerable.Range(0, smooth).OrderByDescending(i => spreads[i] * (0.05 + Math.Abs(Weights[1 + i])));
        int[] hinged = Hinges > 0 ? Hinged : [.. byEffect.Take(MostHinged).Order()];
        var weights = new List<double>(Weights);
        for (int hinge = Hinges; hinge < hinges; hinge++)
        {
            double[] through = rows[random.Below(rows.Length)].Features, slopes = new double[hinged.Length];
            for (int i = 0; i < hinged.Length; i++)
                slopes[i] = Steepness * ((2 * random.Uniform()) - 1) / Math.Max(1, (spreads[hinged[i]] + spreads.Max()) / 2);
            weights.AddRange([0, -hinged.Zip(slopes, (feature, slope) => slope * through[feature]).Sum(), .. slopes]);
        }

        return new(Features, hinged, [.. weights]);
    }

    public Expr ToFormula(IReadOnlyList<Expr> features)
    {
        var sum = Plane(0, features);
        for (int hinge = 0; hinge < Hinges; hinge++)
        {
            var z = Plane(Hinge(hinge) + 1, [.. Hinged.Select(feature => features[feature])]);
            sum = Plus(sum, Weights[Hinge(hinge)], Expr.Of(Operator.Pow, Expr.Of(Operator.Pow, z, 2) + 1, 0.5));
        }

        return sum;

        Expr Plane(int first, IReadOnlyList<Expr> inputs) =>
            inputs.Index().Aggregate(
                (Expr)Digits.Round(Weights[first], 5), (plane, x) => Plus(plane, Weights[first + 1 + x.Index], x.Item));

        static Expr Plus(Expr sum, double weight, Expr term) =>
            weight < 0 ? sum - (Digits.Round(-weight, 5) * term) : sum + (Digits.Round(weight, 5) * term);
    }

    /// <summary>
    /// ln V. Its derivatives by the weights, times <paramref name="scale"/>, are added to a gradient if one is given.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(double[] x, Span<double> gradient = default, double scale = 1)
    {
        double value = Weights[0];
        for (int i = 0; i < x.Length; i++)
            value += Weights[1 + i] * x[i];
        for (int hinge = 0; hinge < Hinges; hinge++)
        {
            int at = Hinge(hinge);
            double z = Z(at, x), height = Math.Sqrt((z * z) + 1);
            value += Weights[at] * height;
            if (!gradient.IsEmpty)
                AddHinge(gradient, at, x, scale * height, scale * z / height);
        }

        if (!gradient.IsEmpty)
            AddPlane(gradient, x, scale);
        return value;
    }

    /// <summary>ln of the right side of the balance equation over its left: zero where it holds.</summary>
    /// <param name="outflow">The row's total rate and its leak.</param>
    /// <param name="gradient">Cleared by the caller, or empty.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public double Residual(BalanceRow row, double outflow, Span<double> gradient)
    {
        // Each move's own z and height; the state's come last.
        var (weights, moves, changes, hinges) = (Weights, row.Moves, row.Changes, Hinges);
        Span<double> z = stackalloc double[(moves.Length + 1) * hinges], heights = stackalloc double[z.Length];
        Span<double> flows = stackalloc double[moves.Length];
        int own = moves.Length * hinges;
        double value = weights[0];
        for (int i = 0; i < Features; i++)
            value += weights[1 + i] * row.Features[i];
        for (int j = 0; j < hinges; j++)
        {
            z[own + j] = Z(Hinge(j), row.Features);
            value += weights[Hinge(j)] * (heights[own + j] = Math.Sqrt((z[own + j] * z[own + j]) + 1));
        }

        double earned = row.Reward > 0 ? row.Reward * Ieee.Exp(Math.Min(-value, 600)) : 0, inflow = earned;
        for (int k = 0, first = 0; k < moves.Length; first = moves[k++].EndOfChanges)
        {
            var next = z.Slice(k * hinges, hinges);
            z[own..].CopyTo(next);
            double rise = 0;
            foreach (var (feature, by) in changes.AsSpan(first..moves[k].EndOfChanges))
            {
                rise += weights[1 + feature] * by;
                for (int j = 0, place = placeInHinge[feature]; place >= 0 && j < hinges; j++)
                    next[j] += weights[Hinge(j) + 2 + place] * by;
            }

            for (int j = 0; j < hinges; j++)
                rise += weights[Hinge(j)] * ((heights[(k * hinges) + j] = Math.Sqrt((next[j] * next[j]) + 1)) - heights[own + j]);
            inflow += flows[k] = moves[k].Rate * Ieee.Exp(Math.Clamp(rise, -600, 600));
        }

        if (!gradient.IsEmpty)
            AddGradient(row, z, heights, flows, inflow, earned, gradient);
        return Ieee.Log(inflow / outflow);
    }

    // The mean gradient of ln V after a tilted step, less that before it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGradient(
        BalanceRow row, Span<double> z, Span<double> heights, Span<double> flows, double inflow, double earned,
        Span<double> gradient)
    {
        int hinges = Hinges, own = row.Moves.Length * hinges;
        Span<double> meanHeight = stackalloc double[hinges], meanSlope = stackalloc double[hinges];
        Span<double> slope = stackalloc double[hinges];
        for (int k = 0, first = 0; k < row.Moves.Length; first = row.Moves[k++].EndOfChanges)
        {
            double chance = flows[k] / inflow;
            for (int j = 0; j < hinges; j++)
            {
                meanHeight[j] += chance * heights[(k * hinges) + j];
                meanSlope[j] += slope[j] = chance * z[(k * hinges) + j] / heights[(k * hinges) + j];
            }

            foreach (var (feature, by) in row.Changes.AsSpan(first..row.Moves[k].EndOfChanges))
            {
                gradient[1 + feature] += chance * by;
                for (int j = 0, place = placeInHinge[feature]; place >= 0 && j < hinges; j++)
                    gradient[Hinge(j) + 2 + place] += Weights[Hinge(j)] * slope[j] * by;
            }
        }

        if (earned > 0)
            AddPlane(gradient, row.Features, -earned / inflow);
        for (int j = 0; j < hinges; j++)
        {
            double slopeBefore = z[own + j] / heights[own + j];
            AddHinge(gradient, Hinge(j), row.Features, meanHeight[j] - heights[own + j], meanSlope[j] - slopeBefore);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Z(int at, double[] x)
    {
        double z = Weights[at + 1];
        for (int i = 0; i < Hinged.Length; i++)
            z += Weights[at + 2 + i] * x[Hinged[i]];
        return z;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddPlane(Span<double> gradient, double[] x, double scale)
    {
        gradient[0] += scale;
        for (int i = 0; i < x.Length; i++)
            gradient[1 + i] += scale * x[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddHinge(Span<double> gradient, int at, double[] x, double height, double slope)
    {
        gradient[at] += height;
        gradient[at + 1] += Weights[at] * slope;
        for (int i = 0; i < Hinged.Length; i++)
            gradient[at + 2 + i] += Weights[at] * slope * x[Hinged[i]];
    }
}
