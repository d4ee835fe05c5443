using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RestartCluster.Core.Lanes;

namespace RestartCluster.Core.Kernel;

/// <summary>Adds up what the trials of a unit earn, turn by turn, in the same order of 16 lanes on every processor.</summary>
internal sealed unsafe class TurnCounter(TrialProgram program, bool countsLevels)
{
    private readonly double[] weights = program.Branching.LevelWeights;
    private readonly double[] rewards = new double[program.Rewards.Length];
    private readonly long[] eventsByLevel = new long[program.Branching.LevelWeights.Length];
    private readonly long[] hitsByLevel = new long[program.Branching.LevelWeights.Length];
    private Vector512<double> baseByLane;
    private RowSet found;

    public long Events { get; private set; }

    public long Turns { get; private set; }

    /// <summary>By level, the trials that rose to it; at level 0, the main trials.</summary>
    public long[] Entries { get; } = new long[program.Branching.LevelWeights.Length];

    /// <summary>Call it before the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CountEvents(Block block)
    {
        Turns++;
        Events += block.Count - (program.Pauses ? NonZeros(block, program.Pause) : 0);
        if (countsLevels)
            CountLevels(block);
    }

    /// <summary>Call it after the step.</summary>
    /// <exception cref="Validation.InvalidExperimentException">A trial met a fault of the model.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CountEarnings(Block block)
    {
        if (program.Error >= 0 && NonZeros(block, program.Error) > 0)
            ThrowError(block);
        if (program.Base >= 0)
            AddBase(block);
        for (int i = 0; i < rewards.Length; i++)
        {
            if (NonZeros(block, program.Rewards[i]) > 0)
                AddRewards(block, i);
            else if (i == 0 && program.OthersAreShares)
                return;
        }
    }

    public Tally ToTally() => new()
    {
        Events = Events,
        Turns = Turns,
        Roots = Entries[0],
        Hits = hitsByLevel.Sum(),
        Base = program.CountsPaths ? Entries[0] : Enumerable.Range(0, Vector512<double>.Count).Sum(lane => baseByLane[lane]),
        Rewards = [.. rewards],
        Levels = [.. Entries.Select((entries, w) => new LevelTally(eventsByLevel[w], entries, hitsByLevel[w]))],
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NonZeros(Block block, int column)
    {
        found.Find(block, column);
        return found.Count;
    }

    private void ThrowError(Block block)
    {
        var fault = program.ErrorStates[(int)block[program.Error].ToArray().First(number => number != 0) - 1];
        throw fault.ToException();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddBase(Block block)
    {
        float* values = block.Column(program.Base), end = values + block.Count;
        var sum = Vector512<float>.Zero;
        for (sum.Store(end); values < end; values += Block.Lanes)
            sum += Vector512.Load(values);
        baseByLane += Vector512.WidenLower(sum) + Vector512.WidenUpper(sum);
    }

    // Rewards are rare, and their weights need double precision, so they are added one by one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRewards(Block block, int which)
    {
        float* values = block.Column(program.Rewards[which]);
        float* levels = block.Column(program.FormerLevel), exponents = block.Column(program.Exponent);
        bool hasLevels = program.FormerLevel >= 0, hasExponents = program.Exponent >= 0;
        double sum = 0;
        for (int word = 0; word < RowSet.Words; word++)
        {
            for (ulong bits = found.Bits[word]; bits != 0; bits &= bits - 1)
            {
                int row = (word * RowSet.PerWord) + BitOperations.TrailingZeroCount(bits);
                int level = hasLevels ? float.ConvertToIntegerNative<int>(levels[row]) : 0;
                sum += values[row] * (hasExponents ? weights[level] * Ieee.Exp(exponents[row]) : weights[level]);
                if (which == 0)
                    hitsByLevel[level]++;
            }
        }

        rewards[which] += sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountLevels(Block block)
    {
        float* levels = block.Column(program.Level), pauses = block.Column(program.Pause);
        bool hasLevels = program.Level >= 0;
        for (int row = 0; row < block.Count; row++)
            eventsByLevel[hasLevels ? float.ConvertToIntegerNative<int>(levels[row]) : 0] += pauses[row] == 0 ? 1 : 0;
    }
}
