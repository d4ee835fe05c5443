using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.Particles.Clocks;

/// <summary>Particles for stations with many servers, and for components, under any laws.</summary>
internal sealed class ClockSystem : ParticleSystem
{
    /// <summary>Each particle copies and draws every clock.</summary>
    private const int MostClocks = 20_000;

    /// <summary>The particles by which a tilt is judged, and how many of them must meet the event.</summary>
    private const int Judges = 512, FewestHits = 25, MostRaises = 100;

    private readonly Stations model;
    private readonly ClockBank[] banks;
    private readonly Throughput throughput;
    private readonly Once<ClockTilt> tilts;
    private readonly double gap;

    public ClockSystem(Stations model, Target target)
        : base(target, [.. model.All.Select(station => station.Variable).OfType<string>()], [Expr.True], [])
    {
        (this.model, banks, throughput) = (model, [.. model.All.Select(station => new ClockBank(station.Law, 0))], new(model));
        tilts = new(Parts);
        // Between starts, about every other clock runs out.
        double clocks = model.All.Zip(throughput.Flows, (station, flow) => flow * station.Law.Mean).Sum();
        gap = Math.Max(1, clocks / 2) / throughput.Flows.Sum();
    }

    /// <summary>Why the question does not have this form, or null if it does.</summary>
    public static string? Objection(Stations model, Target target)
    {
        if (model.All.Sum(station => (long)station.Initial) > MostClocks)
            return $"it follows at most {MostClocks} clocks";
        if (target.Waits || target.Base is not Constant
            || target.Reward.VariableNames().Any(name => model.All.All(s => s.Variable != name)))
            return "with these laws it counts only the time at nodes and groups, or Poisson arrivals";
        // Two fixed times in a row can end together, and a stay of no length would go uncounted.
        if (target.Since is not null && model.All.Where(station => station.Law is Deterministic)
            .Any(station => station.Routes.Any(route => route.To >= 0 && model.All[route.To].Law is Deterministic)))
            return "it cannot count a first passage where one fixed time follows another";
        return target.Alternatives.Select(part => StationSum.Of(model, part) is { } sums
            ? Waiting.Objection(model, sums)
            : $"'{part}' does not ask sums of customers or failures to be large")
                .FirstOrDefault(objection => objection is not null);
    }

    public override Tally Run(int part, Workload work, long warmUp, CancellationToken token) =>
        new ClockPopulation(this, part, model, banks, work)
            .Run(tilts.Get(part, () => Tuned(part, token)), warmUp / throughput.Flows.Sum(), gap, token);

    // Before the long run, as with new components, the event can be far rarer than the throughput says. So there the worths
    // are raised for as long as that makes a short run better.
    private ClockTilt Tuned(int part, CancellationToken token)
    {
        var sums = StationSum.Of(model, Target.Alternatives[part])!;
        (ClockTilt Tilt, double Size, long Hits) best = (Raised(sums, 0), 0, 0);
        for (int raise = 0; Target.Time is not null && raise < MostRaises; raise++)
        {
            var tilt = raise == 0 ? best.Tilt : Raised(sums, raise);
            var judges = new ClockPopulation(this, part, model, banks, new(8, Judges / 8, 0, 1 << 24));
            var tally = judges.Run(tilt, 0, 0, token);
            double size = tally.Reward * tally.Reward / judges.Squares;
            if (tally.Overrun || (best.Hits >= FewestHits && !(size > best.Size)))
                break;
            best = (tilt, size, tally.Hits);
        }
        return best.Tilt;
    }

    // Where individuals wait, they are taken to stay longer, by each of several stretches.
    private ClockTilt Raised(StationSum[] sums, int raise)
    {
        double longest = Target.LatestEnd ?? double.PositiveInfinity;
        ClockValues[] guesses = [.. Waiting.Stretches(model, sums).Select(Values)];
        return new(model, banks, guesses, longest) { GoesOn = Target.Since is not null };

        ClockValues Values(double stretch) => new(
            model, banks, throughput.Flows, [.. throughput.LogWorths(sums, stretch).Select(Worth)], stretch, longest);

        // Each raise is about a standard deviation of each sum.
        double Worth(double log, int station) => Ieee.Exp(log + (raise * sums.Sum(
            sum => sum.Weights.GetValueOrDefault(station) / sum.Weights.Values.Min() / Math.Sqrt(sum.Needed))));
    }
}
