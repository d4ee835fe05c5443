using CsCheck;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Randomness;
using RestartCluster.Core.Tests.Models;

namespace RestartCluster.Core.Tests.Kernel;

public class SavedStatesTests
{
    private static readonly Gen<int[]> Counts = Gen.Int[1, 20].Array[1, 30];

    [Fact]
    public void Splitting_keeps_every_trial_in_order() => Gen.Select(Counts, Gen.Int[1, 50], Gen.Int[1, 8]).ForEach(300, sample =>
    {
        var (states, mostTrials, mostRows) = (Numbered(sample.Item1), sample.Item2, sample.Item3);

        SavedStates[] parts = [.. states.Split(mostTrials, mostRows)];

        Assert.Equal(EachTrial(states), parts.SelectMany(EachTrial));
        Assert.All(parts, part => Assert.True(part.Trials > 0 && part.Trials <= mostTrials && part.Count <= mostRows));
    });

    [Fact]
    public void Dealing_gives_each_row_its_share_to_within_one() => Gen.Select(Counts, Gen.Int[1, 500]).ForEach(300, sample =>
    {
        var (counts, trials) = sample;
        var random = new ScalarRandom((ulong)trials);

        int[] dealt = [.. EachTrial(Numbered(counts).Deal(trials, ref random))];

        Assert.Equal(trials, dealt.Length);
        Assert.All(counts, (count, row) => Assert.Equal((double)count * trials / counts.Sum(), dealt.Count(row), 0.999));
    });

    [Theory]
    [InlineData("evenly")]
    [InlineData("at random")]
    [InlineData("by a factor")]
    public void Each_row_gets_the_right_mean(string way)
    {
        const int Deals = 100_000;
        var (states, random, totals) = (Numbered([1, 4, 1, 2]), new ScalarRandom(1), new double[4]);
        for (int i = 0; i < Deals; i++)
        {
            var dealt = way == "evenly" ? states.Deal(3, ref random)
                : way == "at random" ? states.DealAtRandom(3, ref random)
                : states.Multiply(3 / 8.0, ref random);
            foreach (int row in EachTrial(dealt))
                totals[row] += 1.0 / Deals;
        }

        Assert.Equal([3 / 8.0, 12 / 8.0, 3 / 8.0, 6 / 8.0], totals, (a, b) => Math.Abs(a - b) < 0.01);
    }

    [Fact]
    public void More_trials_than_a_float_counts_take_several_rows()
    {
        var random = new ScalarRandom(1);

        Assert.Equal(100_000_001, Numbered([1]).Deal(100_000_001, ref random).Trials);
    }

    private static SavedStates Numbered(int[] counts) =>
        new(2, [.. counts.SelectMany((count, row) => new float[] { row, count })]);

    private static IEnumerable<int> EachTrial(SavedStates states) =>
        states.Words.Chunk(2).SelectMany(row => Enumerable.Repeat((int)row[0], (int)row[1]));
}
