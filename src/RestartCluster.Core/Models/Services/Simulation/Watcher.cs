using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>
/// Is told what happens to each customer, and counts what the measure needs of it. This one counts nothing. Where a method
/// returns the customer, it may have tagged or untagged it.
/// </summary>
internal class Watcher(Trial trial)
{
    /// <summary>What <see cref="Counts"/> holds: a place, and the condition that arrivals find there.</summary>
    public virtual ImmutableArray<(string Place, Expr Finding)> Counters => [];

    /// <summary>For the present step.</summary>
    public double[] Counts { get; set; } = [];

    protected Trial Trial => trial;

    public static Watcher Of(Trial trial, Observation observation, string[] names) =>
        trial.Network.Watch is { } watch ? watch.Tagging is null ? new LossWatcher(trial, watch) : new DelayWatcher(trial, watch)
        : observation.AtArrivals is { } place
            ? new ArrivalWatcher(trial, place, [observation.Event, .. observation.Others], names)
        : new Watcher(trial);

    public virtual void BeforeStep() => Array.Clear(Counts);

    public virtual void AfterStep()
    {
    }

    public virtual Customer ComesFromOutside(Customer customer) => customer;

    /// <summary>It comes to a node, and may yet be blocked or lost.</summary>
    public virtual void Arrives(int node, Customer customer)
    {
    }

    /// <summary>It has left its last node for good, if it had one.</summary>
    public virtual Customer Moves(Customer customer) => customer;

    public virtual Customer Enters(int node, Customer customer) => customer;

    /// <summary>Its service at a node begins.</summary>
    public virtual Customer Begins(int node, Customer customer) => customer;

    /// <summary>It or its copy has found a node full, or has given up there.</summary>
    public virtual Customer IsLostAt(int node, Customer customer, bool wasAdmitted) => customer;

    /// <summary>It leaves the network without all its service.</summary>
    public virtual void IsLost(Customer customer)
    {
    }

    public virtual void Leaves(Customer customer)
    {
    }

    public int TaggedCopies()
    {
        int copies = 0;
        foreach (var line in trial.Store.Lines)
            copies += line.Tagged >= 0 ? 1 : 0;
        return copies;
    }

    /// <summary>No customer that stands in a line is tagged any longer.</summary>
    public void Untag()
    {
        foreach (var line in trial.Store.Lines)
            line.Tagged = -1;
    }
}

/// <summary>Counts the arrivals at a node, and those that find each of some conditions.</summary>
internal sealed class ArrivalWatcher(Trial trial, string place, Expr[] events, string[] names) : Watcher(trial)
{
    private readonly int watched = trial.Network.Topology[place];
    private readonly Formula[] findings = [.. events.Select(finding => finding.Compile(names))];

    public override ImmutableArray<(string Place, Expr Finding)> Counters =>
        [.. events.Append(Expr.True).Select(e => (place, e))];

    public override void Arrives(int node, Customer customer)
    {
        for (int i = 0; node == watched && i <= findings.Length; i++)
            Counts[i] += i == findings.Length ? 1 : findings[i](Trial.Shown);
    }
}

internal sealed class LossWatcher(Trial trial, Watch watch) : Watcher(trial)
{
    private const int Counted = 0, Lost = 1;

    private readonly int? watched = watch.At is null ? null : trial.Network.Topology[watch.At];

    public override ImmutableArray<(string Place, Expr Finding)> Counters =>
        [(Watch.Counted, Expr.True), (Watch.Lost, Expr.True)];

    public override Customer ComesFromOutside(Customer customer) => Count(Counted, null, customer);

    public override void Arrives(int node, Customer customer) => Count(Counted, node, customer);

    public override Customer IsLostAt(int node, Customer customer, bool wasAdmitted) => Count(Lost, node, customer);

    public override void IsLost(Customer customer) => Count(Lost, null, customer);

    private Customer Count(int what, int? node, Customer customer)
    {
        Counts[what] += node == watched && watch.Covers(customer.Class) ? 1 : 0;
        return customer;
    }
}
