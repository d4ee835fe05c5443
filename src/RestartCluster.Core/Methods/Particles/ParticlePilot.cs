using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Particles;
using RestartCluster.Core.Pilots;

namespace RestartCluster.Core.Methods.Particles;

/// <summary>Measures what each alternative of the event adds, and then how many particles a population needs.</summary>
internal sealed class ParticlePilot(PilotContext pilots)
{
    /// <summary>The particles of a first look, of a second where that met nothing, and the bounds on the choice.</summary>
    private const int First = 16, Second = 256, Fewest = 8, Most = 256;

    /// <summary>A population has this many particles for each unit of one particle's relative variance.</summary>
    private const double PerVariance = 4;

    private const int Populations = 32, MostParts = 1024;

    /// <summary>A cheap look is repeated, up to so many events or so many times.</summary>
    private const double LookEvents = 2e5, MostLooks = 16;

    /// <summary>The events that a first look may take, and those of a warm-up where the model has cycles.</summary>
    private const long MostEvents = 1 << 24, WarmUp = 2000;

    /// <summary>
    /// On the scale of the kernel's counted costs. A slice that a particle enters costs that for so many variables.
    /// </summary>
    private const double EventCost = 15, VariablesPerEvent = 8;

    public async Task<Candidate?> Run()
    {
        var (given, system) = (pilots.Given, ParticleSystems.Of(pilots.Model, pilots.Measure, pilots.Token));
        Expr[] parts =
            [.. Enumerable.Range(0, system.Parts).Select(part => system.Target.Alternatives[system.AlternativeOf(part)])];
        var cut = pilots.Measure.IsLongRun ? new PathCut(WarmUp: pilots.Cut.WarmUp ?? WarmUp) : PathCut.None;
        var plan = new ParticlePlan(cut, given.Get(ParticleMethod.Particles) ?? First, [.. parts.Select(_ => 1.0)]);
        pilots.Progress = "They were working out how the model comes to each alternative of the event.";
        Tally[] looks = parts.Length > MostParts ? [] : await Looks(plan);
        if (looks.Length == 0 || looks.Any(HasFailed))
        {
            int part = Array.FindIndex(looks, HasFailed);
            pilots.Progress = part < 0
                ? $"The event has more than {MostParts} alternatives and ways."
                : $"Particles {(looks[part].Overrun ? "need too many events to come" : "found no way")} to where {parts[part]}.";
            return null;
        }
        var shares = given.Get(ParticleMethod.Shares)
            ?? ParticlePlan.SharesFor([.. looks.Select(look => look.Reward / look.Roots)]);
        plan = plan with { Shares = shares, Improves = shares.Length > 1 && !given.Has(ParticleMethod.Shares) };
        var tallies = await Task.WhenAll(Enumerable.Range(0, Populations).Select(_ => Replicate(plan)));
        double steps = tallies.Sum(Steps);
        var run = new PilotRun(plan, tallies, EventCost * steps / Math.Max(1, tallies.Sum(tally => tally.Events)));
        double variance = run.Ratio.Error * run.Ratio.Error * run.Total.Roots * plan.Particles;
        int particles = given.Get(ParticleMethod.Particles)
            ?? (int)Digits.Round(Math.Clamp(PerVariance * variance, Fewest, Most), 2);
        run.Revise(plan with { Particles = particles }, run.CostPerPath * particles / plan.Particles, variance / particles);
        return new(ParticleMethod.Word, run);
    }

    private static bool HasFailed(Tally look) => look.Overrun || look.Hits == 0;

    // One part that fails rules the method out, and each costs a guide, so they are looked at in rounds that double.
    private async Task<Tally[]> Looks(ParticlePlan plan)
    {
        List<Tally> looks = [];
        while (looks.Count < plan.Shares.Length && !looks.Any(HasFailed))
        {
            var parts = Enumerable.Range(0, plan.Shares.Length).Skip(looks.Count).Take(looks.Count + 2);
            looks.AddRange(await Task.WhenAll(parts.Select(part => Look(plan, part))));
        }
        return [.. looks];
    }

    private async Task<Tally> Look(ParticlePlan plan, int part)
    {
        var alone = plan with { Shares = [.. plan.Shares.Select((_, i) => i == part ? 1.0 : 0)], Particles = First };
        var look = await Replicate(alone);
        int more = (int)Math.Min(MostLooks, LookEvents / Steps(look));
        return look.Overrun ? look
            : look.Hits < First / 4 ? look + await Replicate(alone with { Particles = Second }, Math.Max(more / 4, 2))
            : more > 0 ? look + await Replicate(alone, more)
            : look;
    }

    private double Steps(Tally tally) => tally.Events + (tally.Turns * (1 + (pilots.Model.Variables.Length / VariablesPerEvent)));

    private Task<Tally> Replicate(ParticlePlan plan, int populations = 1) =>
        plan.Replication()(pilots.Rounds, populations, mostEvents: MostEvents * Math.Max(1, plan.Particles / First));
}
