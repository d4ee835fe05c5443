using RestartCluster.Core.Pilots;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Importance.Learning;

/// <summary>
/// The states at which a function is fitted, and what is known of their values. The balance equation alone would let it slide
/// towards a constant, so each state gets a range: V is about the whole reward over the flow into the state's level.
/// </summary>
internal sealed class SampleSet(BalanceRows writer, ulong key)
{
    /// <summary>How far ln V may lie from its expected range at no cost.</summary>
    public const double Slack = 1.5;

    private const double RangeWeight = 2e-3;
    private const int RangeEvery = 3;

    private ScalarRandom random = new(key);
    private List<Sample> samples = [];
    private SampleTree? tree;

    /// <summary>
    /// ln of the largest reward that a level pilot has found. A poor function finds too little, and never too much.
    /// </summary>
    public double LogReward { get; private set; } = double.NegativeInfinity;

    public IEnumerable<BalanceRow> Rows => samples.Select(sample => sample.Row);

    public SampleTree Tree => tree ??= SampleTree.Of(Rows);

    public double[] Features(double[] state) => writer.Features(state);

    /// <param name="fall">How much lower than its expected range ln V may lie, beyond the slack.</param>
    public ValueRange[] Ranges(double slack, double fall = 0) =>
    [
        .. samples.Where((_, i) => i % RangeEvery == 0).Select(sample =>
        {
            // A level pilot that found little went astray, and its states are worth at most what it takes to find no more there.
            bool isAstray = !(sample.LogReward is null || sample.LogReward > LogReward - Slack);
            double logValue = sample.LogValue + (isAstray ? LogReward : sample.LogReward ?? 0);
            return new ValueRange(
                sample.Row.Features,
                isAstray ? double.NegativeInfinity : logValue - slack - fall,
                logValue + slack + (isAstray ? 1 : 0),
                RangeEvery * RangeWeight * sample.Row.Weight);
        }),
    ];

    /// <summary>Thins the samples, evenly since they come level by level. It keeps some that earn, which tie V down.</summary>
    public void Keep(int count)
    {
        double share = (double)count / Math.Max(1, samples.Count), passed = random.Uniform();
        bool earnersAreFew = 5 * samples.Count(sample => sample.Row.Reward > 0) < count;
        samples = [.. samples.Where(sample => (int)passed != (int)(passed += share) || (earnersAreFew && sample.Row.Reward > 0))];
        tree = null;
    }

    /// <param name="piloted">The residual and ln V of the function piloted, if it was a learned one.</param>
    public void Add(
        LevelProbabilities levels, int variables, int count,
        (Func<BalanceRow, double> Residual, Func<BalanceRow, double> At)? piloted)
    {
        LogReward = Math.Max(LogReward, levels.LogReward);
        var visited = levels.States(variables).ToArray();
        var beyond = levels.Beyond.ToHashSet();
        foreach (var (row, index) in Choose(visited.Select(visit => visit.State), count, piloted?.Residual))
        {
            var level = visited[index].Level;
            double above = piloted is null || level == levels.Levels[0]
                ? 1
                : 0.5 + Math.Clamp(piloted.Value.At(row) - level.Threshold, 0, 3);
            samples.Add(
                !beyond.Contains(level) ? new(row, above - level.LogEntries, levels.LogReward)
                : double.IsFinite(level.LogReward) ? new(row, 1 + level.LogReward - level.LogEntries, null)
                : new(row, above - level.LogEntries, double.NegativeInfinity));
        }
    }

    // States that earn, or whose residual is large, are few and matter most. They are chosen more often and weigh less.
    private List<(BalanceRow Row, int Index)> Choose(IEnumerable<double[]> states, int count, Func<BalanceRow, double>? residual)
    {
        tree = null;
        var pool =
            states.Select((state, index) => (Row: writer.At(state)!, Index: index)).Where(s => s.Row is not null).ToArray();
        double[] sizes = [.. pool.Select(s => residual is null ? 0 : Math.Min(1, Math.Abs(residual(s.Row))))];
        double usual = sizes.DefaultIfEmpty().Average() + 1e-9, ofEarner = 0.3 * pool.Length / pool.Count(s => s.Row.Reward > 0);
        double[] priorities = [.. sizes.Select((size, i) => 1 + (size / usual) + (pool[i].Row.Reward > 0 ? ofEarner : 0))];
        double unit = priorities.Sum() / count, passed = random.Uniform();
        var chosen = new List<(BalanceRow, int)>();
        foreach (var ((row, index), priority) in pool.Zip(priorities))
        {
            double chance = Math.Min(1, priority / unit);
            if ((int)passed != (int)(passed += chance))
                chosen.Add((row with { Weight = Math.Min(count, pool.Length) / (chance * pool.Length) }, index));
        }

        return chosen;
    }

    /// <param name="LogValue">About ln V; less ln of the reward, if that is given.</param>
    /// <param name="LogReward">What its level pilot found.</param>
    private sealed record Sample(BalanceRow Row, double LogValue, double? LogReward);
}
