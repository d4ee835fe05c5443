namespace RestartCluster.Core.Models.Services;

/// <summary>Which nodes of a network lead to which, by their places in its list.</summary>
internal sealed class Topology
{
    private readonly ImmutableArray<ServiceNode> nodes;
    private readonly Dictionary<string, int> places;
    private readonly bool[][] visits, copies;
    private readonly bool anyBlocks;

    public Topology(ImmutableArray<ServiceNode> nodes)
    {
        (this.nodes, places) = (nodes, nodes.Index().ToDictionary(node => node.Item.Name, node => node.Index));
        anyBlocks = nodes.Any(node => node.Blocks);
        visits = [.. Classes.Select(c => Reached(All.Where(i => Starts(i, c)), i => Next(i, c)))];
        copies = [.. Classes.Select(c => Reached(Visited(c).SelectMany(i => CopiesOf(i, c)), _ => []))];
    }

    public IEnumerable<int> All => Enumerable.Range(0, nodes.Length);

    public IEnumerable<int> Classes => Enumerable.Range(0, nodes[0].ByClass.Length);

    public int this[string name] => places[name];

    /// <summary>Whether customers of a class come to a node themselves, and not as copies.</summary>
    public bool Visits(int node, int @class) => visits[@class][node];

    public bool GetsCopies(int node, int @class) => copies[@class][node];

    public bool GetsCopies(int node) => Classes.Any(c => GetsCopies(node, c));

    public bool Comes(int node, int @class) => Visits(node, @class) || GetsCopies(node, @class);

    public IEnumerable<int> Next(int node, int @class) => nodes[node].OutletOf(@class).Onward.Select(route => places[route.To]);

    public IEnumerable<int> CopiesOf(int node, int @class) => nodes[node].OutletOf(@class).Copies.Select(name => places[name]);

    /// <summary>The nodes that a customer or its copies can come to after it has left one.</summary>
    public bool[] After(int node, int @class)
    {
        bool[] visited = Reached(Next(node, @class), i => Next(i, @class));
        return Reached(All.Where(i => visited[i]).Append(node).SelectMany(i => CopiesOf(i, @class)), _ => [])
            .Zip(visited, (copied, itself) => copied || itself).ToArray();
    }

    /// <summary>The nodes at which a customer who leaves a server can be blocked. It may be the server of a copy.</summary>
    public IEnumerable<int> Blockers(int node)
    {
        var leaving =
            from c in nodes[node].ServedClasses
            from i in Visited(c)
            where CopiesOf(i, c).Any() ? CopiesOf(i, c).Contains(node) : i == node
            select Servers(i, c);
        return anyBlocks ? leaving.SelectMany(to => to).Distinct().Where(to => to != node && nodes[to].Blocks) : [];
    }

    public bool[] Reached(IEnumerable<int> first, Func<int, IEnumerable<int>> next)
    {
        var reached = new bool[nodes.Length];
        for (var open = new Stack<int>(first); open.TryPop(out int node);)
        {
            foreach (int to in reached[node] ? [] : next(node))
                open.Push(to);
            reached[node] = true;
        }

        return reached;
    }

    private bool Starts(int node, int @class) => nodes[node].ByClass[@class].Arrivals is not null
        || (nodes[node].Initial > 0 && nodes[node].ServedClasses.FirstOrDefault() == @class);

    private IEnumerable<int> Visited(int @class) => All.Where(i => visits[@class][i]);

    // The next nodes that serve, through any that only pass customers on.
    private IEnumerable<int> Servers(int from, int @class)
    {
        bool[] reached = Reached(Next(from, @class), i => nodes[i].Serves || CopiesOf(i, @class).Any() ? [] : Next(i, @class));
        return All.Where(i => reached[i] && nodes[i].Serves);
    }
}
