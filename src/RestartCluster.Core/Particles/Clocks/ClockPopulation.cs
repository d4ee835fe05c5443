using System.Runtime.CompilerServices;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Particles.Clocks;

/// <summary>Particles that branch off one plain path at even times, and each run to their own end under a tilt.</summary>
internal sealed class ClockPopulation(ParticleSystem system, int part, Stations model, ClockBank[] banks, Workload work)
{
    private readonly Calendar plain = new(model, banks), particle = new(model, banks);
    private readonly int[] shown = [.. Enumerable.Range(0, banks.Length).Where(i => model.All[i].Variable is not null)];
    private readonly double[] variables = new double[model.All.Count(station => station.Variable is not null)];
    private ScalarRandom random = new(work.Key);
    private double sum;
    private long hits;

    /// <summary>The sum of the squares of what the particles added.</summary>
    public double Squares { get; private set; }

    private Target Target => system.Target;

    private long Events => plain.Events + particle.Events;

    /// <param name="warmUp">A time.</param>
    /// <param name="gap">The time between starts in the long run.</param>
    public Tally Run(ClockTilt tilt, double warmUp, double gap, CancellationToken token)
    {
        for (long count = 0; count < work.Populations && Events < work.MostEvents; count++)
        {
            plain.Start(Target.Time is null, ref random);
            if (Target.Since is null)
                Snapshots(tilt, warmUp, gap, token);
            else
                Passages(tilt, token);
        }
        long turns = work.Populations * work.Particles;
        return new() { Events = Events, Turns = turns, Hits = hits, Rewards = [sum], Overrun = Events >= work.MostEvents };
    }

    private void Snapshots(ClockTilt tilt, double warmUp, double gap, CancellationToken token)
    {
        for (int i = 0; i < work.Particles && Events < work.MostEvents; i++, token.ThrowIfCancellationRequested())
        {
            // A random phase keeps the starts out of step with fixed times.
            double end = Target.Time ?? warmUp + ((i + random.Uniform()) * gap) + tilt.Time;
            if (Target.Time is not null && i > 0)
                plain.Start(isLongRun: false, ref random);
            plain.RunTo(end - tilt.Time, ref random);
            particle.Branch(plain, tilt, end, ref random);
            particle.RunTo(end, ref random);
            Add(system.Earned(part, Shown(particle)), particle.Finish());
        }
    }

    // A passage counts for the end times that fall into its first stay in the event, each with one over that stay's length.
    private void Passages(ClockTilt tilt, CancellationToken token)
    {
        var (since, bound) = (Target.Since!.Value, Target.Time!.Value);
        double span = Target.LatestEnd!.Value - since;
        Stay? plainStay = null;
        for (int i = 0; i < work.Particles && Events < work.MostEvents; i++, token.ThrowIfCancellationRequested())
        {
            double end = since + (span * (i + random.Uniform()) / work.Particles), start = Math.Max(0, end - tilt.Time);
            var (stay, ratio) = (plainStay ??= FirstStay(plain, Math.Min(start, bound)), 1.0);
            if (stay is null && start < bound)
            {
                particle.Branch(plain, tilt, end, ref random);
                (stay, ratio) = (FirstStay(particle, Math.Min(end, bound)), particle.Finish());
            }
            Add(stay?.End > end ? stay.Share * span / (stay.End - stay.Start) : 0, ratio);
        }
    }

    // Null if the event does not hold between the time from which it counts and a limit.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Stay? FirstStay(Calendar path, double limit)
    {
        path.RunTo(Math.Max(path.Now, Math.Min(limit, Target.Since!.Value)), ref random);
        for (; path.Now < Target.Since || system.Holding(Shown(path)) == 0; path.Step(ref random))
        {
            if (path.Next <= limit)
                continue;
            path.RunTo(limit, ref random);
            return null;
        }
        var stay = new Stay(path.Now, Target.LatestEnd!.Value, system.Earned(part, variables));
        while (path.Next < stay.End)
        {
            path.Step(ref random);
            if (system.Holding(Shown(path)) == 0)
                return stay with { End = path.Now };
        }
        return stay;
    }

    private void Add(double reward, double ratio)
    {
        double amount = reward == 0 ? 0 : reward * ratio / work.Particles;
        (sum, Squares, hits) = (sum + amount, Squares + (amount * amount), hits + (reward != 0 ? 1 : 0));
    }

    private double[] Shown(Calendar path)
    {
        for (int i = 0; i < shown.Length; i++)
            variables[i] = path.Counts[shown[i]];
        return variables;
    }

    /// <param name="Share">What the part earns as the stay begins.</param>
    private sealed record Stay(double Start, double End, double Share);
}
