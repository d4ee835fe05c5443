using RestartCluster.Core.Particles.Sites;

namespace RestartCluster.Core.Particles.MeanField;

/// <summary>
/// Particles for a first passage. Each population is aimed to be in the event at an end time that is drawn at random. A passage
/// could have been found with many end times, and is shared among them in proportion to its value under each (the balance
/// heuristic of Veach and Guibas). The shares add up to 1, so there is no bias.
/// </summary>
internal sealed class PassagePopulation : SitePopulation
{
    /// <summary>The share of end times that are drawn evenly, whatever the guide expects of them.</summary>
    private const double Even = 0.3;

    private readonly EventWatch watch;
    private readonly double[] chances;

    private double end;
    private int earners;

    public PassagePopulation(
        ParticleSystem system, Steering steering, SiteChain chain, Workload work, EventWatch watch, CancellationToken token)
        : base(system, steering, chain, work, token)
    {
        this.watch = watch;
        double[] logs = [.. Enumerable.Range(0, Guide.Slices).Select(slice => Guide.LogValue(Initial(), slice))];
        double[] expected = [.. logs.Select((log, slice) => Ieee.Exp(log - logs.Max()) * Span(slice))];
        double whole = Math.Max(expected.Sum(), double.Epsilon);
        chances = [.. expected.Select((e, slice) => ((1 - Even) * e / whole) + (Even * Span(slice) / (Guide.Ends[^1] - Since)))];
    }

    private double Since => Target.Since!.Value;

    protected override void RunOne(int[] plain)
    {
        int first = Array.FindLastIndex(chances, chance => chance > 0);
        double point = Random.Uniform() * chances.Sum();
        while ((point -= chances[first]) > 0 && first > 0 && chances[first - 1] > 0)
            first--;
        end = Guide.Ends[first + 1] - (Random.Uniform() * Span(first));
        earners = 0;
        Particles.Clear();
        Particles.Add(plain, Ieee.Log(Span(first) * chances.Sum() / chances[first]));
        CrossFrom(first);
    }

    // A particle that has earned is not replaced, or the last slices would be spent on the few that lag.
    protected override int Wanted(int slice, double logPromise) => Math.Max(1, Size - earners);

    protected override double Cross(Span<int> state, int slice, double logWeight)
    {
        double now = Math.Max(0, end - Guide.Ends[slice + 1]), stop = Math.Min(end - Guide.Ends[slice], Target.Time!.Value);
        if (now < Since)
        {
            logWeight += Walk(state, slice, Math.Min(stop, Since) - now);
            if ((now = Since) > stop)
                return logWeight;
        }
        watch.Reset(state);
        for (double left = stop - now; !(watch.MayHold && Holds(state)); now = stop - left)
        {
            if (left <= 0)
                return stop < Target.Time ? logWeight : double.NegativeInfinity;
            logWeight += Walk(state, slice, ref left, watch);
        }
        earners++;
        Earn(state, logWeight + LogShare(state, slice, Guide.Ends[^1] - now));
        return double.NegativeInfinity;
    }

    // The end times that fall into a slice, counted from the start of the path.
    private double Span(int slice) => Math.Max(0, Guide.Ends[slice + 1] - Math.Max(Since, Guide.Ends[slice]));

    // The density of this end time among all that the passage could have had.
    private double LogShare(ReadOnlySpan<int> state, int own, double latest)
    {
        double sum = 0, logOwn = Guide.LogValue(state, own);
        for (int slice = 0; slice < Guide.Slices && Guide.Ends[slice] < latest; slice++)
        {
            double span = Math.Min(latest, Guide.Ends[slice + 1]) - Guide.Ends[slice];
            sum += span * Ieee.Exp(Guide.LogValue(state, slice) - logOwn);
        }
        return -Ieee.Log(sum);
    }
}
