using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Services;
using RestartCluster.Core.Models.Services.Decay;
using static System.FormattableString;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Measures;

/// <summary>The share of the customers whose delay exceeds a time. Those who are lost do not count.</summary>
/// <param name="CountsOnlyWaiting">Whether only the time before each service begins counts.</param>
internal record Delay(double Exceeds, bool CountsOnlyWaiting = false, string? At = null, string? Class = null)
    : ServiceMeasure(Tagging.Time.Value > Exceeds, At, Class)
{
    /// <summary>How the name of each point of a curve begins.</summary>
    public const string CurveName = "delay > ";

    private const int CurvePoints = 40;

    /// <summary>Times are summed in single precision, so a sum of fixed ones that equals a bound may seem to exceed it.</summary>
    private const double Rounding = 1e-5;

    /// <summary>The weight of a tag must grow more slowly than its chance to stay falls, by at least this factor.</summary>
    private const double FewestDecayTimes = 6;

    /// <summary>
    /// How often a tag would be replaced during the longest delay. Each time costs a factor of e, which splitting spreads over
    /// all levels, while a small chance to be tagged at all falls on the few levels of a long queue.
    /// </summary>
    private const double Replacements = 3;

    /// <summary>
    /// In a step of length t the importance rises by θ t. The chance to be late then has a finite variance only if steps come
    /// more than 2 θ times in a unit of time.
    /// </summary>
    private const double StepsPerDecayTime = 4;

    private ServiceNetwork? network;

    public override Measure? Timeless => null;

    public override bool EarnsOften => false;

    public override bool MayBeTilted => false;

    public override ImmutableArray<Column> Clocks => [Tagging.Time];

    public override string Symbol => Invariant($"P({Name} > {Exceeds})");

    public override string Words => Invariant($"the long-run share of the customers whose {Name} exceeds {Exceeds}");

    protected string Name => $"{(CountsOnlyWaiting ? "waiting" : "response")} time{Scope}";

    /// <summary>With the shares for shorter times as its others.</summary>
    public Delay WithCurve() =>
        WithTimes(Enumerable.Range(1, CurvePoints).Select(i => Digits.Round(Exceeds * i / CurvePoints, 12)).Distinct());

    public override (Model Model, Measure Measure) Apply(Model model)
    {
        Require(Exceeds is >= 0 and < 1e30, "measure/exceeds", $"the time must be from 0 to 1e30, but is {Exceeds}");
        var watched = Watched(model);
        var (longest, traffic) = (Others.Select(other => other.X!.Value).Append(Exceeds).Max(), ServiceTraffic.AtPeak(watched));
        double rate = At is null
            ? watched.Sources.Where(source => watched.Watch!.Covers(source.Class)).Sum(source => source.Source.PeakRate)
            : ArrivalsAt(watched, traffic);
        double decay = Decays(watched).Min(own => own.Slowest);
        double chance = Math.Min(0.25, 1 / (rate * Math.Max(longest / Replacements, FewestDecayTimes / decay)));
        var tagging = new Tagging(CountsOnlyWaiting, Digits.Round(chance, 3), longest)
        {
            IsForCurve = !Others.IsEmpty,
            TickRate = Digits.Round(Math.Max(0, (StepsPerDecayTime * decay) - StepRate(watched)), 2),
        };
        var tagged = watched with { Watch = watched.Watch! with { Tagging = tagging } };
        return (tagged, this with { network = tagged });
    }

    // Where no customer can be lost, a tag earns as soon as it is late. That bounds its weight.
    public override PathRules Rules(Dynamics dynamics, PathCut cut, Expr isLow)
    {
        var (tagging, time) = (network!.Watch!.Tagging!, Tagging.Time.Value);
        var next = time + Expr.If(dynamics.Now(network.Variables.IsDelayed()) & !dynamics.IsStuck, dynamics.Elapsed, 0);
        var weight = Expr.Exp(tagging.LogGrowth * Tagging.Later) * (1 / tagging.Chance);
        double margin = network.Laws.Any(law => law is Deterministic or { HasAtoms: true }) ? 1 + Rounding : 1;
        var rewards = Others.Select(other => other.X!.Value).Prepend(Exceeds).Select(bound => network.LosesWatched
            ? Expr.If(next > margin * bound, dynamics.Arrivals(Watch.Finished, Expr.True), 0)
            : Expr.If((time <= margin * bound) & (next > margin * bound), weight, 0));
        var rules = LongRun.Rules(dynamics, cut, isLow, rewards, dynamics.Arrivals(Watch.Counted, Expr.True));
        return rules with
        {
            RewardsFollowStep = true,
            Memory = rules.Memory.Add((Tagging.Time, Expr.If(dynamics.Next(Tagging.Parity).Is(Tagging.Parity), next, 0))),
        };
    }

    protected Delay WithTimes(IEnumerable<double> times) => this with
    {
        Others = [.. times.Select(time => new NamedEvent(Invariant($"{CurveName}{time}"), Tagging.Time.Value > time, time))],
    };

    protected DelayDecay[] Decays(ServiceNetwork watched)
    {
        var decays = DelayImportance.Decays(watched, CountsOnlyWaiting);
        Require(decays.Length > 0, "measure/at", $"{At} has no 'service', so customers pass it in no time");
        Require(
            !CountsOnlyWaiting || decays.Any(own => own.Visited.Any(i => watched.Nodes[i].HasQueue)),
            "measure/of",
            "nobody waits under processor sharing or for unlimited servers; ask for the 'response' time");
        return decays;
    }

    // The arrivals and the ends of service.
    private static double StepRate(ServiceNetwork watched) => watched.Sources.Sum(stream => stream.Source.Rate)
        + watched.Topology.All.Where(i => watched.Nodes[i].Serves).Sum(watched.Decay.Traffic.Inflow);

    // Customers who only circle have no rate of their own, but cannot come faster than they are served.
    private double ArrivalsAt(ServiceNetwork watched, ServiceTraffic traffic)
    {
        var (ways, node) = (watched.Topology, watched.Nodes[watched.Topology[At!]]);
        double offered = ways.Classes.Where(watched.Watch!.Covers).Sum(c => traffic.Inflow(ways[At!], c));
        double servers = Math.Min(node.Servers, watched.Nodes.Sum(any => (double)any.Initial));
        return Math.Max(offered, servers / node.ByClass.Min(treatment => treatment.Service?.Mean) ?? 0);
    }
}
