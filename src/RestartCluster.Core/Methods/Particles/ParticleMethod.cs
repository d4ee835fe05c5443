using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Particles;
using RestartCluster.Core.Particles.Sites;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Methods.Particles;

/// <summary>
/// Steers populations of particles to be in the event at one time, by a guide that is worked out from the model.
/// </summary>
internal sealed class ParticleMethod : GuidedMethod
{
    public const string Word = "particles";

    public static readonly Setting<int?> Particles =
        new("particles", n => n is >= 1 and <= 100_000 ? null : $"there must be from 1 to 100000 particles, not {n}");

    public static readonly Setting<ImmutableArray<double>?> Shares =
        new("shares", shares => shares!.Value.All(share => share is > 0 and <= 1e6)
            ? null
            : "each share must be above 0, up to 1e6");

    /// <summary>
    /// A chain of fewer sites is listed, as a rule, which gives a better guide. A fine precision repays one more.
    /// </summary>
    private const double FewestSites = 4, FinePrecision = 0.005;

    public override string Name => Word;

    public override ImmutableArray<Setting> Settings => [Particles, Shares];

    public override string? Objection(PlanRequest request, CompiledModel model, Measure measure, PathCut cut) =>
        cut.CountsMisses ? "it counts the paths that meet the event"
        : request.Has(PathSettings.Regeneration) ? "it starts after a 'warm-up', and has no cycles"
        : ParticleSystems.Objection(model, measure);

    public override Plan? Read(PlanRequest request) => (request.Get(Particles), request.Get(Shares)) is ({ } count, { } shares)
        ? new ParticlePlan(request.Cut(), count, shares)
        : null;

    public override bool GoesFirst(CompiledModel model, double precision)
    {
        // With a shared repairer, a Markov model is better left to RESTART.
        if (model is not MarkovModel chain || chain.Stations?.All.Any(station => station.IsPooled) == true)
            return model is not MarkovModel;
        var changed = chain.Transitions.SelectMany(transition => transition.Updates.Keys).ToHashSet();
        int sites = new Partition(chain) is { Objection: null } partition
            ? partition.Sites.Count(site => site.Any(variable => changed.Contains(variable.Name)))
            : changed.Count;
        return sites >= (precision < FinePrecision ? FewestSites + 1 : FewestSites);
    }

    public override Task<Candidate?> Try(PilotContext pilots) => new ParticlePilot(pilots).Run();

    public override bool NeedsAudit(PilotContext pilots, Candidate tried) =>
        ParticleSystems.Of(pilots.Model, pilots.Measure, pilots.Token).NeedsAudit(Math.Abs(tried.Run.Ratio.Value));

    public override Task<Plan> Finish(PilotContext pilots, Candidate best) => Task.FromResult(best.Run.Sized(fewest: 1));
}
