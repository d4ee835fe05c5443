using RestartCluster.Core.Kernel;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Methods.Stages;

/// <summary>Runs one stage at a time, spread over units so that many workers can share it.</summary>
/// <param name="mostEvents">For pilots: the events after which a unit gives up; 0 sets no limit.</param>
internal sealed class StageRunner(StagedPlan plan, Rounds rounds, long mostEvents = 0)
{
    /// <summary>Enough that a unit outweighs the cost of sending it.</summary>
    private const int TrialsPerUnit = 1 << 14;

    private const int WordsPerUnit = 1 << 19, UnitsPerRound = 256;

    /// <summary>Entrance states beyond this, and beyond what the plan's size calls for, mean that the trials explode.</summary>
    private const long MostWords = 1 << 24;

    private readonly ImmutableArray<double> thresholds = plan.Thresholds;

    /// <summary>Stage 0: new main trials, up to the first threshold.</summary>
    public Task<Outcome> First(long paths) => Run(0, RootUnits(paths), paths);

    /// <param name="stage">The number of the threshold at which it starts, from 1.</param>
    /// <param name="starts">Entrance states, each with its number of trials.</param>
    /// <param name="expected">How many entrance states would be no surprise.</param>
    public Task<Outcome> Later(int stage, SavedStates starts, long expected) => Run(
        stage,
        starts.Split(TrialsPerUnit, Math.Max(1, WordsPerUnit / starts.Width)).Select(part => new WorkUnit(plan, 0, 0, part)),
        expected);

    private IEnumerable<WorkUnit> RootUnits(long paths)
    {
        for (long left = paths; left > 0; left -= TrialsPerUnit)
            yield return new(plan, 0, Math.Min(left, TrialsPerUnit), SavedStates.None);
    }

    private async Task<Outcome> Run(int stage, IEnumerable<WorkUnit> units, long expected)
    {
        var bounds = new Stage(
            Floor: stage > plan.Truncation ? thresholds[stage - 1 - plan.Truncation.Value] : double.NegativeInfinity,
            Ceiling: stage < thresholds.Length ? thresholds[stage] : double.PositiveInfinity);
        var parts = new List<Outcome>();
        foreach (var round in units.Chunk(UnitsPerRound))
        {
            var answers = round.Select(unit => rounds.Run(unit with { Stage = bounds, MostEvents = mostEvents }));
            parts.Add(Outcome.Merge(await Task.WhenAll(answers)));
            bool explodes = parts.Sum(part => (long)part.Entrances.Count) > expected
                && parts.Sum(part => (long)part.Entrances.Words.Length) > MostWords;
            if (explodes)
                parts.Add(new(new() { Overrun = true }, SavedStates.None, SavedStates.None));
            if (parts[^1].Tally.Overrun)
                break;
        }

        return Outcome.Merge(parts);
    }
}
