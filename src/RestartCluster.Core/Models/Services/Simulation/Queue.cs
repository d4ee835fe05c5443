using System.Runtime.CompilerServices;
using RestartCluster.Core.Models.General;

namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>The customers of a station under its discipline: waiting, in service, or interrupted.</summary>
internal sealed class Queue
{
    private readonly Trial trial;
    private readonly int index, servers, blockedCount, downCount;
    private readonly bool shares, preempts;

    // By class; null for a class that is not served. Under first-come all classes share one waiting line.
    private readonly Line?[] waitingByClass, servingByClass, interruptedByClass;

    /// <param name="served">Takes a customer whose service has ended, and must then call <see cref="Assign"/>.</param>
    public Queue(Trial trial, int index, Action<Customer> served, Action<Customer> gaveUp)
    {
        var node = trial.Network.Nodes[index];
        (this.trial, this.index, servers) = (trial, index, node.Servers);
        (blockedCount, downCount) = (trial.PlaceOf(node.Blocked), trial.PlaceOf(node.Down));
        int[] classes = [.. node.ServedClasses];
        (shares, preempts) = (!node.HasQueue, node.Discipline == Discipline.Preemptive && classes.Length > 1);
        int? note = Joiner.NoteOfAll(trial.Network, index);
        ClockBank?[] patience = [.. node.ByClass.Select(treatment => Trial.ClockOf(treatment.Patience))];
        var common = shares || classes.Length == 1 || node.Discipline != Discipline.FirstCome
            ? null
            : trial.Store.Add(null, patience);
        waitingByClass = ByClass(!shares, c => common ?? trial.Store.Add(Usual(c), [patience[c]]));
        servingByClass = ByClass(true, c => trial.Store.Add(Usual(c), [Trial.ClockOf(node.ByClass[c].Service)]));
        interruptedByClass = ByClass(
            !shares && (preempts || node.Breakdowns is not null), c => trial.Store.Add(Usual(c), [], servingByClass[c]!.IsTimed));
        (Waiting, Serving) = ([.. waitingByClass.OfType<Line>().Distinct()], [.. servingByClass.OfType<Line>()]);
        Interrupted = [.. interruptedByClass.OfType<Line>()];
        Array.ForEach(Waiting, line => line.Expire = place => gaveUp(line.Take(place)));
        Array.ForEach(Serving, line => line.Expire = place => served(line.Take(place)));

        Customer? Usual(int c) => note is { } all ? new(c, all) : null;

        Line?[] ByClass(bool exist, Func<int, Line> create) =>
            [.. node.ByClass.Select((_, c) => exist && classes.Contains(c) ? create(c) : null)];
    }

    // Each in falling priority.
    public Line[] Waiting { get; }

    public Line[] Serving { get; }

    public Line[] Interrupted { get; }

    private int Up => servers - (downCount < 0 ? 0 : (int)trial.Shown[downCount]);

    private int Free => Up - (blockedCount < 0 ? 0 : (int)trial.Shown[blockedCount]);

    private int Busy
    {
        get
        {
            int busy = 0;
            foreach (var line in Serving)
                busy += line.Count;
            return busy;
        }
    }

    public void Add(Customer customer)
    {
        if (shares)
        {
            Begin(customer);
            return;
        }

        waitingByClass[customer.Class]!.Add(customer);
        if (preempts && Busy >= Free && LastServing() is { } last && last[0].Class > customer.Class)
            Interrupt(last, last.Count - 1);
        Assign();
    }

    /// <summary>Gives each free server a customer.</summary>
    public void Assign()
    {
        for (int free = shares ? 0 : Free - Busy; free > 0 && TryServeNext();)
            free--;
    }

    /// <summary>Under processor sharing, sets how fast each service goes.</summary>
    public void Share()
    {
        double speed = Math.Min(1, Up / Math.Max(1.0, Busy));
        foreach (var line in Serving)
            line.Speed = speed;
    }

    /// <summary>Any one of the servers that were up has just failed. Its customer goes to any free one.</summary>
    public void Fail()
    {
        int busy = Busy;
        if (shares || busy == 0 || busy <= Free)
            return;

        // Whichever it was, under pre-emption the last class is left without.
        var (line, place) = (LastServing()!, (int)trial.Random.Below(busy));
        for (int i = 0; !preempts && place >= (line = Serving[i]).Count; i++)
            place -= line.Count;
        Interrupt(line, preempts ? (int)trial.Random.Below(line.Count) : place);
    }

    private Line? LastServing() => Array.FindLast(Serving, line => line.Count > 0);

    private void Interrupt(Line line, int place)
    {
        if (line.IsTimed)
            line.Due(place) = trial.Race.Kept(line.Age(place), line.Due(place));
        line.Move(place, interruptedByClass[line[place].Class]!, 0);
    }

    // An interrupted service comes before any new one, except before a class that would interrupt it again.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryServeNext()
    {
        for (int i = 0; i < Interrupted.Length && (i == 0 || !preempts || Waiting[i - 1].Count == 0); i++)
        {
            if (Interrupted[i].Count == 0)
                continue;
            Interrupted[i].Move(0, Serving[i], Serving[i].Count);
            return true;
        }

        foreach (var line in Waiting)
        {
            if (line.Count == 0)
                continue;
            Begin(line.Take(0));
            return true;
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Begin(Customer customer) => servingByClass[customer.Class]!.Add(trial.Watcher.Begins(index, customer));
}
