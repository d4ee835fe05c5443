using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>The <see cref="Tagging"/> of the simulator. A customer who is lost is taken back from those who count.</summary>
internal sealed class DelayWatcher(Trial trial, Watch watch) : Watcher(trial)
{
    private const int Counted = 0, Finished = 1;

    private readonly Tagging tagging = watch.Tagging!;
    private readonly int? watched = watch.At is null ? null : trial.Network.Topology[watch.At];
    private readonly int parity = trial.PlaceOf(Tagging.Parity), later = trial.PlaceOf(Tagging.Later);
    private readonly int node = trial.PlaceOf(Tagging.Node), place = trial.PlaceOf(Tagging.Place);
    private readonly int @class = trial.PlaceOf(Tagging.Class), served = trial.PlaceOf(Tagging.Served);
    private readonly int[] copies = [.. trial.Network.Nodes.Select(any => trial.PlaceOf(Tagging.CopyAt(any)))];
    private readonly (Line Line, int Node, bool Waits)[] lines = [.. trial.Nodes.OfType<Station>().SelectMany(LinesOf)];
    private readonly int[] copyVariables =
        [.. trial.Network.Nodes.Select(any => trial.PlaceOf(Tagging.CopyAt(any))).Where(variable => variable >= 0)];
    private readonly int[] ahead =
        [.. trial.Network.Classes.Select((_, c) => trial.PlaceOf(trial.Network.Variables.Ahead(c))).Where(any => any >= 0)];
    private double parityBefore;

    public override ImmutableArray<(string Place, Expr Finding)> Counters =>
        [(Watch.Counted, Expr.True), (Watch.Finished, Expr.True)];

    public override void BeforeStep() => (Counts[Counted], Counts[Finished], parityBefore) = (0, 0, Trial.Shown[parity]);

    public override void AfterStep()
    {
        var shown = Trial.Shown;
        if (parityBefore == 0 && shown[parity] == 0)
            return;
        shown[node] = shown[place] = 0;
        if (served >= 0)
            shown[served] = 0;
        foreach (int copy in copyVariables)
            shown[copy] = 0;
        foreach (int count in ahead)
            shown[count] = 0;
        foreach (var (line, at, waits) in lines)
        {
            if (line.Tagged < 0)
                continue;
            var (note, position) = (line[line.Tagged].Note, waits ? line.Tagged + 2 : 1);
            if (at >= 0 && note != 0 && watched is null)
            {
                shown[copies[at]] = position;
                continue;
            }

            (shown[node], shown[place]) = (1 + (at < 0 ? note : at), position);
            if (served >= 0 && !waits && line.Size >= 2)
                shown[served] = line.Age(line.Tagged);
            if (waits && ahead.Length > 0)
                CountAhead(line, ((Station)Trial.Nodes[at]).Queue);
        }
    }

    public override Customer ComesFromOutside(Customer customer) => watched is null ? Offer(customer) : customer;

    public override Customer Moves(Customer customer) => watched is null ? customer : Finish(customer);

    public override Customer Enters(int node, Customer customer) => node == watched ? Offer(customer) : customer;

    // A wait must earn as it ends, while the trial is still at the levels that it has climbed.
    public override Customer Begins(int node, Customer customer) =>
        tagging.CountsOnlyWaiting && (node == watched || (watched is null && customer.IsTagged && IsLast(node, customer)))
            ? Finish(customer)
            : customer;

    public override Customer IsLostAt(int node, Customer customer, bool wasAdmitted) =>
        node == watched && wasAdmitted ? TakeBack(customer) : customer;

    public override void IsLost(Customer customer)
    {
        if (watched is null)
            TakeBack(customer);
    }

    public override void Leaves(Customer customer) => Finish(customer);

    // The note of a blocked customer says where it is.
    private static IEnumerable<(Line, int, bool)> LinesOf(Station station) =>
    [
        .. station.Queue.Waiting.Select(line => (line, station.Index, true)),
        .. station.Queue.Serving.Concat(station.Queue.Interrupted).Select(line => (line, station.Index, false)),
        .. station.Blocked is { } blocked ? [(blocked, -1, false)] : Array.Empty<(Line, int, bool)>(),
    ];

    private bool IsLast(int node, Customer customer) => customer.Note == 0
        && Trial.Network.Nodes[node].OutletOf(customer.Class) is Routing { Routes.IsEmpty: true };

    private void CountAhead(Line waiting, Queue queue)
    {
        for (int before = 0; before < waiting.Tagged; before++)
            Trial.Shown[ahead[waiting[before].Class]]++;
        foreach (var line in queue.Serving)
            Trial.Shown[ahead[line.Count > 0 ? line[0].Class : 0]] += line.Count;
    }

    private Customer Offer(Customer customer)
    {
        if (!watch.Covers(customer.Class))
            return customer;
        Counts[Counted]++;
        if (Trial.Random.Uniform() >= tagging.Chance)
        {
            Trial.Shown[later] += Trial.Shown[parity] > 0 ? 1 : 0;
            return customer;
        }

        Restart(parityBefore == 1 ? 2 : 1, customer.Class);
        return customer.Tagged(true);
    }

    // One that was tagged in this very step has no delay.
    private Customer Finish(Customer customer)
    {
        if (customer.IsTagged && Trial.Shown[parity] == parityBefore)
            Counts[Finished] = Ieee.Exp(tagging.LogGrowth * Trial.Shown[later]) / tagging.Chance;
        return Drop(customer);
    }

    private Customer TakeBack(Customer customer)
    {
        Counts[Counted] -= watch.Covers(customer.Class) ? 1 : 0;
        return Drop(customer);
    }

    private Customer Drop(Customer customer)
    {
        if (customer.IsTagged)
            Restart(0, 0);
        return customer.Tagged(false);
    }

    private void Restart(int newParity, int newClass)
    {
        Untag();
        (Trial.Shown[parity], Trial.Shown[later]) = (newParity, 0);
        if (@class >= 0)
            Trial.Shown[@class] = newClass;
    }
}
