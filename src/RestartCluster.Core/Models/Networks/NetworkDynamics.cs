using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.Models.Networks;

/// <summary>
/// The step of a <see cref="NetworkSimulator"/> as formulas, so that it runs in lanes. Each step draws every clock again given
/// its age, so a trial is its variables alone and a retrial costs no more than a copy of those.
/// </summary>
internal sealed class NetworkDynamics : Dynamics
{
    /// <summary>Every node costs every step. With more than this, the simulator is cheaper.</summary>
    private const int MostNodes = 12;

    /// <summary>Between means or chances that lie further apart, single precision would lose a clock's time or a route.</summary>
    private const double WidestSpread = 1e4;

    private readonly ILookup<string, (Expr Happens, string? From)> arrivals;

    public NetworkDynamics(Network network, ImmutableArray<Column> columns)
    {
        var (nodes, updates) = (network.Nodes, new Dictionary<string, Expr>());
        Clock[] clocks = [.. nodes.Reverse().Select(Service), .. nodes.Where(node => node.Arrivals is not null).Select(Arrival)];
        (Columns, Updates, Elapsed) = (columns, updates, clocks.Select(clock => clock.Left).Aggregate(Expr.Min));
        var (isTaken, elapsed) = (IsPaused | IsStuck, Expr.If(IsPaused | IsStuck, 0, Elapsed));
        var (ends, moves) = (new Dictionary<string, Expr>(), new List<(string To, Expr Happens, string? From)>());
        foreach (var (node, isService, left, isTick) in clocks)
        {
            var isFirst = !isTaken & (left <= Elapsed);
            isTaken |= isFirst;
            if (isService)
                moves.AddRange(Routes(node, ends[node.Name] = isFirst & !isTick));
            else
                moves.Add((node.Name, isFirst, null));
        }
        arrivals = moves.ToLookup(move => move.To, move => (move.Happens, move.From));
        foreach (var node in nodes)
        {
            var customers = new Variable(node.Name);
            var next = customers - ends[node.Name] + Expr.Any(arrivals[node.Name].Select(arrival => arrival.Happens));
            updates[node.Name] = node.Capacity is { } capacity ? Expr.Min(next, capacity) : next;
            if (!node.Service.IsMemoryless)
                updates[node.Age.Name] = Expr.If((customers > 0) & !ends[node.Name], node.Age + elapsed, 0);
        }
        var ages = nodes.Where(node => !node.Service.IsMemoryless).Select(node => updates[node.Age.Name]);
        updates[NetworkSimulator.Aged.Name] = (Expr.Sum(ages) > 0).AsNumber();
    }

    public override ImmutableArray<Column> Columns { get; }

    public override IReadOnlyDictionary<string, Expr> Updates { get; }

    public override Expr Elapsed { get; }

    public override Expr Sojourn => Expr.If(IsStuck, 1, Elapsed);

    public override Expr IsStuck => Elapsed > float.MaxValue;

    /// <summary>
    /// Single servers, Poisson arrivals, and no two fixed times, whose sums must be compared in double precision.
    /// </summary>
    public static bool Suits(Network network) => network.Nodes.Length <= MostNodes
        && network.Nodes.All(node => node is { Servers: 1, Arrivals: null or { IsMemoryless: true } }
            && node.Routes.Select(route => route.Probability).Append(node.Leaves).All(p => p is 0 or > 1 / WidestSpread))
        && network.Laws.Count(law => law is Deterministic) <= 1
        && network.Laws.Max(law => law.Mean) < WidestSpread * network.Laws.Min(law => law.Mean);

    public override Expr Arrivals(string place, Expr finding) => Expr.Any(arrivals[place].Select(arrival => arrival.Happens
        & finding.Rewrite(node => node is Variable { Name: var name } && name == arrival.From ? node - 1 : node))).AsNumber();

    private static Clock Arrival(Node node) =>
        new(node, IsService: false, Draws.Exponential($"{node.Name}.arrivals") * node.Arrivals!.Mean, Expr.False);

    private static Clock Service(Node node)
    {
        var (law, bank, exposure) = (node.Service, new ClockBank(node.Service, 1), Draws.Exponential($"{node.Name}.service"));
        var (isTick, drawn) = law.IsHeavyTailed
            ? (exposure > Race.TickGap, Expr.Min(exposure, Race.TickGap))
            : (Expr.False, exposure);
        var left = law.RemainingFormula(node.Age, drawn) ?? new Call(x => bank.Remaining(x[0], x[1]), [node.Age, drawn]);
        return new(node, IsService: true, Expr.If(new Variable(node.Name) > 0, left, double.PositiveInfinity), isTick);
    }

    private static IEnumerable<(string To, Expr Happens, string? From)> Routes(Node node, Expr ends)
    {
        var (draw, passed) = (Draws.Uniform("route"), 0.0);
        foreach (var (to, probability) in node.Routes.Where(route => route.Probability > 0))
        {
            var isBeyond = passed > 0 ? draw >= passed : Expr.True;
            yield return (to, ends & isBeyond & ((passed += probability) < 1 - 1e-9 ? draw < passed : Expr.True), node.Name);
        }
    }

    /// <param name="Left">Infinite if it does not run.</param>
    /// <param name="IsTick">Whether nothing but ages changes when that time is over.</param>
    private sealed record Clock(Node Node, bool IsService, Expr Left, Expr IsTick);
}
