using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Models.Services.Decay;
using RestartCluster.Core.Models.Services.Simulation;

namespace RestartCluster.Core.Models.Services;

/// <summary>A queueing network whose nodes have more parts than those of a plain <see cref="Network"/>.</summary>
/// <param name="Classes">In falling priority; none if all customers are alike.</param>
internal sealed record ServiceNetwork(ImmutableArray<string> Classes, ImmutableArray<ServiceNode> Nodes) : Model
{
    private static readonly ConditionalWeakTable<ServiceNetwork, Topology> Topologies = [];
    private static readonly ConditionalWeakTable<ServiceNetwork, CompiledModel> Compiled = [];
    private static readonly ConditionalWeakTable<ServiceNetwork, ServiceDecay> Decays = [];

    public Watch? Watch { get; init; }

    public Topology Topology => Topologies.GetValue(this, network => new(network.Nodes));

    public ServiceDecay Decay => Decays.GetValue(this, network => new(network));

    public ServiceVariables Variables => new(this);

    public IEnumerable<(int Node, int Class, Source Source)> Sources =>
        from node in Nodes.Index()
        from treatment in node.Item.ByClass.Index()
        where treatment.Item.Arrivals is not null
        select (node.Index, treatment.Index, treatment.Item.Arrivals!);

    public IEnumerable<Law> Laws => Nodes
        .SelectMany(node => node.ByClass.SelectMany(c => new[] { c.Service, c.Patience, (c.Arrivals as Renewal)?.Gaps })
            .Concat([node.Breakdowns?.Failure, node.Breakdowns?.Repair]))
        .OfType<Law>();

    /// <summary>Whether a watched customer can be lost after it has begun to count.</summary>
    public bool LosesWatched => Watch!.At is { } at ? Nodes[Topology[at]].HasPatience : Nodes.Any(node => node.MayLose);

    /// <summary>Null for a model that is no network.</summary>
    public static ServiceNetwork? Of(Model model) => model is not Network plain ? model as ServiceNetwork : new([], [
        .. plain.Nodes.Select(node => new ServiceNode(
            node.Name, new Routing(node.Routes), [new(node.Service, node.Arrivals is null ? null : new Renewal(node.Arrivals))])
        {
            Servers = node.Servers,
            Capacity = node.Capacity,
            Initial = node.Initial,
        })]);

    /// <summary>The plain network if no node has a further part, since more methods suit that and it runs faster.</summary>
    public Model Simplest()
    {
        bool isPlain = Classes.IsEmpty && Watch is null && !Laws.Any(law => law.HasAtoms) && Nodes.All(node => node is
        {
            Outlet: Routing, Servers: not ServiceNode.Unlimited, Blocks: false, Breakdowns: null,
            Discipline: not Discipline.ProcessorSharing,
            ByClass: [{ Service: not null, Patience: null, Arrivals: null or Renewal { Batch: 1 } }],
        });
        return !isPlain ? this : new Network([.. Nodes.Select(node => new Node(node.Name, node.ByClass[0].Service!)
        {
            Arrivals = (node.ByClass[0].Arrivals as Renewal)?.Gaps,
            Servers = node.Servers,
            Capacity = node.Capacity,
            Routes = ((Routing)node.Outlet).Routes,
            Initial = node.Initial,
        })]);
    }

    /// <summary>A node and those whose queues a load balancer keeps level with its own.</summary>
    public int[] Group(int node) => Nodes.Select(any => any.Outlet).OfType<ShortestQueue>()
        .FirstOrDefault(balancer => balancer.Choices > 1 && balancer.To.Contains(Nodes[node].Name)) is { } found
        ? [.. found.To.Select(name => Topology[name])]
        : [node];

    public override void Validate() => ServiceChecks.Validate(this);

    public override void RequireSteadyState() => ServiceTraffic.RequireStable(this);

    public override CompiledModel Compile() => Compiled.GetValue(
        this, network => ServiceChain.Exists(network) ? ServiceChain.Of(network) : ServiceSimulator.ModelOf(network));

    // Modes and breakdowns may change so seldom that a path seems to have settled before it has seen any.
    public override double? SettlingTime(Observation observation) => Nodes.Any(node => node.Initial > 0) ? null : Nodes
        .Select(node => node.Breakdowns is var (failure, repair) ? failure.IsMemoryless ? repair.Mean : 3 * failure.Mean : 0)
        .Concat(Sources.Select(stream => stream.Source).OfType<Modulated>().Select(stream => stream.Memory))
        .Max();

    public override IEnumerable<Expr> SuggestImportance(Expr @event) => Watch?.Tagging is null
        ? new QueueImportance(this).Suggestions(@event)
        : new DelayImportance(this).Suggestions(@event);

    public override IEnumerable<string> Warnings(Observation observation, Expr? importance) =>
        ServiceWarnings.Of(this, observation, importance);
}
