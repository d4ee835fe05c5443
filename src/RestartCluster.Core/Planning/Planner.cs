using RestartCluster.Core.Audit;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Solving;
using RestartCluster.Core.Statistics;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Planning;

/// <summary>Fills in whatever the user left open about the method.</summary>
internal static class Planner
{
    /// <summary>The events that a few plain paths may take before they are thought never to end.</summary>
    private const long LongestPaths = 1 << 30;

    /// <summary>
    /// The audit has keys of its own, so that it finds the same when a plan that the pilots chose is given back.
    /// </summary>
    private const int AuditSeries = 1, SearchSeries = 2, FindingsSeries = 3;

    public const string EndlessPath =
        "A path did not end, so it is neither a hit nor a miss. Check that the measure's end can be reached, or bound its time.";

    private const string EndlessMeanTime =
        "The event was not seen: paths run too long before they meet it, and no state recurs to cut them into cycles. "
        + "Ask instead for the probability to 'reach' it 'within' some time.";

    public static async Task<PilotOutcome> Run(PilotContext pilots, Catalog catalog)
    {
        try
        {
            return pilots.Measure.Proved is { } proved ? PilotOutcome.Of(proved, 0)
                : await DirectSearch.Run(pilots, catalog) ?? await Decide(pilots, catalog);
        }
        catch (InfiniteValueException proof)
        {
            return PilotOutcome.Of(ProvedValue.Infinite(proof.Message), pilots.Events);
        }
    }

    private static async Task<PilotOutcome> Decide(PilotContext pilots, Catalog catalog)
    {
        bool isCut = !pilots.Measure.IsLongRun || pilots.Cut.IsCut;
        var plan = isCut && catalog.PlanOf(pilots.Given) is { } given
            ? new UnitRunner(pilots.Source, pilots.Measure).Solve(given, pilots.Token)
            : null;
        AuditReport? audit = null;
        if (plan is not null || await CutPaths(pilots, catalog))
        {
            if (pilots.Cut.CountsMisses || (plan is null && await AreMissesFew(pilots)))
                pilots.CountMisses();

            if (pilots.Cut.Guess is { } guess)
                pilots.Guess(guess);
            else if (plan is null && pilots.Measure is DelayQuantile quantile)
                await QuantilePilot.Run(pilots, quantile);
            var guided = new GuidedSearch(pilots, catalog);
            if (plan is null || (guided.IsNamed && pilots.Given.Get(PathSettings.Audit) != false))
            {
                var led = await guided.Lead();
                plan ??= led?.SizedAs(pilots.Given);
            }
            if (!guided.IsNamed && !guided.Made(plan) && pilots.Solution is null)
            {
                audit = guided.Audit = await Audit(pilots, mayLengthenWarmUp: plan is null);
                plan ??= (await Choose(pilots, catalog, audit, guided))?.SizedAs(pilots.Given);
            }
            audit = guided.Made(plan) ? null : audit;
        }

        pilots.Rounds.StartSeries(FindingsSeries);
        var findings = plan is null || audit is null ? [] : await audit.Findings(plan);
        if (plan is not null)
        {
            pilots.Warnings.AddRange(pilots.Source.Warnings(pilots.Measure.Observe(plan.Cut), plan.Importance?.Formula));
        }
        else if (pilots.Warnings.Count == 0 && pilots.Solution is null)
        {
            pilots.Warnings.Add(
                $"The event was not seen: the pilots found no way to it. {pilots.Progress} Check that it can happen, "
                + "and give an 'importance' that grows in small steps towards it.");
        }

        return new(plan, pilots.Events, [.. pilots.Notes], [.. pilots.Warnings])
        {
            Solution = pilots.Solution,
            Findings = findings,
        };
    }

    /// <summary>
    /// No method beats crude simulation by much where it is instant, or where most paths meet the event anyway.
    /// </summary>
    public static bool IsEnough(Candidate crude, Measure measure, double precision)
    {
        var total = crude.Run.Total;
        bool missesNothing = !(crude.Unsampled?.PathsNeeded(precision) * crude.Run.CostPerPath > Candidate.Instant);
        bool isCommon = measure.Form is AnswerForm.Probability or AnswerForm.Complement && 4 * total.Reward >= total.Base;
        bool isNearlySure = measure.Form == AnswerForm.Complement && total.Hits < total.Roots / 2;
        return !total.Overrun && missesNothing && (isCommon || isNearlySure || crude.Run.CostOf(precision) < Candidate.Instant);
    }

    // False if there is nothing to simulate.
    private static async Task<bool> CutPaths(PilotContext pilots, Catalog catalog)
    {
        if (pilots.Measure is { Others.IsEmpty: true } && pilots.Measure.Event == Expr.False)
        {
            pilots.SetImpossible("no path of the model can meet it");
            return false;
        }

        if (catalog.TrySolve(pilots, Candidate.Instant))
            return false;
        InvalidExperimentException.Require(
            pilots.Measure.MustBeSolved is null, "measure", $"this cannot be simulated, because {pilots.Measure.MustBeSolved}");
        pilots.Plain = new(await WarmUpPilot.Run(pilots) with { Guess = pilots.Cut.Guess });
        catalog.RequireSuitable(pilots.Given, pilots.Model, pilots.Measure, pilots.Cut);
        return true;
    }

    // A function that the user gave aims for the event, so the hits are then counted.
    private static async Task<bool> AreMissesFew(PilotContext pilots) =>
        pilots.Measure is Reach { IsComplement: true, Others.IsEmpty: true }
        && pilots.Given.Given.All(given => PathSettings.All.Remove(PathSettings.CountMisses).Contains(given.Setting))
        && (await PilotRun.Run(pilots, pilots.Plain, PilotRun.FirstLook)).Total is { Overrun: false } total
        && total.Reward > 0.9 * total.Roots;

    private static async Task<AuditReport?> Audit(PilotContext pilots, bool mayLengthenWarmUp)
    {
        if (pilots.Given.Get(PathSettings.Audit) == false || pilots.Measure.Event == Expr.False || pilots.Warnings.Count > 0)
            return null;
        pilots.Rounds.StartSeries(AuditSeries);
        var audit = await new Auditor(pilots).Run();
        double needed = Digits.Up(audit.WarmUpNeeded, 2);
        if (!mayLengthenWarmUp || pilots.Given.Has(PathSettings.WarmUp) || !(pilots.Cut.WarmUp < needed)
            || needed > LongRun.LongestWarmUp)
            return audit;
        pilots.Notes.Add($"Some states last long, so the warm-up is lengthened to {needed:N0} events.");
        pilots.Plain = new(WarmUpPilot.Segments(pilots, (long)needed) with { Guess = pilots.Cut.Guess });
        return await Audit(pilots, mayLengthenWarmUp: false);
    }

    private static async Task<Plan?> Choose(PilotContext pilots, Catalog catalog, AuditReport? audit, GuidedSearch guided)
    {
        pilots.Rounds.StartSeries(SearchSeries);
        var named = catalog.MethodOf(pilots.Given);
        ImmutableArray<Method> methods = named is null
            ? [.. catalog.Suited(pilots.Model, pilots.Measure, pilots.Cut).Where(m => m.IsAutomatic && m.Simulates)]
            : [named];
        bool mayBePlain = methods.Any(method => !method.NeedsImportance);
        var crude = await PilotRun.Run(pilots, pilots.Plain, PilotRun.FirstLook);
        if (crude.Total.Overrun && catalog.TrySolve(pilots, Situation.MostSolving))
            return null;
        if (crude.Total.Overrun && mayBePlain)
            crude = await PilotRun.Run(pilots, pilots.Plain, PilotRun.FirstLook, LongestPaths);
        if (crude.Total.Overrun && pilots.Cut.Regeneration is null && mayBePlain)
        {
            pilots.Warnings.Add(pilots.Measure.Form == AnswerForm.Reciprocal ? EndlessMeanTime : EndlessPath);
            return null;
        }

        // A few hits say that the event is not very rare, and it is worth knowing what crude simulation would cost.
        if (named is null && pilots.Measure.IsPathProbability && crude is { IsInformative: false, Total.Hits: > 0 })
            crude = await PilotRun.Compare(pilots, pilots.Plain);
        var plain = new Candidate("crude simulation", pilots.Crude = crude);
        if (named is { NeedsImportance: false })
            return await named.Finish(pilots, plain);
        if (pilots.Measure.Event == Expr.False)
            return crude.Sized();
        plain = plain with { Unsampled = audit is null ? null : await audit.Unsampled(crude) };
        if (named is null && IsEnough(plain, pilots.Measure, pilots.Precision))
        {
            pilots.Notes.Add(pilots.Stages.Dynamics.Likelihood is Constant
                ? "The pilots chose crude simulation, since the event is not rare."
                : "The pilots chose crude simulation, since forced failures make the event common.");
            return crude.Sized();
        }

        return await new PlanSearch(pilots, catalog, methods, audit, guided).Run() is { } best
            ? await (named ?? catalog.Methods.First(method => method.Name == best.Run.Plan.Method)).Finish(pilots, best)
            : null;
    }
}

/// <summary>What the pilots decided. None of their runs enters the estimate, so it is unbiased.</summary>
/// <param name="Plan">Null if they found no way to the event; the warnings then say how far they got.</param>
internal sealed record PilotOutcome(Plan? Plan, long PilotEvents, ImmutableArray<string> Notes, ImmutableArray<string> Warnings)
{
    /// <summary>The answer, if it was computed or proved. There is then no plan.</summary>
    public Solution? Solution { get; init; }

    /// <summary>The parts of the answer that the audit found the plan to sample seldom.</summary>
    public ImmutableArray<Finding> Findings { get; init; } = [];

    public static PilotOutcome Of(ProvedValue proved, long events) =>
        new(null, events, [proved.Note], []) { Solution = new([Estimate.Exactly(proved.Value)]) };
}
