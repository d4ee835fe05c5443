using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Pilots.Forcing;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Pilots;

/// <summary>Runs a pilot's trials unsplit between two values of an importance function, and reads what comes back.</summary>
internal sealed class StageTrials(PilotContext pilots, ImportanceFunction importance)
{
    private const int Samples = 512;

    /// <summary>So many trials that leave a level show its rate well enough.</summary>
    private const int EnoughExits = 20;

    private readonly Plan plan = pilots.PlainWith(importance);
    private readonly int importanceColumn = pilots.Stages.Columns.IndexOf(StageBranching.Importance);
    private readonly int stepsColumn = pilots.Stages.Columns.IndexOf(StageBranching.Steps);
    private ScalarRandom random = new(pilots.Rounds.NextKey());

    /// <summary>The steps after which a trial that starts from an entrance state is given up.</summary>
    public long Window { get; set; } = WholePath(pilots.Cut);

    public Expr Formula => importance.Resolve(pilots.Model, pilots.Measure, plan.Cut);

    /// <summary>The steps after which a main trial is given up.</summary>
    public static long WholePath(PathCut cut) => Math.Max(1 << 16, 2 * LongRun.SegmentPerWarmUp * (cut.WarmUp ?? 0));

    /// <summary>Samples the states above a floor. The trials that are given up come back as entrances.</summary>
    /// <param name="entrances">Null for main trials.</param>
    public Task<Outcome> Sample(SavedStates? entrances, double floor, long trials) =>
        pilots.Rounds.Run(Unit(entrances, new(floor, double.PositiveInfinity), trials) with { Samples = Samples });

    /// <summary>Gathers the states in which trials rise to the ceiling.</summary>
    public async Task<(Outcome Outcome, int GivenUp)> Rise(SavedStates? entrances, Stage stage, long trials)
    {
        var unit = Unit(entrances, stage, trials);
        var outcome = await pilots.Rounds.Run(unit);
        var all = outcome.Entrances;
        int[] risen = [.. Enumerable.Range(0, all.Count).Where(row => all[row][stepsColumn] <= unit.Stage!.MostSteps)];
        return (outcome with { Entrances = all.Pick(risen.Length, i => risen[i]) }, all.Count - risen.Length);
    }

    /// <summary>How many trials leave in so many steps: as seen, or if those are few, as the rates of rare steps say.</summary>
    public double Exits(long seen, long steps, SavedStates samples, double floor) =>
        seen >= EnoughExits ? seen
        : Math.Max(
            seen, steps * RareSteps(samples).Where(step => step.Ends || !Reaches(step.To, floor)).Sum(step => step.Probability));

    public ForcedStep[] RareSteps(SavedStates samples)
    {
        var (forcing, read) = (pilots.Forcing, pilots.Forcing.Reader(Formula));
        ForcedStep[] rare = [.. forcing.Possible(samples).Where(possible => possible.Step.IsRare).Select(forcing.Force)];
        Array.ForEach(rare, step => step.To[importanceColumn] = (float)read(step.To));
        return rare;
    }

    public bool Reaches(float[] row, double threshold) => row[importanceColumn] >= (float)LevelFunction.Edge(threshold);

    public IEnumerable<double> Importances(SavedStates states) =>
        Enumerable.Range(0, states.Count).Select(row => (double)states[row][importanceColumn]);

    private WorkUnit Unit(SavedStates? entrances, Stage stage, long trials) =>
        new(plan, 0, entrances is null ? trials : 0, entrances?.Deal(trials, ref random) ?? SavedStates.None)
        {
            Stage = stage with { MostSteps = entrances is null ? WholePath(plan.Cut) : Window },
        };
}
