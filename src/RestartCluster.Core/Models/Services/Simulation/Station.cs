namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>A node that serves: who gets in, and what becomes of those who leave. Its <see cref="Queue"/> orders them.</summary>
internal sealed class Station : Inlet
{
    private readonly Trial trial;
    private readonly ServiceNode node;
    private readonly int[] classCounts;
    private readonly int blockedCount, capacity;

    /// <summary>Customers at other stations who wait for room here. Each one's note is its station.</summary>
    private readonly Line? blocked;

    public Station(Trial trial, int index) : base(trial, index)
    {
        (this.trial, node) = (trial, trial.Network.Nodes[index]);
        var (network, ways) = (trial.Network, trial.Network.Topology);
        classCounts = [.. network.Classes.Select((_, c) => trial.PlaceOf(network.Variables.Of(node, c)))];
        (blockedCount, capacity) = (trial.PlaceOf(node.Blocked), node.Capacity ?? int.MaxValue);
        Queue = new(trial, index, Served, GaveUp);
        int[] origins = [.. ways.All.Where(from => node.Blocks && ways.Blockers(from).Contains(index))];
        blocked = origins.Length == 0
            ? null
            : trial.Store.Add(origins is [int only] && classCounts is [] ? new(0, only) : null, []);
    }

    public Queue Queue { get; }

    public Line? Blocked => blocked;

    public override void Receive(Customer customer, Station? origin)
    {
        trial.Watcher.Arrives(Index, customer);
        if (trial.Shown[Index] < capacity)
        {
            Admit(customer);
        }
        else if (blocked is not null && origin is not null)
        {
            origin.Hold(customer, 1);
            blocked.Add(customer.Noted(origin.Index));
        }
        else
        {
            Lose(trial.Watcher.Moves(customer), wasAdmitted: false);
        }
    }

    /// <summary>Takes the customers that a new trial's variables count.</summary>
    public void Start()
    {
        foreach (int c in node.ServedClasses)
        {
            for (int left = (int)trial.Shown[classCounts is [] ? Index : classCounts[c]]; left > 0; left--)
                Queue.Add(new(c, 0));
        }
    }

    private void Admit(Customer customer)
    {
        Count(customer, 1);
        Queue.Add(trial.Watcher.Enters(Index, trial.Watcher.Moves(customer)));
    }

    private void Served(Customer customer)
    {
        Count(customer, -1);
        if (customer.Note == 0)
            Routers[customer.Class].Send(customer, this);
        else
            Joiner.Of(trial, customer).End(trial.Watcher.Moves(customer), isServed: true, this);
        Refill();
    }

    private void GaveUp(Customer customer)
    {
        Count(customer, -1);
        Lose(customer, wasAdmitted: true);
        Refill();
    }

    private void Lose(Customer customer, bool wasAdmitted)
    {
        customer = trial.Watcher.IsLostAt(Index, customer, wasAdmitted);
        if (customer.Note == 0)
            trial.Watcher.IsLost(customer);
        else
            Joiner.Of(trial, customer).End(customer, isServed: false, null);
    }

    // A place that has come free goes to the customer who has been blocked longest, which frees a server and a place in turn.
    private void Refill()
    {
        Queue.Assign();
        while (blocked is { Count: > 0 } && trial.Shown[Index] < capacity)
        {
            var customer = blocked.Take(0);
            var origin = (Station)trial.Nodes[customer.Note];
            origin.Hold(customer, -1);
            Admit(customer.Noted(0));
            origin.Refill();
        }
    }

    private void Hold(Customer customer, int change)
    {
        Count(customer, change);
        trial.Shown[blockedCount] += change;
    }

    private void Count(Customer customer, int change)
    {
        trial.Shown[Index] += change;
        if (classCounts.Length > 0)
            trial.Shown[classCounts[customer.Class]] += change;
    }
}
