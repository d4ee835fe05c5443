using System.Runtime.CompilerServices;
using RestartCluster.Core.Particles.Sites;

namespace RestartCluster.Core.Particles.MeanField;

/// <summary>
/// One site on the way to the event, given the mean factors of the others in each slice of time. Slice 0 is the last. Its
/// values run back from the end, and its law forward from the start.
/// </summary>
internal sealed class SiteCourse(SiteChain chain, int index, int count)
{
    private readonly Site site = chain.Sites[index];

    /// <summary>How many of the site's first states it covers.</summary>
    public int Count => count;

    /// <summary>What each state is worth, up to a factor: at the end, and then at the start of each slice.</summary>
    public double[][] Values { get; private set; } = [];

    /// <summary>The law at the end, before the event is asked for.</summary>
    public double[] LawAtEnd { get; private set; } = [];

    /// <summary>The most weight that paths to the event put on its last states in any slice.</summary>
    public double Pressure { get; private set; }

    /// <summary>Solves the site, and moves its mean factors a part of the way to those that result.</summary>
    /// <param name="atEnd">What each state is worth at the end, or null if all alike.</param>
    /// <param name="equations">Room to work in.</param>
    /// <returns>The largest relative change of a factor.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Solve(List<Slice> slices, double[]? atEnd, double[] start, double share, List<SiteEquations> equations)
    {
        int first = chain.FirstMove[index], moves = site.Moves;
        Span<double> gains = stackalloc double[moves], losses = stackalloc double[moves];
        if (Values.Length != slices.Count + 1)
            Values = [.. Enumerable.Range(0, slices.Count + 1).Select(s => s < Values.Length ? Values[s] : new double[count])];
        Array.Fill(Values[0], 1);
        atEnd?.CopyTo(Values[0], 0);
        SiteEquations.Normalise(Values[0]);
        bool[]? isDead = atEnd is null ? null : Dead(atEnd);
        for (int s = 0; s < slices.Count; s++)
        {
            // An implicit step is most accurate for values that neither grow nor shrink, so their mean growth is taken out.
            var (length, plain, tilted) = (slices[s].Length, slices[s].Plain, slices[s].Tilted);
            double shift = 1 / length;
            for (int move = 0; move < moves; move++)
            {
                (gains[move], losses[move]) = (chain.RateOf(first + move, tilted), chain.RateOf(first + move, plain));
                shift += (gains[move] * tilted[first + move]) - (losses[move] * plain[first + move]);
            }
            if (equations.Count == s)
                equations.Add(new());
            double more = 0.5 / length;
            while (!equations[s].Factor(site, count, gains, losses, shift, isDead) && double.IsFinite(shift))
                (shift, more) = (shift + more, 2 * more);
            Values[s].CopyTo(Values[s + 1], 0);
            equations[s].Backward(Values[s + 1]);
        }
        (LawAtEnd, Pressure) = (start[..count], 0);
        double change = 0;
        for (int s = slices.Count - 1; s >= 0; s--)
        {
            equations[s].Forward(LawAtEnd);
            change = Math.Max(change, Average(slices[s], LawAtEnd, Values[s + 1], share));
        }
        return change;
    }

    // States from which no move leads to one with a value.
    private bool[]? Dead(double[] atEnd)
    {
        bool[] isDead = Array.ConvertAll(atEnd, value => value == 0);
        for (bool hasChanged = true; hasChanged;)
        {
            hasChanged = false;
            for (int pass = 0, size = count * site.Moves; pass < 2 * size; pass++)
            {
                int at = pass < size ? pass : (2 * size) - 1 - pass, to = site.Targets[at];
                if (isDead[at / site.Moves] && (uint)to < (uint)count && !isDead[to])
                    (isDead[at / site.Moves], hasChanged) = (false, true);
            }
        }
        return isDead.Contains(true) ? isDead : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Average(Slice slice, double[] law, double[] values, double share)
    {
        double total = 0, top = 0, change = 0;
        for (int x = 0; x < count; x++)
            total += law[x] * values[x];
        if (!(total > 0))
            return 0;
        for (int x = Math.Max(0, count - site.Band); x < count && count < site.Count; x++)
            top += law[x] * values[x];
        Pressure = Math.Max(Pressure, top / total);
        var (rates, targets, moves) = (site.Rates, site.Targets, site.Moves);
        for (int move = 0; move < moves; move++)
        {
            double plain = 0, tilted = 0;
            for (int x = 0, at = move; x < count; x++, at += moves)
            {
                double flow = law[x] * rates[at];
                plain += flow * values[x];
                tilted += flow * values[(uint)targets[at] < (uint)count ? targets[at] : x];
            }
            Blend(ref slice.Plain[chain.FirstMove[index] + move], plain / total);
            Blend(ref slice.Tilted[chain.FirstMove[index] + move], tilted / total);
        }
        return change;

        void Blend(ref double known, double found)
        {
            change = Math.Max(change, Math.Abs(found - known) / (found + known + 1e-300));
            known = found == 0 ? 0 : known + (share * (found - known));
        }
    }
}

/// <summary>A tilted of time in which the tilt is constant, with the mean factor of each move on paths to the event.</summary>
/// <param name="Plain">As the model has it.</param>
/// <param name="Tilted">Times the ratio of the site's values after and before the move.</param>
internal sealed record Slice(double Length, double[] Plain, double[] Tilted);
