using RestartCluster.Core.Audit;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Methods;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Planning;

/// <summary>
/// Tries the method that works out its own way to the event. On a large model it goes first, since finding and auditing an
/// importance function there takes longer than its whole run.
/// </summary>
internal sealed class GuidedSearch(PilotContext pilots, Catalog catalog)
{
    /// <summary>The audit is rough, so it contradicts an estimate only where it finds so many times as much on one way.</summary>
    private const double Contradiction = 10;

    /// <summary>The share of the time in states that a warm-up does not come to, which no longer goes for nothing.</summary>
    private const double LeastBase = 0.01;

    /// <summary>States that a main trial enters more seldom than e to this power are off the usual way.</summary>
    private const double LogRare = -6;

    private const int Series = 4;

    private static readonly Setting[] Shared = [PathSettings.Audit, PathSettings.WarmUp, PathSettings.Improve];

    private readonly Method? named = catalog.MethodOf(pilots.Given);
    private Task<Candidate?>? tried;

    /// <summary>Null if none suits, or the request names another or gives settings that are meant for one.</summary>
    public GuidedMethod? Method { get; } = catalog.MethodOf(pilots.Given) is { } asked ? asked as GuidedMethod
        : pilots.Given.Given.Any(given => !Shared.Contains(given.Setting)) ? null
        : catalog.Suited(pilots.Model, pilots.Measure, pilots.Cut).OfType<GuidedMethod>().FirstOrDefault();

    /// <summary>Whether the request leaves no other method.</summary>
    public bool IsNamed => named is GuidedMethod;

    /// <summary>The audit, if one has been made for other methods.</summary>
    public AuditReport? Audit { get; set; }

    /// <summary>
    /// Whether a plan is the method's. The audit checks such a plan's estimate, and not how often it samples a state.
    /// </summary>
    public bool Made(Plan? plan) => plan is not null && plan.Method == Method?.Name;

    /// <summary>The plan, if it is asked for, or so cheap that no other is worth looking for.</summary>
    public async Task<Plan?> Lead()
    {
        if (Method is null || pilots.Warnings.Count > 0 || pilots.Measure.Event == Expr.False)
            return null;
        if (!IsNamed && (!Method.GoesFirst(pilots.Model, pilots.Precision) || await IsCommon()))
            return null;
        if (await Try() is not { } candidate)
            return null;
        if (!IsNamed)
        {
            // On a large model no other plan is likely to be better, however fine the precision, unless this one is poor.
            double usualCost = candidate.Run.CostOf(Math.Max(pilots.Precision, Situation.UsualPrecision));
            if (!(usualCost < new Situation(pilots.Given, Variables: pilots.Model.Variables.Length).WorthLearningMore))
                return null;
            double cost = candidate.Run.CostOf(pilots.Precision);
            if (cost > Situation.WorthSolving && catalog.TrySolve(pilots, Math.Min(cost, Situation.MostSolving)))
                return null;
            pilots.Notes.Add($"The pilots chose {candidate.Name}, since the model is large and their guide leads to the event.");
        }
        return await Method.Finish(pilots, candidate);
    }

    /// <summary>The method's candidate, made once. Null if it has none that can be trusted.</summary>
    public Task<Candidate?> Try() => tried ??= Method is null ? Task.FromResult<Candidate?>(null) : Checked(Method);

    private async Task<bool> IsCommon()
    {
        pilots.Rounds.StartSeries(Series);
        var crude = new Candidate("crude simulation", await PilotRun.Run(pilots, pilots.Plain, PilotRun.FirstLook));
        pilots.Provisional = crude.Run.IsInformative ? crude : null;
        return Planner.IsEnough(crude, pilots.Measure, Math.Max(pilots.Precision, Situation.UsualPrecision));
    }

    private async Task<Candidate?> Checked(GuidedMethod method)
    {
        if (await method.Try(pilots) is not { } candidate)
        {
            if (IsNamed)
                pilots.Warnings.Add($"{pilots.Progress} Check that the event can happen, and leave the method to the pilots.");
            return null;
        }
        pilots.Provisional ??= candidate;
        if (pilots.Given.Get(PathSettings.Audit) == false || (Audit is null && !method.NeedsAudit(pilots, candidate)))
            return candidate;
        var audit = Audit ?? await new Auditor(pilots) { IsThorough = false }.Run();
        if (Missed(audit, candidate) is not { } way)
            return candidate;
        pilots.Provisional = pilots.Provisional == candidate ? null : pilots.Provisional;
        if (IsNamed)
            pilots.Warnings.Add($"By the audit, {method.Name} misses the paths on which {way}. Leave the method to the pilots.");
        return IsNamed ? candidate : null;
    }

    private string? Missed(AuditReport audit, Candidate candidate)
    {
        double logBase = pilots.Measure.IsLongRun ? audit.Usual.Levels[0].LogBase : 0;
        double logMost = logBase + Ieee.Log(Contradiction * Math.Abs(candidate.Run.Ratio.Value));
        double warmUp = candidate.Run.Plan.Cut.WarmUp ?? double.PositiveInfinity;
        return audit.Probes.FirstOrDefault(probe => probe.AllPoints.Any(point =>
            (point.Inflow.LogEntries < LogRare && point.LogReward > logMost)
            || (point.Stay > warmUp && point.LogBase > logBase + Ieee.Log(LeastBase))))?.Name;
    }
}
