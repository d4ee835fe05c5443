using System.Runtime.CompilerServices;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Particles.Clocks;
using RestartCluster.Core.Particles.MeanField;

namespace RestartCluster.Core.Particles;

/// <summary>Chooses how particles run a model: as sites if it is a Markov chain that has them, or else as stations.</summary>
internal static class ParticleSystems
{
    // The guides of a large model take seconds, and every unit needs them.
    private static readonly ConditionalWeakTable<CompiledModel, ConditionalWeakTable<Measure, Once<ParticleSystem>>> Built = [];

    /// <summary>Why particles cannot answer the question, or null if they can.</summary>
    public static string? Objection(CompiledModel model, Measure measure)
    {
        if (Target.Of(model, measure) is not { } target)
            return "it estimates one event: in the long run, at a fixed time, or first met within a time";
        string? ofSites = model is MarkovModel chain ? SiteSystem.Objection(chain, target) : null;
        return model is MarkovModel && ofSites is null ? null
            : model.Stations is null ? ofSites ?? "it needs a Markov chain, a network or components"
            : ClockSystem.Objection(model.Stations, target);
    }

    public static ParticleSystem Of(CompiledModel model, Measure measure, CancellationToken token) =>
        Built.GetOrCreateValue(model).GetValue(measure, _ => new(1))
            .Get(0, () => Create(model, Target.Of(model, measure)!, token));

    private static ParticleSystem Create(CompiledModel model, Target target, CancellationToken token) =>
        model is MarkovModel chain && SiteSystem.Objection(chain, target) is null
            ? new SiteSystem(new(chain, target), target, token)
            : new ClockSystem(model.Stations!, target);
}
