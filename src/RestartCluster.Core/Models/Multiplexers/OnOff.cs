using MathNet.Numerics.RootFinding;
using RestartCluster.Core.Expressions;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Multiplexers;

/// <summary>Sources that are on and off for geometric numbers of slots. In a slot they send first, and then switch.</summary>
internal sealed record OnOff(double MeanOn, double MeanOff)
{
    /// <summary>The chance that none of so many switches still fits in a double.</summary>
    private const int MostSources = 1000;

    private const double LongestMean = 1e9;

    public static readonly Variable Active = new("active");

    public double ShareOn => MeanOn / (MeanOn + MeanOff);

    public void Validate(int sources)
    {
        foreach (var (key, mean) in new[] { ("mean-on", MeanOn), ("mean-off", MeanOff) })
            Require(mean is >= 1 and <= LongestMean, $"model/{key}", $"{key} must be from 1 to 1e9 slots, but is {mean}");
        Require(
            sources <= MostSources, "model/sources", $"on-off sources must be from 1 to {MostSources}, but are {sources}");
    }

    /// <summary>
    /// The queue, and what the sources that are on will add to it. A long queue is reached with a chance in proportion to
    /// exp(θ queue) r^active, where (1, r) is the eigenvector of a source's step, with each cell weighed by exp(θ), and θ
    /// makes the eigenvalues of all the sources together equal exp(θ).
    /// </summary>
    public Expr Importance(int sources, double probability)
    {
        double starts = 1 / MeanOff, stops = 1 / MeanOn;
        if (!Bisection.TryFindRoot(t => (sources * Ieee.Log(Eigenvalue(t)) / t) - 1, 1e-7, 30, 1e-9, 100, out double theta))
            return Multiplexer.Queue + Active;
        double ratio = (Eigenvalue(theta) - 1 + starts) / starts;
        return Multiplexer.Queue + (Digits.Round(Ieee.Log(ratio) / theta, 3) * Active);

        double Weight(double t) => 1 - probability + (probability * Ieee.Exp(t));

        double Eigenvalue(double t)
        {
            double off = 1 - starts, on = (1 - stops) * Weight(t);
            return (off + on + Math.Sqrt(Ieee.Pow(off - on, 2) + (4 * starts * stops * Weight(t)))) / 2;
        }
    }
}
