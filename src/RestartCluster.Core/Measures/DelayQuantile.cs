using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Services;
using RestartCluster.Core.Models.Services.Decay;
using RestartCluster.Core.Statistics;
using static System.FormattableString;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Measures;

/// <summary>
/// The time that a given share of the delays exceeds. A run estimates the shares for many times around a guess, and reads the
/// answer and its interval from where they cross that share.
/// </summary>
internal sealed record DelayQuantile(double Tail, bool CountsOnlyWaiting = false, string? At = null, string? Class = null)
    : Delay(0, CountsOnlyWaiting, At, Class)
{
    private const int PointsEachSide = 24;

    /// <summary>The log of the ratio of neighbouring times, where shares fall by e^-20 up to the guess.</summary>
    private const double Spacing = 0.0125;

    public override string Symbol => Invariant($"{Name} exceeded by {Tail:0.###############e0}");

    public override string Words => Invariant($"the {Name} that a share of {Tail:0.###############e0} of the customers exceeds");

    public override (Model Model, Measure Measure) Apply(Model model)
    {
        Require(Tail is > 1e-290 and < 1, "measure/tail", $"the share must lie between 0 and 1, but is {Tail}");
        if (!Others.IsEmpty)
            return base.Apply(model);
        var watched = Watched(model);
        return Around(Decays(watched).Max(own => Guess(watched, own))).Apply(model);
    }

    /// <summary>The same question, with its shares taken around another guess. The less rare, the less sure that is.</summary>
    public DelayQuantile Around(double time)
    {
        double guess = Digits.Round(time, 3), spacing = Spacing * Math.Sqrt(Math.Clamp(20 / -Ieee.Log(Tail), 1, 16));
        var times = Enumerable.Range(-PointsEachSide, (2 * PointsEachSide) + 1)
            .Select(i => Digits.Round(guess * Ieee.Exp(spacing * i), 5));
        return (DelayQuantile)(this with { Exceeds = guess, Event = Tagging.Time.Value > guess }).WithTimes(times);
    }

    /// <summary>Null while the shares or their bounds do not cross the tail.</summary>
    /// <param name="shares">Of <see cref="Measure.Others"/>.</param>
    public Estimate? Read(IReadOnlyList<Estimate> shares)
    {
        return (Crossing(share => share.Value, 0.5), Crossing(share => share.Low, 0), Crossing(share => share.High, 1))
            is ({ } value, { } low, { } high)
            ? Estimate.Between(value, Math.Min(low, value), Math.Max(high, value))
            : null;

        // The log of the share is about straight between neighbours, unless it drops to nothing, as beyond the longest delay.
        double? Crossing(Func<Estimate, double> read, double alongDrop)
        {
            int last = Enumerable.Range(0, shares.Count).LastOrDefault(i => shares[i].Value > 0 && read(shares[i]) > Tail, -1);
            if (last < 0 || last == shares.Count - 1)
                return null;
            double before = read(shares[last]), after = shares[last + 1].Value > 0 ? read(shares[last + 1]) : 0;
            double along = after > 0 ? Ieee.Log(before / Tail) / Ieee.Log(before / after) : alongDrop;
            return Others[last].X + (along * (Others[last + 1].X - Others[last].X));
        }
    }

    private double Guess(ServiceNetwork watched, DelayDecay own)
    {
        var heavy = own.Visited.Select(i => watched.Nodes[i].ByClass[own.Class].Service!).Where(law => law.IsHeavyTailed);
        double light = (own.Whole(own.Slowest) - Ieee.Log(Tail)) / own.Slowest;
        return heavy.Select(law => law.TimeAt(-Ieee.Log(Tail))).Append(light).Max();
    }
}
