using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Validation;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.FaultTrees;

/// <summary>A checked tree with its nodes numbered: first the events, then each gate after its inputs. Threads share it.</summary>
internal sealed class TreeGraph
{
    private readonly Dictionary<string, int> numbers;

    public TreeGraph(FaultTreeModel tree)
    {
        BasicEvent[] events = [.. tree.Elements.OfType<BasicEvent>()];
        TreeElement[] nodes = [.. events, .. InOrder([.. tree.Elements.OfType<Gate>()])];
        numbers = nodes.Index().ToDictionary(node => node.Item.Name, node => node.Index);
        (Names, Gates, Top) = ([.. nodes.Select(node => node.Name)], [.. nodes.Select(node => node as Gate)], numbers[tree.Top]);
        Variables = Identifiers(Names);
        Inputs = [.. Gates.Select(gate => Numbers(gate?.Inputs ?? []))];
        Parents = Inverse(Inputs);
        Dependencies = [.. tree.Elements.OfType<Dependency>()];
        Links = [.. Dependencies.SelectMany((d, i) => Numbers(d.Dependents).Select(to => new Link(i, numbers[d.Trigger], to)))];
        var into = Links.ToLookup(link => link.Dependent);
        LinksInto = [.. Nodes.Select(node => into[node].ToArray())];
        Inspections = [.. tree.Elements.OfType<Inspection>().Select(
            inspection => new Inspected(new(inspection.Period, 1), EventsUnder(Numbers(inspection.Inputs), events.Length)))];
        Restrictions = [.. Nodes.Where(node => Gates[node]?.Restricts == true)];
        Spares = new(this);

        var restricted = EventsUnder(Restrictions, events.Length).ToHashSet();
        int[][] inspectors = Inverse([.. Inspections.Select(inspection => inspection.Events)]);
        bool[] renews = [.. Inspections.Select(inspection => inspection.Events.Any(e => events[e].DetectedAfter is not null))];
        Events = [.. events.Select((basic, e) =>
            new EventNode(basic, Spares.Dormancy(e, basic), [.. inspectors[e].Where(i => renews[i])], restricted.Contains(e)))];
        Crew = tree.Repairers < events.Count(basic => basic.Repair is not null) ? tree.Repairers : null;
        HasRenewal = Events.Any(node => node.IsRenewable);
        MayRecover = Marked(Nodes.Where(e => e < events.Length && Events[e].IsRenewable), Affected);
        IsCircular = [.. Links.Select(link => HasRenewal && Marked([link.Dependent], Affected)[link.Trigger])];
    }

    public int Top { get; }

    public string[] Names { get; }

    /// <summary>The names as expressions can hold them.</summary>
    public string[] Variables { get; }

    public IEnumerable<int> Nodes => Enumerable.Range(0, Names.Length);

    public EventNode[] Events { get; }

    /// <summary>By node; null for an event.</summary>
    public Gate?[] Gates { get; }

    public int[][] Inputs { get; }

    public int[][] Parents { get; }

    public Dependency[] Dependencies { get; }

    /// <summary>In the order in which they fire.</summary>
    public Link[] Links { get; }

    public Link[][] LinksInto { get; }

    /// <summary>By link, in a tree with renewals: whether its dependent can keep its trigger failed.</summary>
    public bool[] IsCircular { get; }

    public Inspected[] Inspections { get; }

    /// <summary>The sequence and mutex gates.</summary>
    public int[] Restrictions { get; }

    public SpareModules Spares { get; }

    /// <summary>The repairers, if they are too few for all.</summary>
    public int? Crew { get; }

    public bool HasRenewal { get; }

    /// <summary>By node: whether a renewal can undo its failure.</summary>
    public bool[] MayRecover { get; }

    public Expr Failed(int node) => new Variable(Variables[node]) > 0;

    /// <summary>The node that a condition says is failed, if it says just that.</summary>
    public int? NodeOf(Expr condition) =>
        condition.VariableNames().ToArray() is [var name] && Array.IndexOf(Variables, name) is >= 0 and var node
        && (condition.Evaluate(_ => 0), condition.Evaluate(_ => 1)) is (0, not 0) ? node : null;

    public int[] EventsUnder(params int[] nodes) => EventsUnder(nodes, Events.Length);

    /// <summary>The inputs of a node, and its triggers.</summary>
    public IEnumerable<int> Causes(int node) => Inputs[node].Concat(LinksInto[node].Select(link => link.Trigger));

    /// <summary>By node: whether some of these lead to it, in any number of steps.</summary>
    public bool[] Marked(IEnumerable<int> from, Func<int, IEnumerable<int>> next)
    {
        bool[] marked = new bool[Names.Length];
        for (var open = new Stack<int>(from); open.TryPop(out int node);)
        {
            if (marked[node])
                continue;
            marked[node] = true;
            foreach (int other in next(node))
                open.Push(other);
        }

        return marked;
    }

    // A spare gate also feels what frees the spares that it shares.
    private IEnumerable<int> Affected(int node) => Parents[node]
        .Concat(Links.Where(link => link.Trigger == node).Select(link => link.Dependent))
        .Concat(Gates[node]?.IsSpare == true ? Inputs[node].SelectMany(input => Spares.Claimants[input]) : []);

    private int[] EventsUnder(int[] nodes, int count) =>
        Marked(nodes, node => Inputs[node]) is var marked ? [.. Enumerable.Range(0, count).Where(e => marked[e])] : [];

    private int[] Numbers(ImmutableArray<string> names) => [.. names.Select(name => numbers[name])];

    private int[][] Inverse(int[][] lists) =>
        lists.SelectMany((list, owner) => list.Select(item => (item, owner))).ToLookup(p => p.item, p => p.owner) is var owners
            ? [.. Nodes.Select(node => owners[node].ToArray())]
            : [];

    private static string[] Identifiers(string[] names)
    {
        var taken = names.Where(name => Plain(name) == name).ToHashSet();
        return [.. names.Select(name => Plain(name) == name ? name
            : Enumerable.Range(1, names.Length + 1).Select(i => i == 1 ? Plain(name) : $"{Plain(name)}_{i}").First(taken.Add))];

        static string Plain(string name) => (name is [var first, ..] && !char.IsDigit(first) && !bool.TryParse(name, out _) ? "" : "_")
            + string.Concat(name.Select(c => char.IsLetterOrDigit(c) ? c : '_'));
    }

    // Kahn's algorithm. Gates that are ready together keep the order of the file.
    private static List<Gate> InOrder(Gate[] gates)
    {
        var places = gates.Index().ToDictionary(gate => gate.Item.Name, gate => gate.Index);
        var users = gates.Index().SelectMany(gate => gate.Item.Inputs.Select(input => (input, gate.Index)))
            .ToLookup(use => use.input, use => use.Index);
        int[] waiting = [.. gates.Select(gate => gate.Inputs.Count(places.ContainsKey))];
        var ready = new PriorityQueue<int, int>(Enumerable.Range(0, gates.Length).Where(i => waiting[i] == 0).Select(i => (i, i)));
        List<Gate> order = [];
        while (ready.TryDequeue(out int next, out _))
        {
            order.Add(gates[next]);
            ready.EnqueueRange(users[gates[next].Name].Where(user => --waiting[user] == 0).Select(user => (user, user)));
        }

        if (order.Count == gates.Length)
            return order;
        List<string> way = [];
        string name = gates[Array.FindIndex(waiting, count => count > 0)].Name;
        for (HashSet<string> seen = []; seen.Add(name);)
        {
            way.Add(name);
            name = gates[places[name]].Inputs.First(input => places.TryGetValue(input, out int place) && waiting[place] > 0);
        }

        string cycle = string.Join(" -> ", way.Skip(way.IndexOf(name)).Take(20));
        throw new InvalidExperimentException(gates[places[name]].Place, $"the gates form a cycle: {cycle} -> {name}");
    }
}

/// <summary>One dependent of a dependency.</summary>
internal readonly record struct Link(int Dependency, int Trigger, int Dependent);

internal sealed record Inspected(ClockBank Period, int[] Events);

/// <summary>A basic event with what the rest of the tree means for it.</summary>
internal sealed class EventNode
{
    /// <param name="inspections">Those that can renew it.</param>
    public EventNode(BasicEvent basic, double dormancy, int[] inspections, bool isRestricted)
    {
        Require(
            !isRestricted || basic.Probability == 0, basic.Place,
            $"'{basic.Name}' may be failed from the start, which a seq or mutex cannot forbid");
        (Source, Dormancy, Inspections, IsRestricted) = (basic, dormancy, inspections, isRestricted);
        Repair = basic.Repair is null ? null : new(basic.Repair, 1);
        int count = inspections.Length > 0 || isRestricted ? basic.PhaseCount : 1;
        Stages = basic.Life is null ? []
            : [.. Enumerable.Repeat(new ClockBank(count == 1 ? basic.Life : new Exponential(count / basic.Life.Mean), 1), count)];
        DetectedAfter = inspections.Length > 0 ? basic.DetectedAfter : null;
    }

    public BasicEvent Source { get; }

    /// <summary>Its life. An Erlang life is cut into its phases only where inspections or restrictions tell them apart.</summary>
    public ClockBank[] Stages { get; }

    public ClockBank? Repair { get; }

    /// <summary>1 if it is never an unclaimed spare.</summary>
    public double Dormancy { get; }

    public int[] Inspections { get; }

    /// <summary>The stages after which those find it.</summary>
    public int? DetectedAfter { get; }

    /// <summary>Whether it lies under a sequence or mutex gate.</summary>
    public bool IsRestricted { get; }

    public bool MayFail => Stages.Length > 0 || Source.Probability > 0;

    public bool IsRenewable => MayFail && (Repair is not null || Inspections.Length > 0);
}
