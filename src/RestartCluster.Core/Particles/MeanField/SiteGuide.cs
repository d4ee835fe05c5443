using System.Runtime.CompilerServices;
using RestartCluster.Core.Particles.Sites;

namespace RestartCluster.Core.Particles.MeanField;

/// <summary>An <see cref="Approach"/> as the tables that particles follow. Slice 0 is the last. Threads share it.</summary>
internal sealed class SiteGuide
{
    /// <summary>Tilts this close count as equal, so that most moves change no other rate.</summary>
    private const double Same = 0.01;

    /// <summary>No move is made impossible, nor a state worthless, on the word of an approximation.</summary>
    private const double LeastTilt = 1e-3, MostTilt = 1e30, LeastValue = 1e-280;

    /// <summary>Entering a slice costs as much as two events, and one more for so many transitions.</summary>
    private const double TransitionsPerEvent = 8;

    private const double MostCrowd = 16;

    private readonly (int Site, float[] Logs)[][] values;

    /// <param name="dormancy">Null if all sites run from the start.</param>
    /// <param name="read">The sites that the measure reads at the end.</param>
    public SiteGuide(SiteChain chain, Equilibrium equilibrium, Approach approach, Dormancy? dormancy, ISet<int> read)
    {
        var (courses, count) = (approach.Courses, approach.Slices.Count);
        float[][][] tilts = [.. approach.Slices.Select(
            (_, s) => chain.Sites.Select((site, i) => courses[i] is { } course ? Tilts(site, course.Values, s) : []).ToArray())];
        Ends = new double[count + 1];
        for (int s = 0; s < count; s++)
            Ends[s + 1] = Ends[s] + approach.Slices[s].Length;
        double[]? wakings = dormancy?.Wakings(approach, TiltedFrom, read);
        double[] rates = [.. chain.Transitions.Select(t => t.Rate)];
        Tilted = [.. tilts.Append([.. courses.Select(_ => Array.Empty<float>())]).Zip(Ends, Of)];
        // The mean of a value in the long run is the same in every slice only if a mark may be set already.
        double[][] usual = [.. chain.Sites.Zip(
            equilibrium.Laws, (site, law) => site.HasMarks ? Array.ConvertAll(site.Unmarked, x => law[x]) : law)];
        values = [.. tilts.Select((own, s) => courses.Index().Where(site => own[site.Index].Length > 0)
            .Select(site => (site.Index, Logs(site.Item!.Values[s + 1], usual[site.Index]))).ToArray())];
        // The same variance is cheapest to remove where particles cost least, so their number goes by 1 / sqrt(cost).
        double[] costs = [.. approach.Slices.Zip(Tilted, (slice, tilted) => Cost(chain, slice, tilted))];
        Crowds = [.. costs.Select(cost => Math.Min(Math.Sqrt(costs.Max() / cost), MostCrowd))];
        // The mean field does not see that a closed chain's total is fixed, and would wait for it to settle.
        Forgetting = dormancy is null || chain.IsClosed ? 0 : courses.Index().Where(site => site.Item is not null)
            .Select(site => equilibrium.ForgettingTime(site.Index, site.Item!.Values[^1])).Where(double.IsFinite).Append(0).Max();

        // A mark must see the same time under the guide of every way.
        double TiltedFrom(int i) => chain.Sites[i].HasMarks ? double.PositiveInfinity :
            Array.FindLastIndex(tilts, own => own[i].Length > 0) is >= 0 and var s ? Ends[s + 1] : double.NegativeInfinity;

        TiltedSlice Of(float[][] own, double end)
        {
            int first = 0;
            TiltedSlice.Part[] parts =
                [.. own.Select(
                    (some, i) => new TiltedSlice.Part((first += some.Length) - some.Length, some.Length, !(wakings?[i] <= end)))];
            float[] all = new float[first];
            for (int i = 0; i < own.Length; i++)
                own[i].CopyTo(all, parts[i].First);
            return new(Array.TrueForAll(parts, part => part.IsAwake) ? rates : [.. chain.Transitions.Select(Rate)], all, parts);

            double Rate(SiteTransition t) =>
                Array.Exists(t.Moves, move => dormancy!.Changes[move] && parts[chain.SiteOfMove[move]].IsAwake) ? t.Rate : 0;
        }
    }

    public int Slices => values.Length;

    /// <summary>The slices, and then the time before them all, in which nothing is tilted.</summary>
    public TiltedSlice[] Tilted { get; }

    /// <summary>How long before the end each of those ends.</summary>
    public double[] Ends { get; }

    /// <summary>How many times the population's first size the particles in each slice should be.</summary>
    public double[] Crowds { get; }

    /// <summary>How long a plain path must run for its initial state not to matter.</summary>
    public double Forgetting { get; }

    /// <summary>About ln of the chance of the event from a state as a slice begins, over that from a usual state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogValue(ReadOnlySpan<int> state, int slice)
    {
        double sum = 0;
        foreach (var (site, logs) in values[slice])
            sum += logs[Math.Min(state[site], logs.Length - 1)];
        return sum;
    }

    // In events.
    private static double Cost(SiteChain chain, Slice slice, TiltedSlice tilted)
    {
        double total = 0;
        foreach (var (t, rate) in chain.Transitions.Zip(tilted.Rates))
            total += t.Moves.Aggregate(rate, (product, move) => product * slice.Tilted[move]);
        return 2 + (chain.Transitions.Length / TransitionsPerEvent) + (slice.Length * total);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Logs(double[] values, double[] law)
    {
        double mean = LeastValue;
        for (int x = 0; x < values.Length; x++)
            mean += law[x] * values[x];
        float[] logs = new float[values.Length];
        for (int x = 0; x < values.Length; x++)
            logs[x] = (float)Ieee.Log(Math.Max(values[x], LeastValue) / mean);
        return logs;
    }

    // The ratio of the values in the middle of the slice. Empty where that is 1 throughout.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Tilts(Site site, double[][] values, int slice)
    {
        double[] early = values[slice + 1], late = values[Math.Max(1, slice)];
        float[] tilts = new float[early.Length * site.Moves];
        bool isTilted = false;
        for (int move = 0; move < site.Moves; move++)
        {
            double kept = 1;
            for (int x = 0, at = move; x < early.Length; x++, at += site.Moves)
            {
                int to = site.Targets[at];
                double tilt = site.Rates[at] == 0 || (uint)to >= (uint)early.Length ? kept
                    : !(early[x] > 0 && late[x] > 0) || to == x ? 1
                    : Math.Clamp(Math.Sqrt(early[to] / early[x] * (late[to] / late[x])), LeastTilt, MostTilt);
                kept = Math.Abs(tilt - kept) > Same * kept ? tilt : kept;
                tilts[at] = (float)kept;
                isTilted |= kept != 1;
            }
        }
        return isTilted ? tilts : [];
    }
}
