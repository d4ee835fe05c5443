using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.Networks;

/// <summary>
/// A network under any laws. Of simultaneous events, ends of service come first, from the last node to the first, so that
/// a place is free before it is asked for; then come arrivals from outside, from the first node to the last.
/// </summary>
internal sealed class NetworkSimulator : Simulator
{
    /// <summary>1 while a clock with memory is under way; otherwise the network regenerates.</summary>
    public static readonly Variable Aged = new("clocks.aged");

    private readonly Station[] stations;
    private readonly int[] fed, aged;
    private readonly (int Bank, int To, double Probability)[] kinds;
    private readonly Race race;

    private NetworkSimulator(Network network)
        : base(VariablesOf(network).Length, Race.SizeOf(BanksOf(network)))
    {
        var nodes = network.Nodes;
        race = new(BanksOf(network), Hidden);
        fed = [.. Enumerable.Range(0, nodes.Length).Where(i => nodes[i].Arrivals is not null)];
        aged = [.. Enumerable.Range(0, nodes.Length).Where(i => ShowsAge(nodes[i]))];
        stations = [.. nodes.Select((node, i) => new Station(
            race[nodes.Length - 1 - i],
            node.Servers,
            node.Capacity ?? int.MaxValue,
            [.. node.Routes.Select(route => (network.IndexOf(route.To), route.Probability))]))];
        kinds =
        [
            .. fed.Select((to, i) => (nodes.Length + i, to, 1.0)),
            .. stations.Zip(nodes).SelectMany(
                at => at.First.Routes.Append((To: -1, Probability: at.Second.Leaves)).Where(route => route.Probability > 0),
                (at, route) => (at.First.Service.Index, route.To, route.Probability)),
        ];
        for (int i = 0; i < fed.Length; i++)
            race[nodes.Length + i].Running = 1;
    }

    public static GeneralModel ModelOf(Network network)
    {
        var nodes = network.Nodes;
        var outside = nodes.Index().Where(to => to.Item.Arrivals is not null).Select(to => new ArrivalKind(
            to.Item.Name, ArrivalNumber(nodes.Length, -1, to.Index), null));
        var inside = nodes.Index().SelectMany(from => from.Item.Routes.Where(route => route.Probability > 0).Select(
            route =>
                new ArrivalKind(route.To, ArrivalNumber(nodes.Length, from.Index, network.IndexOf(route.To)), from.Item.Name)));
        return new(VariablesOf(network), Aged.Is(0), _ => () => new NetworkSimulator(network))
        {
            Arrivals = [.. outside.Concat(inside).Distinct()],
            InLanes = NetworkDynamics.Suits(network) ? columns => new NetworkDynamics(network, columns) : null,
        };
    }

    public static ImmutableArray<ClockBank> BanksOf(Network network) =>
    [
        .. network.Nodes.Reverse().Select(node =>
            new ClockBank(
                node.Service, Math.Min(node.Servers, node.Capacity ?? int.MaxValue)) { Ticks = node.Service.IsHeavyTailed }),
        .. network.Nodes.Where(node => node.Arrivals is not null).Select(node => new ClockBank(node.Arrivals!, 1)),
    ];

    public override int Kinds => kinds.Length;

    public override void HideAges()
    {
        Array.Clear(Hidden);
        for (int i = 0; i < aged.Length; i++)
            race.Age(stations[aged[i]].Service, 0) = Shown[stations.Length + i];
    }

    public override double Step(ref ScalarRandom random, bool isCopy)
    {
        StartClocks();
        if (isCopy)
            race.Redraw();

        Arrival = 0;
        var expiry = race.Next(ref random);
        if (!double.IsInfinity(expiry.Time))
            Apply(expiry, null, ref random);
        return expiry.Time;
    }

    public override (double Chance, double Time) Force(int kind, ref ScalarRandom random)
    {
        StartClocks();
        var (chance, expiry) = race.Force(kinds[kind].Bank, ref random);
        if (chance > 0)
            Apply(expiry, kinds[kind].To, ref random);
        return (chance * kinds[kind].Probability, expiry.Time);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StartClocks()
    {
        for (int node = 0; node < stations.Length; node++)
        {
            stations[node].Service.Running =
                double.ConvertToIntegerNative<int>(double.MinNative(Shown[node], stations[node].Servers));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Apply(Expiry expiry, int? next, ref ScalarRandom random)
    {
        int n = stations.Length, from = Math.Max(-1, n - 1 - expiry.Bank);
        int to = !race.Pass(expiry) ? -1 : from < 0 ? fed[expiry.Bank - n] : Leave(from, ref random);
        if ((to = next ?? to) >= 0)
        {
            Arrival = ArrivalNumber(n, from, to);
            Shown[to] += Shown[to] < stations[to].Capacity ? 1 : 0;
        }

        for (int i = 0; i < aged.Length; i++)
            Shown[n + i] = race.Age(stations[aged[i]].Service, 0);
        Shown[^1] = race.IsNew() ? 0 : 1;
    }

    private static ImmutableArray<StateVariable> VariablesOf(Network network) =>
    [
        .. network.Nodes.Select(node => node.Customers),
        .. network.Nodes.Where(ShowsAge).Select(node => new StateVariable(node.Age.Name, 0)),
        new(Aged.Name, 0, Max: 1),
    ];

    private static bool ShowsAge(Node node) => !node.Service.IsMemoryless;

    // An arrival from outside comes from -1.
    private static int ArrivalNumber(int nodes, int from, int to) => 1 + to + (nodes * (from + 1));

    // The next node, or -1 for the way out.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Leave(int node, ref ScalarRandom random)
    {
        Shown[node]--;
        var routes = stations[node].Routes;
        double draw = routes is [] or [(_, 1)] ? 0 : random.Uniform();
        foreach (var (to, probability) in routes)
        {
            if ((draw -= probability) < 0)
                return to;
        }

        return -1;
    }

    private sealed record Station(Race.Bank Service, double Servers, double Capacity, (int To, double Probability)[] Routes);
}
