using MathNet.Numerics.LinearAlgebra;
using RestartCluster.Core.Solving;

namespace RestartCluster.Core.Tests.Solving;

public class ValueEquationsTests
{
    // The larger chain is too wide to eliminate cheaply, and is swept.
    [Theory]
    [InlineData(40, 1e-12)]
    [InlineData(600, 1e-3)]
    public void A_random_chain_agrees_with_the_library(int count, double tolerance)
    {
        const int Moves = 4;
        var random = new Random(count);
        int[] to = [.. Enumerable.Range(0, count * Moves).Select(k => ((k / Moves) + 1 + random.Next(count - 1)) % count)];
        double[] Draw(int size) => [.. Enumerable.Range(0, size).Select(_ => random.NextDouble())];
        double[] rates = Draw(to.Length), rewards = Draw(count), leaks = Draw(count);
        var matrix = Matrix<double>.Build.DenseOfDiagonalArray(leaks);
        foreach (var (k, rate) in rates.Index())
        {
            matrix[k / Moves, k / Moves] += rate;
            matrix[k / Moves, to[k]] -= rate;
        }

        int[] starts = [.. Enumerable.Range(0, count + 1).Select(i => i * Moves)];
        double[] values = new ValueEquations(starts, to, rates, TestContext.Current.CancellationToken).Solve(rewards, leaks);
        var expected = matrix.Solve(Vector<double>.Build.Dense(rewards));
        Assert.All(values, (value, i) => Assert.Equal(1, value / expected[i], tolerance));
    }

    [Fact]
    public void A_tiny_value_keeps_its_digits()
    {
        // The gambler's ruin over 300 steps, at 1 to 10.
        const int Count = 300;
        int[][] neighbours =
            [.. Enumerable.Range(0, Count).Select(i => new[] { i - 1, i + 1 }.Where(j => j is >= 0 and < Count).ToArray())];
        int passed = 0;
        var equations = new ValueEquations(
            [0, .. neighbours.Select(row => passed += row.Length)],
            [.. neighbours.SelectMany(row => row)],
            [.. neighbours.SelectMany((row, i) => row.Select(j => j > i ? 1.0 : 10.0))],
            TestContext.Current.CancellationToken);
        double[] values = equations.Solve([.. new double[Count - 1], 1], [10, .. new double[Count - 2], 1]);
        Assert.Equal(1, values[0] / 9e-301, 1e-10);
    }
}
