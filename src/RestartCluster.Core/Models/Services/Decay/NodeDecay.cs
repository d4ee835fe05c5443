using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.Models.Services.Decay;

/// <summary>
/// One node under an exponential tilt. At a <em>drain</em> d, each customer is worth ln E exp(d × the time by which it holds the
/// others up), so the sum of their worth falls at the rate d while all servers are busy.
/// </summary>
/// <param name="wait">About how long customers wait on the way to the event. Those who give up sooner hold nobody up.</param>
internal sealed class NodeDecay(ServiceNode node, double[] inflows, double wait, Func<Law, Moments> momentsOf)
{
    /// <summary>No customer is worth more, even where fixed times would allow it.</summary>
    public const double MostWorth = 8;

    /// <summary>About the drain at which a customer is worth 1.</summary>
    public double Scale => Servers / node.ServedClasses.Average(c => node.ByClass[c].Service!.Mean);

    private double Servers => node.Servers == ServiceNode.Unlimited ? 1e6 : node.Servers;

    /// <summary>The tilt of a service time. Failures during a service each add a repair to it.</summary>
    public double Tilt(double drain) =>
        (drain / Servers) + (node.Breakdowns is { } laws ? (Ieee.Exp(WorthOfDown(drain)) - 1) / laws.Failure.Mean : 0);

    public double Worth(int @class, double drain) => node.HasQueue && node.ByClass[@class].Patience is { } patience
        ? Ieee.Log(1 + (Ieee.Exp(-Math.Min(patience.Hazard(wait), MostWorth)) * (Ieee.Exp(OfService(@class, drain)) - 1)))
        : OfService(@class, drain);

    /// <summary>Of a customer whose class is not known, among those who can be served before one of a given class.</summary>
    public double Worth(double drain, int before = int.MaxValue)
    {
        int[] classes = [.. node.ServedClasses.Where(c => inflows[c] > 0 && Precedes(c, before))];
        return classes.Length == 0
            ? Worth(node.ServedClasses.First(), drain)
            : Ieee.Log(classes.Sum(c => inflows[c] * Ieee.Exp(Worth(c, drain))) / classes.Sum(c => inflows[c]));
    }

    /// <summary>Whether a waiting customer of one class can hold up one of another.</summary>
    public bool Precedes(int one, int other) =>
        one <= other || node.Discipline is Discipline.FirstCome or Discipline.ProcessorSharing;

    public double WorthOfDown(double drain) => node.Breakdowns is { } laws ? momentsOf(laws.Repair).Log(drain / Servers) : 0;

    public double DrainAt(double worth, int before) => Bisection.Last(drain => Worth(drain, before) < worth, Scale);

    /// <summary>Whether a customer of one class who comes later can hold up one of another.</summary>
    public bool Overtakes(int later, int earlier) => node.Discipline == Discipline.ProcessorSharing
        || (node.Discipline != Discipline.FirstCome && later < earlier);

    /// <summary>The rate θ for which that worth is ln E exp(θ × a customer's wait), given those who overtake.</summary>
    public double Rate(int @class, double drain) => drain
        - node.ServedClasses.Where(c => Overtakes(c, @class)).Sum(c => inflows[c] * (Ieee.Exp(Worth(c, drain)) - 1));

    /// <summary>The drain at which <see cref="Rate"/> is greatest.</summary>
    public double Steepest(int @class) => Bisection.Last(
        drain => Rate(@class, 1.001 * drain) > Rate(@class, drain) && Worth(drain, @class) < MostWorth, Scale);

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
        OfService(@class, Servers * rate),
        node.Discipline is Discipline.Preemptive or Discipline.ProcessorSharing ? OfService(@class, DrainFor(@class, rate)) : 0);

    /// <summary>The same for the services of later classes that it may find under way, and cannot interrupt.</summary>
    public double Unfinished(int @class, double rate) => node.Discipline != Discipline.Priority ? 0
        : node.ServedClasses.Where(c => c > @class).Select(c => OfService(c, rate)).DefaultIfEmpty().Max();

    /// <summary>The worth of a customer who will not give up.</summary>
    public double OfService(int @class, double drain) => node.ByClass[@class].Service is not { } law ? 0
        : Tilt(drain) is < double.PositiveInfinity and var tilt ? momentsOf(law).Log(tilt)
        : double.PositiveInfinity;
}
