using RestartCluster.Core.Audit;
using RestartCluster.Core.Importance;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Planning;

/// <summary>Follows a strategy: asks its sources for functions, has the methods make plans of them, and keeps the best.</summary>
/// <param name="methods">Those that the request leaves open.</param>
internal sealed class PlanSearch(
    PilotContext pilots, Catalog catalog, ImmutableArray<Method> methods, AuditReport? audit, GuidedSearch guided)
    : IImportanceSearch
{
    /// <summary>
    /// At this probability, ideal splitting needs a fifth of the events of crude simulation, and each costs more.
    /// </summary>
    private const double Common = 0.005;

    private readonly PlanComparison comparison = new(pilots.Precision);
    private readonly ILookup<bool, Method> tilting = methods.Where(m => m.NeedsImportance).ToLookup(m => m.Tilts(pilots.Given));
    private Candidate? secured;
    private bool isSettled, mayBeSolved = true;

    public PilotContext Pilots => pilots;

    public ImportancePilot Alternatives { get; } = new(pilots);

    public AuditReport? Audit => audit;

    public Candidate? Best => comparison.Best;

    public double Cost => comparison.Cost;

    public bool MaySplit => tilting[false].Any();

    public async Task<Candidate?> Run()
    {
        if (methods.Any(method => !method.NeedsImportance))
            await Add(new("crude simulation", pilots.Crude));

        var (situation, asked) = (Situation(), new HashSet<IImportanceSource>());
        // Where splitting can gain little, only a small table can repay the search.
        bool isCommon = Best is { Run: { IsInformative: true, Ratio.Value: > Common } } crude
            && pilots.Measure.IsPathProbability && crude.Work(pilots.Precision) == crude.Run.Work;
        foreach (var (worth, source) in catalog.Steps(situation).Where(step => !isCommon || step is (0, TableImportance)))
        {
            if (worth > Candidate.Instant && IsSolved())
                return null;
            if (worth > Candidate.Instant)
                await TryGuided();
            if (isSettled || Cost <= worth || !asked.Add(source))
                continue;
            await Secure(worth);
            await source.Suggest(this);
        }

        if (!IsSolved() && !isCommon)
            await TryGuided();
        if (IsSolved() || Best is not { } best || (best.Run.Total.Hits == 0 && pilots.Warnings.Count > 0))
            return null;

        if (!asked.OfType<GivenImportance>().Any())
            pilots.Notes.Add(comparison.Reason(best));
        return best;
    }

    // A function on the scale of ln V is a tilt first. Splitting by a table is never better than its tilt.
    public async Task<Candidate?> Try(Suggestion suggestion)
    {
        Candidate? last = null;
        bool tilts = tilting[true].Any() && (suggestion.Tilt is not null || !MaySplit);
        foreach (var method in tilts ? tilting[true] : [])
            await Add(last = await method.Try(pilots, suggestion));
        bool splits = !tilts || (suggestion.Importance is { Listing: null } && Cost > Candidate.Instant);
        foreach (var method in splits ? tilting[false] : [])
            await Add(last = await method.Try(pilots, suggestion));
        return last;
    }

    public Plan? Following(ChangeOfMeasure tilt) => catalog.Suited(pilots.Model, pilots.Measure, pilots.Cut)
        .Select(method => method.Following(pilots.Cut, tilt)).FirstOrDefault(plan => plan is not null);

    public void Settle() => isSettled = true;

    // Solving is tried once, when the cheap sources have left a run that costs more, and may cost about what that would.
    private bool IsSolved()
    {
        if (mayBeSolved && Cost > Planning.Situation.WorthSolving)
            mayBeSolved = catalog.TrySolve(pilots, Math.Min(Cost, Planning.Situation.MostSolving));
        return pilots.Solution is not null;
    }

    // Where a run at the usual precision would stop searching, that run is made, so that a time limit leaves its estimate.
    private async Task Secure(double worth)
    {
        if (secured is null && worth >= Planning.Situation.WorthSolving && Best is { Run: var run } best && !guided.Made(run.Plan)
            && run.CostOf(Planning.Situation.UsualPrecision) is var cost && cost < worth
            && cost > run.Total.Events * run.CostPerEvent)
            pilots.Provisional = secured = best with { Run = await PilotRun.Run(pilots, run.Plan, cost) };
    }

    private async Task TryGuided()
    {
        if (isSettled || Cost < Planning.Situation.WorthSolving)
            return;
        comparison.Add(await guided.Try());
        pilots.Provisional = secured ?? Best;
    }

    private async Task Add(Candidate? candidate)
    {
        comparison.Add(
            candidate is null || audit is null ? candidate : candidate with { Unsampled = await audit.Unsampled(candidate.Run) });
        pilots.Provisional = secured ?? Best;
    }

    private Situation Situation() => new(pilots.Given, pilots.Precision, pilots.Model.Variables.Length)
    {
        Named = catalog.Sources.FirstOrDefault(source => pilots.Given.Word(source.Setting) == source.Word),
        IsMarkov = pilots.Model is MarkovModel && pilots.Measure.Timeless is not null,
        MayTilt = tilting[true].Any(),
        HasRareSteps = pilots.HasRareSteps,
        MayList = catalog.Lists,
        HasSuggestion = (pilots.Model is not MarkovModel || pilots.Measure is Delay)
            && pilots.Source.SuggestImportance(pilots.Measure.Event).Any(),
    };
}
