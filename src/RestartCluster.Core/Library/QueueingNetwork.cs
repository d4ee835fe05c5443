using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Services;
using Measures = RestartCluster.Core.Measures;
using Services = RestartCluster.Core.Models.Services;

namespace RestartCluster;

/// <summary>
/// A network of queues. A question keeps the network as it was when it was asked. A method throws
/// <see cref="ArgumentException"/> if the node that it changes, or the class that it names, has not been added.
/// </summary>
public sealed class QueueingNetwork : SimulationModel
{
    /// <summary>As many servers as there are customers.</summary>
    public const int Unlimited = ServiceNode.Unlimited;

    private readonly List<ServiceNode> nodes = [];
    private readonly ImmutableArray<string> classes = [];

    /// <summary>One whose customers are all alike.</summary>
    public QueueingNetwork()
    {
    }

    /// <param name="classes">In falling priority. The variable <c>NODE.CLASS</c> counts each.</param>
    public QueueingNetwork(IEnumerable<string> classes) => this.classes = [.. classes];

    /// <param name="name">The variable that counts its customers, those in service included.</param>
    /// <param name="service">For every class that is not given its own.</param>
    /// <param name="arrivals">The law of the gaps between arrivals from outside, if there are any and they have no class.</param>
    /// <param name="capacity">The most customers that it holds. One who finds it full is lost.</param>
    /// <param name="initial">The customers at the start.</param>
    public QueueingNetwork Node(
        string name, Distribution service, Distribution? arrivals = null, int servers = 1, int? capacity = null, int initial = 0)
    {
        NodeWithoutService(name).Change(name, node => node with { Servers = servers, Capacity = capacity, Initial = initial });
        return arrivals is null ? Service(name, service) : Service(name, service).Arrivals(name, arrivals);
    }

    /// <summary>A node that passes its customers on at once, such as a load balancer.</summary>
    public QueueingNetwork NodeWithoutService(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        nodes.Add(new(name, Routing.None, [.. Enumerable.Repeat(new Treatment(null), Math.Max(1, classes.Length))]));
        return this;
    }

    /// <param name="class">Null for all.</param>
    public QueueingNetwork Service(string node, Distribution time, string? @class = null) =>
        Change(node, @class, treatment => treatment with { Service = time.Law });

    /// <param name="batch">The customers who arrive together.</param>
    public QueueingNetwork Arrivals(string node, Distribution gaps, string? @class = null, int batch = 1) =>
        Feed(node, @class, new Renewal(gaps.Law) { Batch = batch });

    /// <summary>A Poisson stream whose rate is <c>rates[i]</c> in mode i of a chain, which starts in its first.</summary>
    /// <param name="switching">The rates from mode to mode, row by row.</param>
    public QueueingNetwork ModulatedArrivals(
        string node, IEnumerable<double> rates, IEnumerable<IEnumerable<double>> switching, string? @class = null,
        int batch = 1) =>
        Feed(node, @class, new Modulated([.. rates], [.. switching.Select(row => row.ToImmutableArray())]) { Batch = batch });

    /// <summary>A customer who has waited so long without service leaves, and is lost.</summary>
    /// <param name="class">Null for all.</param>
    public QueueingNetwork Patience(string node, Distribution time, string? @class = null) =>
        Change(node, @class, treatment => treatment with { Patience = time.Law });

    public QueueingNetwork Discipline(string node, QueueDiscipline discipline) =>
        Change(node, own => own with { Discipline = (Services.Discipline)discipline });

    /// <summary>A customer from another node who finds this one full stays there, and holds its server.</summary>
    public QueueingNetwork BlockWhenFull(string node) => Change(node, own => own with { Blocks = true });

    /// <summary>Each server fails, busy or idle, and is repaired. An interrupted service resumes.</summary>
    public QueueingNetwork Breakdowns(string node, Distribution failure, Distribution repair) =>
        Change(node, own => own with { Breakdowns = new(failure.Law, repair.Law) });

    /// <summary>Sends served customers on. Those that no route takes leave the network.</summary>
    public QueueingNetwork Route(string from, string to, double probability = 1) =>
        Change(from, node => node with { Outlet = With(node.Outlet as Routing, to, probability) });

    /// <summary>Gives one class routes of its own, in place of the node's.</summary>
    public QueueingNetwork RouteClass(string @class, string from, string to, double probability = 1) =>
        Change(from, @class, treatment => treatment with { Route = With(treatment.Route, to, probability) });

    /// <summary>Sends served customers to some nodes in turn.</summary>
    public QueueingNetwork RoundRobin(string from, IEnumerable<string> to) =>
        Change(from, node => node with { Outlet = new RoundRobin([.. to]) });

    /// <summary>Sends each served customer to the node with the fewest, with ties at random.</summary>
    /// <param name="choices">How many of the nodes it looks at; by default all.</param>
    public QueueingNetwork ShortestQueue(string from, IReadOnlyCollection<string> to, int? choices = null) =>
        Change(from, node => node with { Outlet = new ShortestQueue([.. to], choices ?? to.Count) });

    /// <summary>Sends a copy of each served customer to each of some nodes.</summary>
    /// <param name="needs">How many must have been served before it goes on; by default all.</param>
    /// <param name="then">Where it goes; by default it leaves.</param>
    public QueueingNetwork Fork(string from, IReadOnlyCollection<string> to, int? needs = null, string? then = null) =>
        Change(from, node => node with { Outlet = new Fork([.. to], needs ?? to.Count, then) });

    /// <summary>The long-run share of a node's arrivals, lost ones included, that find the condition holding.</summary>
    public Question AtArrivals(string node, Condition condition) =>
        new(Describe(), new Measures.SteadyState(condition.Formula, node));

    /// <summary>The long-run share of a node's arrivals, or of all from outside, that find a node full or give up.</summary>
    public Question Loss(string? at = null, string? @class = null) => new(Describe(), new Measures.Loss(at, @class));

    /// <summary>The long-run share of the customers whose time at a node, or in the network, exceeds a time.</summary>
    /// <param name="onlyWaiting">Whether only the time before service begins counts.</param>
    /// <param name="curve">Whether the answer is to have the <see cref="Answer.Curve"/> for shorter times too.</param>
    public Question DelayExceeds(
        double time, string? at = null, string? @class = null, bool onlyWaiting = false, bool curve = false)
    {
        var delay = new Measures.Delay(time, onlyWaiting, at, @class);
        return new(Describe(), curve ? delay.WithCurve() : delay);
    }

    /// <summary>The time that a share of the delays exceeds, such as 1e-9.</summary>
    public Question DelayForTail(double tail, string? at = null, string? @class = null, bool onlyWaiting = false) =>
        new(Describe(), new Measures.DelayQuantile(tail, onlyWaiting, at, @class));

    internal override Model Describe() => new ServiceNetwork(classes, [.. nodes]).Simplest();

    private static Routing With(Routing? routing, string to, double probability) =>
        new((routing ?? Routing.None).Routes.Add(new(to, probability)));

    private QueueingNetwork Feed(string node, string? @class, Source source) => @class is null && classes.Length > 1
        ? throw new ArgumentException("Each arrival has a class, so name one.", nameof(@class))
        : Change(node, @class, treatment => treatment with { Arrivals = source });

    private QueueingNetwork Change(string name, string? @class, Func<Treatment, Treatment> change)
    {
        int only = @class is null ? -1 : classes.IndexOf(@class);
        return @class is not null && only < 0
            ? throw new ArgumentException($"The network has no class '{@class}'.", nameof(@class))
            : Change(name, node => node with
            {
                ByClass = [.. node.ByClass.Select((treatment, c) => only < 0 || c == only ? change(treatment) : treatment)],
            });
    }

    private QueueingNetwork Change(string from, Func<ServiceNode, ServiceNode> change)
    {
        int index = nodes.FindLastIndex(node => node.Name == from);
        if (index < 0)
            throw new ArgumentException($"Add the node '{from}' before its routes and other parts.", nameof(from));
        nodes[index] = change(nodes[index]);
        return this;
    }
}

/// <summary>The order in which a node serves its customers.</summary>
public enum QueueDiscipline
{
    FirstCome,

    /// <summary>A free server takes the earliest class.</summary>
    Priority,

    /// <summary>An earlier class also interrupts a later one, whose service resumes.</summary>
    Preemptive,

    /// <summary>All are served at once, none faster than by one server.</summary>
    ProcessorSharing,
}
