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

    /// <summary>The particles by which a tilt is judged, and the share of them that must meet the event.</summary>
    private const int Judges = 512;
    private const double FewestHits = 0.05;

    private const double StretchStep = 1.5, MostRaises = 100;

    private readonly Stations model;
    private readonly ClockBank[] banks;
    private readonly Throughput throughput;
    private readonly double gap;

    public ClockSystem(Stations model, Target target)
        : base(target, [.. model.All.Select(station => station.Variable).OfType<string>()], [])
    {
        (this.model, banks, throughput) = (model, [.. model.All.Select(station => new ClockBank(station.Law, 0))], new(model));
        // Between starts, about every other clock runs out.
        double clocks = model.All.Zip(throughput.Flows, (station, flow) => flow * station.Law.Mean).Sum();
        gap = Math.Max(1, clocks / 2) / throughput.Flows.Sum();
    }

    /// <summary>Why the question does not have this form, or null if it does.</summary>
    public static string? Objection(Stations model, Target target)
    {
        if (model.All.Sum(station => (long)station.Initial) > MostClocks)
            return $"it follows at most {MostClocks} clocks";
        if (target.Base is not Constant || target.Reward.VariableNames().Any(name => model.All.All(s => s.Variable != name)))
            return "with these laws it counts only the time at nodes and groups, or Poisson arrivals";
        // Two fixed times in a row can end together, and a stay of no length would go uncounted.
        if (target.Since is not null && model.All.Where(station => station.Law is Deterministic)
            .Any(station => station.Routes.Any(route => route.To >= 0 && model.All[route.To].Law is Deterministic)))
            return "it cannot count a first passage where one fixed time follows another";
        return target.Parts.Select(part => StationSum.Of(model, part) is { } sums
            ? Waiting.Objection(model, sums)
            : $"'{part}' does not ask sums of customers or failures to be large").FirstOrDefault(objection => objection is not null);
    }

    public override Tally Run(int part, Workload work, long warmUp, CancellationToken token) =>
        new ClockPopulation(this, part, model, banks, work)
            .Run(Guide(part, goal => Tuned(part, StationSum.Of(model, goal)!, token)), warmUp / throughput.Flows.Sum(), gap, token);

    // Where individuals wait, they are taken to stay longer, by the stretch under which short runs have the least second moment.
    private ClockTilt Tuned(int part, StationSum[] sums, CancellationToken token)
    {
        List<Verdict> verdicts = [Raised(part, sums, 1, token)];
        for (double stretch = StretchStep; stretch <= Waiting.MostStretch && Waiting.Occurs(model, sums); stretch *= StretchStep)
            verdicts.Add(Raised(part, sums, stretch, token));
        // A tilt that misses paths finds too little, and so has too small a second moment as well.
        double found = verdicts.MaxBy(verdict => verdict.Mean * verdict.Mean / verdict.Square)?.Mean ?? 0;
        return verdicts.MaxBy(verdict => Math.Pow(Math.Min(verdict.Mean, found), 4) / (verdict.Square * verdict.Mean * verdict.Mean))!.Tilt;
    }

    // Before the long run, as with new components, the event can be far rarer than the throughput says.
    private Verdict Raised(int part, StationSum[] sums, double stretch, CancellationToken token)
    {
        double[] logWorths = throughput.LogWorths(sums, stretch);
        double longest = Target.LatestEnd ?? double.PositiveInfinity;
        Verdict? best = null;
        for (int raise = 0; ; raise++)
        {
            double[] worths = [.. logWorths.Select((log, i) => Math.Exp(log + (raise * sums.Sum(sum => Raise(sum, i)))))];
            var tilt = new ClockTilt(banks, new(model, banks, throughput.Flows, worths, stretch, longest), worths, longest);
            if (Target.Time is null && !Waiting.Occurs(model, sums))
                return new(tilt, 1, 1, 1);
            var judges = new ClockPopulation(this, part, model, banks, new(8, Judges / 8, 0, 1 << 24));
            var tally = judges.Run(tilt, gap, gap, token);
            var verdict = new Verdict(tilt, tally.Reward, judges.Squares + double.Epsilon, (double)tally.Hits / Judges);
            if (best?.Hits >= FewestHits && !(verdict.Size > best.Size))
                return best;
            if (raise == MostRaises || tally.Overrun)
                return verdict;
            best = verdict;
        }

        // About a standard deviation of the sum.
        static double Raise(StationSum sum, int station) =>
            sum.Weights.GetValueOrDefault(station) / sum.Weights.Values.Min() / Math.Sqrt(sum.Needed);
    }

    /// <param name="Hits">The share of particles that met the event.</param>
    private sealed record Verdict(ClockTilt Tilt, double Mean, double Square, double Hits)
    {
        /// <summary>The effective sample size.</summary>
        public double Size => Mean * Mean / Square;
    }
}
