using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.Models.Services.Decay;

/// <summary>
/// ln E exp(s R) for the rest R of a time, to about three digits. A heavy tail is cut off, so that this describes the paths
/// without a very long time.
/// </summary>
internal sealed class Moments(Law law)
{
    private const int Points = 160;
    private const double Spacing = 0.08, OldestHazard = 12;

    private readonly Dictionary<double, (double Time, double LogWeight)[]> rests = [];

    public double Log(double s, double age = 0)
    {
        if (law.IsMemoryless)
            return s * law.Mean < 1 ? -Ieee.Log(1 - (s * law.Mean)) : double.PositiveInfinity;
        var points = Rests(age);
        double largest = points.Max(point => point.LogWeight + (s * point.Time));
        return largest + Ieee.Log(points.Sum(point => Ieee.Exp(point.LogWeight + (s * point.Time) - largest)));
    }

    /// <summary>What an age changes in <see cref="Log"/>, as straight lines.</summary>
    public Expr ByAge(Expr age, double s)
    {
        if (law.IsMemoryless || law.IsHeavyTailed)
            return 0;
        double oldest = 0.99 * law.TimeAt(OldestHazard), fresh = Log(s);
        var ages = Enumerable.Range(-3, 40).Select(i => law.Mean * Ieee.Pow(1.5, i)).TakeWhile(early => early < oldest);
        return Polyline.Through(age, ages.Prepend(0).Append(oldest).Select(at => (at, Log(s, at) - fresh)));
    }

    // Unit exponential exposures, evenly spaced in their logarithm, give the rests by inversion.
    private (double Time, double LogWeight)[] Rests(double age)
    {
        lock (rests)
        {
            if (rests.TryGetValue(age, out var known))
                return known;
            double last = law.IsHeavyTailed ? 15 : 200;
            double[] exposures = [.. Enumerable.Range(0, Points).Select(i => last * Ieee.Exp(-Spacing * i))];
            double logTotal = Ieee.Log(exposures.Sum(e => e * Ieee.Exp(-e)));
            return rests[age] = Array.ConvertAll(exposures, e => (law.Remaining(age, e), Ieee.Log(e) - e - logTotal));
        }
    }
}
