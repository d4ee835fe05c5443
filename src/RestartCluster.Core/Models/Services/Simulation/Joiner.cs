namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>
/// Forks customers and joins their copies. A copy's note names its fork and, where it matters which copies belong together,
/// a number under which the customer waits for them.
/// </summary>
internal sealed class Joiner : Router
{
    private const int NodeBits = 10, NumberBits = 14, CountBits = 8;

    private readonly Fork fork;
    private readonly int index;
    private readonly int[] to;
    private readonly int? then;

    /// <summary>Each one's note holds its number, and how many of its copies have been served and lost.</summary>
    private readonly Line? open;

    public Joiner(Trial trial, int index, Fork fork) : base(trial)
    {
        var ways = trial.Network.Topology;
        (this.fork, this.index, to) = (fork, index, [.. fork.To.Select(name => ways[name])]);
        then = fork.Then is null ? null : ways[fork.Then];
        open = IsNumbered(trial.Network, fork) ? trial.Store.Add(null, []) : null;
    }

    public static bool IsNumbered(ServiceNetwork network, Fork fork) =>
        fork.Then is not null || fork.To.Any(name => network.Nodes[network.Topology[name]].MayLose);

    /// <summary>The note that all the customers of a node have, or null if they differ.</summary>
    public static int? NoteOfAll(ServiceNetwork network, int node)
    {
        var ways = network.Topology;
        int[] forks = [.. ways.All.Where(i => network.Nodes[i].Outlet.Copies.Contains(network.Nodes[node].Name))];
        return forks is [] ? 0
            : forks is [int only] && !IsNumbered(network, (Fork)network.Nodes[only].Outlet)
                && !ways.Classes.Any(c => ways.Visits(node, c)) ? 1 + only
            : null;
    }

    public static Joiner Of(Trial trial, Customer copy) =>
        (Joiner)trial.Nodes[(copy.Note & ((1 << NodeBits) - 1)) - 1].Routers[copy.Class];

    public override void Send(Customer customer, Station? origin)
    {
        customer = Trial.Watcher.Moves(customer);
        int number = open is { Count: > 0 } ? NumberOf(open[open.Count - 1]) : 0;
        while (open is not null && Find(number) >= 0)
            number = (number + 1) % (1 << NumberBits);
        open?.Add(customer.Noted(number));
        foreach (int node in to)
        {
            // A copy that is lost at once may have settled the matter already.
            bool isTagged = open is null ? customer.IsTagged : open.Tagged == Find(number);
            Trial.Nodes[node].Receive(customer.Noted(1 + index + (number << NodeBits)).Tagged(isTagged), null);
        }
    }

    /// <summary>A copy has been served or lost.</summary>
    public void End(Customer copy, bool isServed, Station? origin)
    {
        if (open is null)
        {
            if (copy.IsTagged && Trial.Watcher.TaggedCopies() < fork.Critical)
                Trial.Watcher.Leaves(copy);
            return;
        }

        int place = Find(copy.Note >> NodeBits);
        var customer = open[place];
        customer = customer.Noted(customer.Note + (1 << (isServed ? NumberBits : NumberBits + CountBits)));
        var (served, lost) = ((customer.Note >> NumberBits) & ((1 << CountBits) - 1), customer.Note >> (NumberBits + CountBits));
        open[place] = customer;
        if (served + lost == to.Length)
            open.Take(place);
        if (isServed ? served != fork.Needs : lost != fork.Critical)
            return;
        if (customer.IsTagged)
            Trial.Watcher.Untag();
        customer = customer.Noted(0);
        if (!isServed)
            Trial.Watcher.IsLost(customer);
        else if (then is { } next)
            Trial.Nodes[next].Receive(customer, origin);
        else
            Trial.Watcher.Leaves(customer);
    }

    private static int NumberOf(Customer waiting) => waiting.Note & ((1 << NumberBits) - 1);

    private int Find(int number)
    {
        for (int place = 0; place < open!.Count; place++)
        {
            if (NumberOf(open[place]) == number)
                return place;
        }

        return -1;
    }
}
