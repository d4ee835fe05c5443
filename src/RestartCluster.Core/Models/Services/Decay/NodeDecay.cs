using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.Models.Services.Decay;

/// <summary>
/// One node under an exponential tilt. At a <em>drain</em> d, each customer is worth ln E exp(d × the time by which it holds the
/// others up), so the sum of their worth falls at the rate d while all servers are busy.
/// </summary>
internal sealed class NodeDecay(ServiceNode node, double[] inflows, Func<Law, Moments> momentsOf)
{
    /// <summary>No customer is worth more, even where fixed times would allow it.</summary>
    public const double MostWorth = 8;

    /// <summary>About the drain at which a customer is worth 1.</summary>
    public double Scale => Servers / node.ServedClasses.Average(c => node.ByClass[c].Service!.Mean);

    private double Servers => node.Servers == ServiceNode.Unlimited ? 1e6 : node.Servers;

    /// <summary>The tilt of a service time. Failures during a service each add a repair to it.</summary>
    public double Tilt(double drain) =>
        (drain / Servers) + (node.Breakdowns is { } laws ? (Math.Exp(WorthOfDown(drain)) - 1) / laws.Failure.Mean : 0);

    public double Worth(int @class, double drain) =>
        node.ByClass[@class].Service is { } law ? Tilt(drain) is var s && double.IsFinite(s) ? momentsOf(law).Log(s) : s : 0;

    /// <summary>Of a customer whose class is not known.</summary>
    public double Worth(double drain) => inflows.Sum() > 0
        ? Math.Log(node.ServedClasses.Where(c => inflows[c] > 0).Sum(c => inflows[c] / inflows.Sum() * Math.Exp(Worth(c, drain))))
        : Worth(node.ServedClasses.First(), drain);

    public double WorthOfDown(double drain) => node.Breakdowns is { } laws ? momentsOf(laws.Repair).Log(drain / Servers) : 0;

    public double DrainAt(double worth) => Bisection.Last(drain => Worth(drain) < worth, Scale);

    /// <summary>Whether a customer of one class who comes later can hold up one of another.</summary>
    public bool Overtakes(int later, int earlier) => node.Discipline == Discipline.ProcessorSharing
        || (node.Discipline != Discipline.FirstCome && later < earlier);

    /// <summary>The rate θ for which that worth is ln E exp(θ × a customer's wait), given those who will overtake it.</summary>
    public double Rate(int @class, double drain) => drain
        - node.ServedClasses.Where(c => Overtakes(c, @class)).Sum(c => inflows[c] * (Math.Exp(Worth(c, drain)) - 1));

    /// <summary>The drain at which <see cref="Rate"/> is greatest.</summary>
    public double Steepest(int @class) => Bisection.Last(
        drain => Rate(@class, 1.001 * drain) > Rate(@class, drain) && Worth(drain) < MostWorth, Scale);

    /// <summary>The inverse of <see cref="Rate"/>; infinite where it has none.</summary>
    public double DrainFor(int @class, double rate)
    {
        if (!node.ServedClasses.Any(c => Overtakes(c, @class)))
            return rate;
        double steepest = Steepest(@class);
        return Rate(@class, steepest) < rate
            ? double.PositiveInfinity
            : Bisection.Last(drain => drain < steepest && Rate(@class, drain) < rate, Scale);
    }

    /// <summary>ln E exp(θ × a customer's own service), with whatever interrupts or slows that.</summary>
    public double OwnService(int @class, double rate) => Math.Max(
        Worth(@class, Servers * rate),
        node.Discipline is Discipline.Preemptive or Discipline.ProcessorSharing ? Worth(@class, DrainFor(@class, rate)) : 0);
}
