using MathNet.Numerics.LinearAlgebra;
using RestartCluster.Core.Importance.Learning;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Randomness;
using RestartCluster.Core.Solving;
using RestartCluster.Core.Tests.Methods;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Importance;

public class LearnerTests
{
    private static readonly Hints Learned = new() { Type = "restart", ImportanceFrom = "learned" };

    [Fact]
    public void A_chain_too_large_to_list() =>
        new Known(Tandem(2, 3, 2.5, 4, 3), new SteadyState((Q(2) >= 6) & (Q(5) >= 6)), Math.Pow(3, -12))
            .AssertEstimated(Learned, 0.04);

    [Fact]
    public void Each_alternative_is_learned() =>
        new Known(Tandem(2, 3), new SteadyState((Q(1) >= 19) | (Q(2) >= 12)), Math.Pow(2, -19) + Math.Pow(3, -12))
            .AssertEstimated(Learned, 0.03);

    [Fact]
    public void Under_a_time_bound_importance_falls_with_time()
    {
        var importance = Known.OverflowWithin(14, 4).AssertEstimated(Learned, 0.03).Plan!.Importance!;
        double At(double time) => Expressions.ExprWalk.Evaluate(importance, name => name == PathClock.Time.Name ? time : 5);
        Assert.True(At(3) < At(0) - 3);
    }

    [Fact]
    public void The_gradient_of_a_residual_matches_finite_differences()
    {
        var model = (MarkovModel)Tandem(2, 3).Compile();
        var measure = new SteadyState(Q(2) >= 3);
        var features = Features.Of(model, measure.Event, [.. model.Variables.Select(v => v.Name)]);
        var writer = new BalanceRows(new Balance(model, measure, new()), features.All);
        BalanceRow[] rows = [writer.At([0, 1])!, writer.At([4, 0])!, writer.At([2, 3])!];
        var random = new ScalarRandom(5);
        var shape = LogValue.Flat(features.All.Length).WithHinges(3, rows, features.Smooth, ref random);
        var value = shape with { Weights = [.. shape.Weights.Select(weight => weight + random.Uniform() - 0.5)] };
        foreach (var row in rows)
        {
            var gradient = new double[value.Weights.Length];
            value.Residual(row, row.TotalRate, gradient);
            double Moved(int i, double by) =>
                (value with { Weights = [.. value.Weights.Select((w, j) => i == j ? w + by : w)] })
                    .Residual(row, row.TotalRate, default);
            Assert.All(gradient, (slope, i) => Assert.Equal((Moved(i, 1e-6) - Moved(i, -1e-6)) / 2e-6, slope, 1e-6));
        }
    }

    [Fact]
    public void The_normal_equations_agree_with_the_library()
    {
        var jacobian = Matrix<double>.Build.Random(23, 7, seed: 1);
        var residuals = Vector<double>.Build.Random(23, seed: 2);
        var equations = new NormalEquations(jacobian.ColumnCount);
        foreach (var (i, row) in jacobian.EnumerateRowsIndexed())
        {
            row.ToArray().CopyTo(equations.Row);
            equations.Add(residuals[i], 1);
        }

        var expected = jacobian.QR().Solve(-residuals);
        Assert.All(equations.Solve(damping: 0)!, (step, i) => Assert.Equal(expected[i], step, 1e-10));
    }
}
