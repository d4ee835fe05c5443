using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Particles;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Randomness;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Methods.Particles;

/// <summary>A plan whose main trials are whole populations of particles. Each aims for one part of the answer.</summary>
/// <param name="Shares">How often each part is aimed for.</param>
internal sealed record ParticlePlan(PathCut Cut, int Particles, ImmutableArray<double> Shares) : Plan(Cut)
{
    private const double Even = 0.05;

    /// <summary>In the relative variance of a population, which is about a quarter.</summary>
    private const double LeastGain = 0.02;

    public override string Method => ParticleMethod.Word;

    // The few particles that make most of the variance take a while to show.
    public override int FewestContributors => 128;

    public override (string Cause, string Remedy) ExplainSkew =>
        ("The weights of the particles are heavy-tailed", "Run longer, or try '--method restart'.");

    /// <summary>
    /// Shares in proportion to what the parts add, but for a little that is spread evenly in case that is wrong.
    /// </summary>
    public static ImmutableArray<double> SharesFor(IReadOnlyList<double> rewards) => rewards.Sum() is var whole
        ? [.. rewards.Select(reward => Digits.Round(((1 - Even) * reward / whole) + (Even / rewards.Count), 2))]
        : [];

    // Halfway, since a part with a small share has been seen too seldom to say that it adds nothing.
    public override Improvement? Improved(Tally seen)
    {
        if (seen.Rewards.Length != 1 + Shares.Length || !(seen.Reward > 0))
            return null;
        var better =
            SharesFor([.. Shares.Zip(seen.Rewards[1..], (share, reward) => (share / Shares.Sum()) + (reward / seen.Reward))]);
        return Variance(Shares) - Variance(better) > LeastGain ? new(this with { Shares = better }, 1) : null;

        double Variance(ImmutableArray<double> shares) =>
            shares.Zip(seen.Rewards[1..], (share, reward) => Ieee.Pow(reward / seen.Reward, 2) * shares.Sum() / share).Sum();
    }

    public override Outcome RunWhole(CompiledModel model, Measure measure, TrialSet unit, CancellationToken token)
    {
        var system = ParticleSystems.Of(model, measure, token);
        InvalidExperimentException.Require(
            Shares.Length == system.Parts,
            ParticleMethod.Shares.Place,
            $"there are {Shares.Length} shares for {system.Parts} parts of the answer; leave them to the pilots");
        var total = new Tally { Roots = unit.Roots };
        double[] rewards = new double[system.Target.Alternatives.Length];
        // Parts are dealt evenly from a random start, so each has the right mean number of populations.
        double whole = Shares.Sum(), passed = new ScalarRandom(RandomKey.Child(unit.Key, -1)).Uniform();
        for (int part = 0; part < Shares.Length && !total.Overrun; part++)
        {
            if (-(long)passed + (long)(passed += unit.Roots * Shares[part] / whole) is > 0 and var count)
                rewards[system.AlternativeOf(part)] += Run(part, count) * whole / Shares[part];
        }
        long hits = total.Hits;
        double @base = system.Target.Base is Constant fixedBase ? unit.Roots * fixedBase.Value : Run(Shares.Length, unit.Roots);
        ImmutableArray<double> all = [rewards.Sum(), .. measure.Alternatives.IsEmpty ? [] : rewards];
        total = total with { Hits = hits, Base = @base, Rewards = all };
        return new(total, SavedStates.None, SavedStates.None);

        double Run(int part, long count)
        {
            long most = (unit.MostEvents > 0 ? unit.MostEvents : UnitTree.MostEvents) - total.Events;
            var tally = system.Run(part, new(count, Particles, RandomKey.Child(unit.Key, part), most), Cut.WarmUp ?? 0, token);
            total += tally;
            return tally.Reward;
        }
    }

    protected override PlanRequest Write(PlanRequest request) =>
        request.With(ParticleMethod.Particles, Particles).With(ParticleMethod.Shares, Shares);
}
