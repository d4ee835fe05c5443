using RestartCluster.Core.Models.General;

namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>The customers of a station under its discipline: waiting, in service, or interrupted.</summary>
internal sealed class Queue
{
    private readonly Trial trial;
    private readonly ServiceNode node;
    private readonly int index, blockedCount, downCount;
    private readonly bool shares, preempts;

    // By class; null for a class that is not served. Under first-come all classes share one waiting line.
    private readonly Line?[] waitingByClass, servingByClass, interruptedByClass;

    /// <param name="served">Takes a customer whose service has ended, and must then call <see cref="Assign"/>.</param>
    public Queue(Trial trial, int index, Action<Customer> served, Action<Customer> gaveUp)
    {
        (this.trial, this.index, node) = (trial, index, trial.Network.Nodes[index]);
        (blockedCount, downCount) = (trial.PlaceOf(node.Blocked), trial.PlaceOf(node.Down));
        int[] classes = [.. node.ServedClasses];
        (shares, preempts) = (!node.HasQueue, node.Discipline == Discipline.Preemptive && classes.Length > 1);
        int? note = Joiner.NoteOfAll(trial.Network, index);
        ClockBank?[] patience = [.. node.ByClass.Select(treatment => Trial.ClockOf(treatment.Patience))];
        var common = shares || classes.Length == 1 || node.Discipline != Discipline.FirstCome ? null : trial.Store.Add(null, patience);
        waitingByClass = ByClass(!shares, c => common ?? trial.Store.Add(Usual(c), [patience[c]]));
        servingByClass = ByClass(true, c => trial.Store.Add(Usual(c), [Trial.ClockOf(node.ByClass[c].Service)]));
        interruptedByClass = ByClass(
            !shares && (preempts || node.Breakdowns is not null), c => trial.Store.Add(Usual(c), [], servingByClass[c]!.IsTimed));
        (Waiting, Serving) = ([.. waitingByClass.OfType<Line>().Distinct()], [.. servingByClass.OfType<Line>()]);
        Interrupted = [.. interruptedByClass.OfType<Line>()];
        Array.ForEach(Waiting, line => line.Expire = place => gaveUp(Fresh(line.Take(place))));
        Array.ForEach(Serving, line => line.Expire = place => served(Fresh(line.Take(place))));

        Customer? Usual(int c) => note is { } all ? new(c, all) : null;

        Line?[] ByClass(bool exist, Func<int, Line> create) =>
            [.. node.ByClass.Select((_, c) => exist && classes.Contains(c) ? create(c) : null)];
    }

    // Each in falling priority.
    public Line[] Waiting { get; }

    public Line[] Serving { get; }

    public Line[] Interrupted { get; }

    private int Up => node.Servers - (downCount < 0 ? 0 : (int)trial.Shown[downCount]);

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
            servingByClass[customer.Class]!.Add(trial.Watcher.Begins(index, customer));
            return;
        }

        waitingByClass[customer.Class]!.Add(customer);
        if (preempts && Busy >= Free && Array.FindLast(Serving, line => line.Count > 0) is { } last && last[0].Class > customer.Class)
            Interrupt(last, last.Count - 1);
        Assign();
    }

    /// <summary>Gives each free server a customer.</summary>
    public void Assign()
    {
        for (int free = shares ? 0 : Free - Busy; free > 0 && Next() is { } customer; free--)
            servingByClass[customer.Class]!.Add(customer);
    }

    /// <summary>Under processor sharing, sets how fast each service goes.</summary>
    public void Share()
    {
        double speed = Math.Min(1, Up / Math.Max(1.0, Busy));
        foreach (var line in Serving)
            line.Speed = speed;
    }

    /// <summary>A server has just failed, which may have been any of those that were up. Its customer goes to any free one.</summary>
    public void Fail()
    {
        int busy = Busy;
        if (shares || busy == 0 || busy <= Free)
            return;

        // Whichever it was, under pre-emption the last class is left without.
        var (line, place) = (Array.FindLast(Serving, any => any.Count > 0)!, (int)trial.Random.Below(busy));
        for (int i = 0; !preempts && place >= (line = Serving[i]).Count; i++)
            place -= line.Count;
        Interrupt(line, preempts ? (int)trial.Random.Below(line.Count) : place);
    }

    private static Customer Fresh(Customer customer) => customer with { Age = 0, Due = 0 };

    private void Interrupt(Line line, int place)
    {
        var customer = line.Take(place);
        interruptedByClass[customer.Class]!.Insert(0, customer with { Due = trial.Race.Kept(customer.Age, customer.Due) });
    }

    // An interrupted service comes before any new one, except before a class that would interrupt it again.
    private Customer? Next()
    {
        for (int i = 0; i < Interrupted.Length; i++)
        {
            if (Interrupted[i].Count > 0)
                return Interrupted[i].Take(0);
            if (preempts && Waiting[i].Count > 0)
                break;
        }

        foreach (var line in Waiting)
        {
            if (line.Count > 0)
                return trial.Watcher.Begins(index, Fresh(line.Take(0)));
        }

        return null;
    }
}
