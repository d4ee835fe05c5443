using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Networks;

/// <summary>A queueing network, open or closed. A node's name stands for its number of customers.</summary>
internal sealed record Network(ImmutableArray<Node> Nodes) : Model
{
    public IEnumerable<Law> Laws => Nodes.SelectMany(node => new[] { node.Service, node.Arrivals }).OfType<Law>();

    /// <summary>The node's place in the list, or -1.</summary>
    public int IndexOf(string name) => Nodes.Select(node => node.Name).ToList().IndexOf(name);

    public override void Validate()
    {
        Require(Nodes.Length > 0, "model/nodes", "a network needs at least one node");
        var names = new HashSet<string>();
        foreach (var node in Nodes)
            Require(names.Add(node.Name), node.Place, $"two nodes are called '{node.Name}'");
        foreach (var node in Nodes)
            node.Validate(names);
        Require(
            Nodes.Any(node => node.Arrivals is not null || node.Initial > 0),
            "model/nodes",
            "the network never has a customer: give a node 'arrivals' or 'initial'");
        if (!NetworkChain.Exists(this))
            Race.RequireRoom(NetworkSimulator.BanksOf(this), "model/nodes");
    }

    public override void RequireSteadyState()
    {
        var traffic = Traffic.AtLeast(this);
        foreach (var (i, node) in Nodes.Index())
        {
            Require(
                node.Capacity is not null || traffic.Loads[i] < 1 - 1e-9,
                node.Place,
                $"the network is unstable: {node.Name} has load {traffic.Loads[i]:G4} ({traffic.Inflows[i]:G4} arrivals per unit "
                + $"of time, service for {traffic.Capacities[i]:G4}), so its queue grows without end; "
                + "speed it up or give it a capacity");
        }
    }

    public override CompiledModel Compile()
    {
        CompiledModel compiled = NetworkChain.Exists(this) ? NetworkChain.Of(this) : NetworkSimulator.ModelOf(this);
        return compiled with { Stations = AsStations() };
    }

    // Customers who are there from the start may lead to the event before anything has settled.
    public override double? SettlingTime(Observation observation) => Nodes.Any(node => node.Initial > 0) ? null : 0;

    public override IEnumerable<Expr> SuggestImportance(Expr @event) =>
        new NetworkImportance(this, @event).Suggestions();

    public override IEnumerable<string> Warnings(Observation observation, Expr? importance) =>
        NetworkWarnings.Of(this, observation, importance);

    /// <summary>The Jackson importance function, or null unless the event is a long queue at a single node.</summary>
    /// <param name="k">The correction factor, which multiplies the coefficients of the other nodes.</param>
    public Expr? JacksonImportance(Expr @event, double k)
    {
        int target = @event.VariableNames().ToArray() is [var name] ? IndexOf(name) : -1;
        if (target < 0 || @event.Evaluate(_ => 0) != 0)
            return null;

        // Three digits are all that matter, and keep the plan readable.
        double[] coefficients = Jackson.Coefficients(Traffic.Of(this), target);
        return Expr.Sum(coefficients.Select((c, i) => (i == target ? 1 : Math.Round(k * c, 3)) * new Variable(Nodes[i].Name)));
    }

    // In the order of simultaneous events: services from the last node to the first, and then arrivals.
    private Stations AsStations()
    {
        var places = Nodes.Index().ToDictionary(node => node.Item.Name, node => Nodes.Length - 1 - node.Index);
        return new([
            .. Nodes.Reverse().Select(node => new Station(node.Name, node.Service, [.. Routes(node)])
            {
                Initial = node.Initial,
                Servers = node.Servers,
                Capacity = node.Capacity ?? int.MaxValue,
            }),
            .. Nodes.Where(node => node.Arrivals is not null)
                .Select(node => new Station(null, node.Arrivals!, [(places[node.Name], 1)]) { Initial = 1, IsSource = true }),
        ]);

        IEnumerable<(int, double)> Routes(Node node) => node.Routes.Select(route => (To: places[route.To], route.Probability))
            .Append((To: -1, Probability: node.Leaves)).Where(route => route.Probability > 0);
    }
}
