using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Plans;

/// <summary>
/// The way from the initial state to the regeneration state, for a mean time whose start does not recur. If it takes a time a
/// and meets the event first with probability p, and a cycle has length B and meets it with probability Q, the mean time is
/// a + (1 - p) · B / Q. So a replication's base becomes a · Q + (1 - p) · B, with a and p from paths of its own.
/// </summary>
internal sealed class InitialPassage
{
    private const int FewestPaths = 16, CyclesPerPath = 256;

    private readonly Plan plain;
    private readonly float[] start;

    private InitialPassage(Plan plain, float[] start) => (this.plain, this.start) = (plain, start);

    /// <summary>Null where paths begin in the initial state, or where their beginning does not matter.</summary>
    public static InitialPassage? Of(CompiledModel model, Measure measure, Plan plan)
    {
        if (measure.Form != AnswerForm.Reciprocal || plan.Cut.Regeneration is null)
            return null;
        var plain = new Plan(plan.Cut) { EventBudget = plan.EventBudget };
        if (plan.Cut.Start(model).SequenceEqual(model.Variables.Select(variable => variable.Initial)))
            return null;
        var columns = new Plan(PathCut.None).Compile(model, measure, isStage: false).Columns;
        return new(plain, [.. columns.Select(column => (float)column.Initial), 1]);
    }

    public async Task<Tally> Before(Task<Tally> cycles, Rounds rounds, long paths)
    {
        long count = Math.Min(FewestPaths + (paths / CyclesPerPath), 1 << 20);
        var way = (await rounds.Run(new(plain, 0, 0, new(start.Length, [.. start[..^1], count])))).Tally;
        var tally = await cycles;
        return tally with
        {
            Base = (way.Base / count * tally.Reward) + ((1 - (way.Reward / count)) * tally.Base),
            Events = tally.Events + way.Events,
            Overrun = tally.Overrun || way.Overrun,
        };
    }
}
