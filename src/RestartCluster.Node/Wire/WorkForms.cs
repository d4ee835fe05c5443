using System.Runtime.InteropServices;
using Google.Protobuf;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Importance.Learning;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Statistics;
using RestartCluster.Formats.Experiments;

namespace RestartCluster.Node.Wire;

/// <summary>Units, outcomes and checkpoints in Protobuf, exact to the bit.</summary>
internal static class WorkForms
{
    public static Proto.WorkUnit Write(WorkUnit unit, PlanTable plans) => new()
    {
        Plan = plans.IndexOf(unit.Plan),
        Key = unit.Key,
        Roots = unit.Roots,
        Saved = Write(unit.Saved),
        Stage = unit.Stage is null ? null : Write(unit.Stage),
        CountsLevels = unit.CountsLevels,
        Samples = unit.Samples,
        MostEvents = unit.MostEvents,
        Learning = unit.Task is null ? null : Write((LearningTask)unit.Task),
    };

    public static WorkUnit Read(Proto.WorkUnit p, Plan[] plans) => new(plans[p.Plan], p.Key, p.Roots, Read(p.Saved))
    {
        Stage = p.Stage is null ? null : Read(p.Stage),
        CountsLevels = p.CountsLevels,
        Samples = p.Samples,
        MostEvents = p.MostEvents,
        Task = p.Learning is { } task ? new LearningTask(task.Alternative, task.Key, task.GoesFurther) : null,
    };

    public static Proto.Outcome Write(Outcome outcome) =>
        new Proto.Outcome { Tally = Write(outcome.Tally), Entrances = Write(outcome.Entrances), Samples = Write(outcome.Samples) }
            .With(outcome.Learned, (p, f) => p.Learned = PlanText.Write(new PlanRequest().With(ImportanceFunction.Importance, f)))
            .With(outcome.Progress, (p, progress) => p.Progress = progress);

    public static Outcome Read(Proto.Outcome p) => new(Read(p.Tally), Read(p.Entrances), Read(p.Samples))
    {
        Learned = p.HasLearned ? PlanText.Read(p.Learned).Get(ImportanceFunction.Importance) : null,
        Progress = p.HasProgress ? p.Progress : null,
    };

    public static Proto.Checkpoint? Write(Checkpoint? checkpoint) => checkpoint is var (pilots, batches, total)
        ? Write(pilots, batches, total)
            .With(pilots.Plan, (p, plan) => p.Plan = PlanTable.Write(plan))
            .With(checkpoint.Improved, (p, improved) => p.Improved = Write(improved))
            .With(checkpoint.SinceImproved, (p, since) => p.SinceImproved = Write(since))
            .With(checkpoint.Next, (p, next) => p.Next = Write(next))
            .With(checkpoint, (p, whole) => p.Round = whole.Round)
            .With(checkpoint, (p, whole) => p.Terms.AddRange(whole.Terms.Select(Write)))
        : null;

    public static Checkpoint? Read(Proto.Checkpoint? p) => p is null ? null : new(
        new PilotOutcome(p.HasPlan ? PlanTable.Read(p.Plan) : null, p.PilotEvents, [.. p.Notes], [.. p.Warnings])
        {
            Solution = p.Solved.Count == 0 ? null : new([.. p.Solved.Select(Read)]) { Shares = [.. p.SolvedShares] },
            Findings = [.. p.Findings.Select(f => new Finding(f.Name, f.Entries, f.Reward, f.Base))],
        },
        new Batches(p.Replications, p.Span, [.. p.Batches.Select(batch => new Batch(batch.Base, [.. batch.Rewards]))]),
        Read(p.Total))
    {
        Improved = Read(p.Improved),
        Next = Read(p.Next),
        Terms = [.. p.Terms.Select(term => Read(term)!)],
        Round = p.Round,
        SinceImproved = p.SinceImproved is null ? null : Read(p.SinceImproved),
    };

    private static Proto.Checkpoint Write(PilotOutcome pilots, Batches batches, Tally total) => new()
    {
        PilotEvents = pilots.PilotEvents,
        Notes = { pilots.Notes },
        Warnings = { pilots.Warnings },
        Replications = batches.Replications,
        Span = batches.Span,
        Batches = { batches.Items.Select(batch => new Proto.Batch { Base = batch.Base, Rewards = { batch.Rewards } }) },
        Total = Write(total),
        Solved = { pilots.Solution?.Values.Select(Write) ?? [] },
        SolvedShares = { pilots.Solution?.Shares ?? [] },
        Findings = { pilots.Findings.Select(Write) },
    };

    private static Proto.LearningTask Write(LearningTask task) =>
        new() { Alternative = task.Alternative, Key = task.Key, GoesFurther = task.GoesFurther };

    private static Proto.Improvement Write(Improvement i) => new() { Plan = PlanTable.Write(i.Plan), Weight = i.Weight };

    private static Improvement? Read(Proto.Improvement? p) => p is null ? null : new(PlanTable.Read(p.Plan), p.Weight);

    private static Proto.Finding Write(Finding f) =>
        new() { Name = f.Name, Entries = f.Entries, Reward = f.Reward, Base = f.Base };

    private static Proto.Estimate Write(Estimate e) =>
        new() { Value = e.Value, Low = e.Low, High = e.High, Precision = e.Precision ?? double.NaN };

    private static Estimate Read(Proto.Estimate p) => new(p.Value, p.Low, p.High, double.IsNaN(p.Precision) ? null : p.Precision);

    private static Proto.Stage Write(Stage stage) => new()
    {
        Floor = stage.Floor,
        Ceiling = stage.Ceiling,
        EndsAtCeiling = stage.EndsAtCeiling,
        MostSteps = stage.MostSteps,
        Choice = stage.Choice,
    };

    private static Stage Read(Proto.Stage p) => new(p.Floor, p.Ceiling)
    {
        EndsAtCeiling = p.EndsAtCeiling,
        MostSteps = p.MostSteps,
        Choice = p.Choice,
    };

    private static Proto.Tally Write(Tally tally) => new()
    {
        Events = tally.Events,
        Turns = tally.Turns,
        Roots = tally.Roots,
        Hits = tally.Hits,
        Base = tally.Base,
        Rewards = { tally.Rewards },
        Levels = { tally.Levels.Select(Write) },
        Overrun = tally.Overrun,
    };

    private static Tally Read(Proto.Tally p) => new()
    {
        Events = p.Events,
        Turns = p.Turns,
        Roots = p.Roots,
        Hits = p.Hits,
        Base = p.Base,
        Rewards = [.. p.Rewards],
        Levels = [.. p.Levels.Select(level => new LevelTally(level.Events, level.Entries, level.Hits))],
        Overrun = p.Overrun,
    };

    private static Proto.LevelTally Write(LevelTally level) =>
        new() { Events = level.Events, Entries = level.Entries, Hits = level.Hits };

    private static Proto.SavedStates? Write(SavedStates states) => states.Width == 0
        ? null
        : new() { Width = states.Width, Words = ByteString.CopyFrom(MemoryMarshal.AsBytes(states.Words.AsSpan())) };

    private static SavedStates Read(Proto.SavedStates? p) =>
        p is null ? SavedStates.None : new(p.Width, MemoryMarshal.Cast<byte, float>(p.Words.Span).ToArray());
}
