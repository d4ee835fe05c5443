using System.Runtime.CompilerServices;
using RestartCluster.Core.Lanes;
using RestartCluster.Core.Models;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Kernel;

/// <summary>
/// Runs the trials of one unit. Each turn advances every trial of the block by one event, saves the states of those that
/// fork, and gives the rows of those that die to waiting retrials or, failing them, to new main trials.
/// </summary>
internal sealed unsafe class TrialLoop : IDisposable
{
    /// <summary>Waiting states beyond this mean that retrials are exploding.</summary>
    private const long MostWaitingWords = 1 << 23;

    /// <summary>A lone trial gains nothing from a unit of its own, so it stays this many turns whatever the budget.</summary>
    private const long LoneTurns = 1 << 20;

    private readonly TrialProgram program;
    private readonly TrialSet unit;
    private readonly Block block;
    private readonly WaitingTrials waiting, entrances;
    private readonly TurnCounter counter;
    private readonly StateSampler? sampler;
    private readonly LaneRandom laneRandom;
    private readonly float[] start;
    private ScalarRandom random;
    private RowSet forking, vacant;
    private long roots;

    public TrialLoop(TrialProgram program, TrialSet unit)
    {
        (this.program, this.unit, roots) = (program, unit, unit.Roots);
        if (unit.Saved.Count > 0 && unit.Saved.Width != program.Columns.Length + 1)
            throw new ArgumentException("The saved states belong to another model or plan.", nameof(unit));
        block = new Block(program.Lanes.Width);
        (waiting, entrances) = (new(program.Columns.Length), new(program.Columns.Length));
        waiting.Push(unit.Saved.Words);
        counter = new TurnCounter(program, unit.CountsLevels);
        start = [.. program.Start, 0];

        // Child units take the places from 0 up.
        laneRandom = new LaneRandom(RandomKey.Child(unit.Key, -1));
        random = new ScalarRandom(RandomKey.Child(unit.Key, -2));
        sampler = unit.Samples > 0 ? new StateSampler(program, unit.Samples, RandomKey.Child(unit.Key, -3)) : null;
        double[] settings = unit.Stage is null ? [] : program.Branching.SettingsOf(unit.Stage);
        foreach (var (name, value) in program.Branching.Settings.Zip(settings))
            new Span<float>(block.Column(program.IndexOf(name)), Block.Stride).Fill((float)value);
    }

    /// <param name="budget">The events after which the trials that are still pending are handed back.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Outcome Outcome, SavedStates Pending, long PendingRoots) Run(long budget, CancellationToken token)
    {
        long mostEvents = unit.MostEvents > 0 ? unit.MostEvents : long.MaxValue;
        for (Refill(); block.Count > 0; Turn())
        {
            token.ThrowIfCancellationRequested();

            // A turn costs as much as a few vectors, however few trials it holds.
            long spent = Math.Max(counter.Events, counter.Turns * Block.Lanes);
            if (spent > mostEvents || waiting.Words > MostWaitingWords)
                return (Outcome(isOverrun: true), SavedStates.None, 0);
            if (spent >= budget && unit.MostEvents == 0 && (block.Count > 1 || counter.Turns >= LoneTurns))
                return (Outcome(isOverrun: false), Pending(), roots);
        }

        return (Outcome(isOverrun: false), SavedStates.None, 0);
    }

    public void Dispose()
    {
        block.Dispose();
        waiting.Dispose();
        entrances.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Turn()
    {
        sampler?.Visit(block);
        counter.CountEvents(block);
        foreach (int column in program.Draws)
            laneRandom.Fill(block.Column(column), block.Count);
        var turn = new Turn(block, program.Columns.Length, program.Pause);
        program.Dynamics.Advance(turn, ref random);
        program.Lanes.Run(block);
        program.Dynamics.Commit(turn);
        vacant.Find(block, program.Dies);
        if (program.Forks >= 0)
            Fork();
        counter.CountEarnings(block);
        Refill();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fork()
    {
        var copies = program.Branching.KeepsCopies ? entrances : waiting;
        int first = copies.Count;
        forking.Find(block, program.Forks);
        copies.Push(block, forking, program.Copies);
        foreach (var (column, value) in program.InCopies)
        {
            for (int row = first; row < copies.Count; row++)
                ((float*)copies.Row(row))[column] = value;
        }

        program.Branching.Complete(copies, first, counter.Entries, ref random);
    }

    // Fills the rows of the dead, and then any beyond the last trial. Gaps that remain are closed from the end.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refill()
    {
        if (StartTrials() > 0)
        {
            block.Remove(vacant, program.Columns.Length);
        }
        else if (block.Count < Block.Rows && waiting.Count + roots > 0)
        {
            vacant.Cover(block.Count, Block.Rows);
            block.Count = Block.Rows - StartTrials();
        }
    }

    // Returns how many rows stay vacant.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int StartTrials()
    {
        waiting.Start(block, ref vacant);
        int left = vacant.Count, mains = (int)Math.Min(roots, left);
        if (mains == 0)
            return left;
        (roots, start[^1]) = (roots - mains, mains);
        counter.Entries[0] += mains;
        waiting.Push(start);
        waiting.Start(block, ref vacant);
        return left - mains;
    }

    private SavedStates Pending()
    {
        for (int row = 0; row < block.Count; row++)
            waiting.Push(block.SavedRow(row, program.Columns.Length));
        return waiting.ToStates();
    }

    private Outcome Outcome(bool isOverrun) =>
        new(counter.ToTally() with { Overrun = isOverrun }, entrances.ToStates(), sampler?.ToStates() ?? SavedStates.None);
}
