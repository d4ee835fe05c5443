using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Services;

namespace RestartCluster.Formats.Tests.Services;

/// <summary>
/// A service network by the book, to check the product against: one long path, an object for each customer, and every time drawn
/// when it begins. It shares only the description with the product.
/// </summary>
internal sealed class PlainSimulator
{
    private readonly Random random;
    private readonly Dictionary<string, Desk> desks;
    private readonly List<Feed> feeds;
    private double now;
    private long order;

    public PlainSimulator(ServiceNetwork network, int seed)
    {
        random = new(seed);
        desks = network.Nodes.ToDictionary(node => node.Name, node => new Desk(node));
        feeds = [.. network.Sources.Select(source => new Feed(network.Nodes[source.Node].Name, source.Class, source.Source))];
        feeds.ForEach(Schedule);
        foreach (var desk in desks.Values)
        {
            if (desk.Node.Breakdowns is { } laws)
                desk.Servers.AddRange(
                    Enumerable.Range(0, desk.Node.Servers).Select(_ => new Server { Until = Draw(laws.Failure) }));
            for (int i = 0; i < desk.Node.Initial; i++)
                Admit(new(desk.Node.ServedClasses.First(), 0), desk);
        }
    }

    /// <summary>What became of each customer at each node, and under the node null in the whole network.</summary>
    public List<Record> Records { get; } = [];

    public PlainSimulator Run(int events)
    {
        for (int i = 0; i < events; i++)
            Step();
        return this;
    }

    private double Draw(Law law) => law.Remaining(0, Math.Max(1e-300, -Math.Log(1 - random.NextDouble())));

    private void Step()
    {
        var (wait, action) = Candidates().Aggregate((first, other) => other.Wait < first.Wait - 1e-9 ? other : first);
        wait = Math.Max(wait, 0);
        foreach (var desk in desks.Values)
        {
            double speed = desk.Speed;
            foreach (var visit in desk.Visits.Where(visit => visit.IsServed))
                visit.Work -= wait * speed;
        }

        var waiting = desks.Values.SelectMany(desk => desk.Visits).Where(visit => !visit.Person.HasJoined(visit))
            .GroupBy(visit => visit.Person).Where(own => own.All(visit => visit.Began is null));
        foreach (var own in waiting)
            own.Key.Waited += wait;
        now += wait;
        action();
    }

    // In the order in which simultaneous events happen.
    private IEnumerable<(double Wait, Action Action)> Candidates()
    {
        foreach (var desk in desks.Values.Reverse().Where(desk => desk.Speed > 0))
        {
            foreach (var visit in desk.Visits.Where(visit => visit.IsServed).OrderBy(visit => visit.Person.Class))
                yield return (visit.Work / desk.Speed, () => Finish(visit, desk));
        }

        foreach (var (desk, server) in desks.Values.SelectMany(desk => desk.Servers, (d, s) => (d, s)).OrderBy(s => !s.s.IsDown))
            yield return (server.Until - now, () => Toggle(server, desk));
        foreach (var desk in desks.Values)
        {
            foreach (var visit in desk.Visits.Where(visit => visit.Began is null && double.IsFinite(visit.Deadline)))
                yield return (visit.Deadline - now, () => GiveUp(visit, desk));
        }

        foreach (var feed in feeds)
            yield return (feed.Next - now, () => Arrive(feed));
    }

    private void Schedule(Feed feed)
    {
        for (feed.Next = now; feed.Source is Modulated stream;)
        {
            double[] rates = [.. stream.Switching[feed.Mode].Select((rate, to) => to == feed.Mode ? stream.Rates[to] : rate)];
            feed.Next += Draw(new Exponential(rates.Sum()));
            double pick = random.NextDouble() * rates.Sum();
            int chosen = Array.FindIndex(rates, rate => (pick -= rate) < 0);
            if (chosen == feed.Mode)
                return;
            feed.Mode = chosen;
        }

        feed.Next += Draw(((Renewal)feed.Source).Gaps);
    }

    private void Arrive(Feed feed)
    {
        for (int i = 0; i < feed.Source.Batch; i++)
            Deliver(new(feed.Class, now), desks[feed.Node], null);
        Schedule(feed);
    }

    private void Toggle(Server server, Desk desk)
    {
        var laws = desk.Node.Breakdowns!;
        (server.IsDown, server.Until) = (!server.IsDown, now + Draw(server.IsDown ? laws.Failure : laws.Repair));
        Visit[] served = [.. desk.Visits.Where(visit => visit.IsServed)];
        if (desk.Node.Discipline == Discipline.Preemptive)
            served = [.. served.GroupBy(visit => visit.Person.Class).MaxBy(same => same.Key)?.ToArray() ?? []];
        if (desk.Node.HasQueue && desk.Free < 0 && served.Length > 0)
            Interrupt(served[random.Next(served.Length)]);
        Assign(desk);
    }

    private void Interrupt(Visit visit) => (visit.IsServed, visit.Rank) = (false, -++order);

    private void Assign(Desk desk)
    {
        bool preempts = desk.Node.Discipline == Discipline.Preemptive, isInOrder = desk.Node.Discipline == Discipline.FirstCome;
        while (desk.Visits.Where(visit => !visit.IsServed && visit.BlockedBy is null).MinBy(Key) is { } next)
        {
            var last = desk.Visits.Where(visit => visit.IsServed).MaxBy(visit => (visit.Person.Class, visit.Rank));
            if (desk.Node.HasQueue && desk.Free <= 0)
            {
                if (!preempts || !(last?.Person.Class > next.Person.Class))
                    return;
                Interrupt(last);
            }

            (next.IsServed, next.Began, next.Rank) = (true, next.Began ?? now, ++order);
        }

        (int, int, long) Key(Visit visit) => preempts ? (visit.Person.Class, 0, visit.Rank)
            : visit.Began is not null ? (0, visit.Person.Class, visit.Rank)
            : (1, isInOrder ? 0 : visit.Person.Class, visit.Rank);
    }

    private void Admit(Person person, Desk desk, Join? join = null)
    {
        var treatment = desk.Node.ByClass[person.Class];
        double deadline = treatment.Patience is { } patience ? now + Draw(patience) : double.PositiveInfinity;
        desk.Visits.Add(new(person, now, deadline, join) { Work = Draw(treatment.Service!), Rank = ++order });
        Assign(desk);
    }

    private void Finish(Visit visit, Desk desk)
    {
        desk.Visits.Remove(visit);
        visit.IsServed = false;
        if (visit.Join is not { } join)
        {
            Pass(visit.Person, desk, (visit, desk));
        }
        else if (++join.Served == join.Fork.Needs)
        {
            visit.Person.Join = null;
            Deliver(visit.Person, join.Fork.Then is { } then ? desks[then] : null, (visit, desk));
        }

        if (visit.BlockedBy is null)
            Leave(visit, desk, isLost: false);
    }

    private void GiveUp(Visit visit, Desk desk)
    {
        desk.Visits.Remove(visit);
        Lose(visit.Person, visit.Join);
        Leave(visit, desk, isLost: true);
    }

    private void Leave(Visit visit, Desk desk, bool isLost)
    {
        Records.Add(new(desk.Node.Name, visit.Person.Class, isLost, now - visit.Came, visit.Began - visit.Came ?? 0));
        Assign(desk);
        while (!desk.IsFull && desk.Blocked.TryDequeue(out var held))
        {
            held.Desk.Visits.Remove(held.Visit);
            Admit(held.Visit.Person, desk);
            Leave(held.Visit, held.Desk, isLost: false);
        }
    }

    private void Lose(Person person, Join? join)
    {
        if (join is not null && ++join.Lost != join.Fork.To.Length - join.Fork.Needs + 1)
            return;
        person.Join = null;
        Records.Add(new(null, person.Class, true, 0, 0));
    }

    private void Pass(Person person, Desk desk, (Visit Visit, Desk Desk)? from)
    {
        switch (desk.Node.OutletOf(person.Class))
        {
            case Fork fork:
                var join = person.Join = new(fork);
                foreach (string name in fork.To)
                    Deliver(person, desks[name], null, join);
                break;
            case RoundRobin balancer:
                Deliver(person, desks[balancer.To[desk.Dealt++ % balancer.To.Length]], from);
                break;
            case ShortestQueue balancer:
                var seen = balancer.To.OrderBy(_ => random.NextDouble()).Take(balancer.Choices).Select(name => desks[name]);
                Deliver(person, seen.MinBy(other => other.Visits.Count), from);
                break;
            case Routing routing:
                double pick = random.NextDouble();
                string? next = routing.Routes.FirstOrDefault(route => (pick -= route.Probability) < 0).To;
                Deliver(person, next is null ? null : desks[next], from);
                break;
        }
    }

    private void Deliver(Person person, Desk? desk, (Visit Visit, Desk Desk)? from, Join? join = null)
    {
        if (desk is null)
        {
            Records.Add(new(null, person.Class, false, now - person.Came, person.Waited));
        }
        else if (!desk.Node.Serves)
        {
            Pass(person, desk, from);
        }
        else if (!desk.IsFull)
        {
            Admit(person, desk, join);
        }
        else if (desk.Node.Blocks && from is var (visit, origin))
        {
            visit.BlockedBy = desk;
            origin.Visits.Add(visit);
            desk.Blocked.Enqueue((visit, origin));
        }
        else
        {
            Records.Add(new(desk.Node.Name, person.Class, true, 0, 0));
            Lose(person, join);
        }
    }

    internal readonly record struct Record(string? Node, int Class, bool IsLost, double Response, double Waiting);

    private sealed class Person(int @class, double came)
    {
        public int Class => @class;

        public double Came => came;

        public double Waited { get; set; }

        public Join? Join { get; set; }

        /// <summary>Whether the visit is that of a copy which it no longer waits for.</summary>
        public bool HasJoined(Visit visit) => visit.Join != Join && visit.BlockedBy is null;
    }

    private sealed class Join(Fork fork)
    {
        public Fork Fork => fork;

        public int Served { get; set; }

        public int Lost { get; set; }
    }

    private sealed class Visit(Person person, double came, double deadline, Join? join)
    {
        public Person Person => person;

        public double Came => came;

        public double Deadline => deadline;

        public Join? Join => join;

        public double Work { get; set; }

        public double? Began { get; set; }

        public bool IsServed { get; set; }

        public Desk? BlockedBy { get; set; }

        /// <summary>Lower goes first. The one who was interrupted last resumes first.</summary>
        public long Rank { get; set; }
    }

    private sealed class Server
    {
        public bool IsDown { get; set; }

        public double Until { get; set; }
    }

    private sealed record Feed(string Node, int Class, Source Source)
    {
        public double Next { get; set; }

        public int Mode { get; set; }
    }

    private sealed class Desk(ServiceNode node)
    {
        public ServiceNode Node => node;

        public List<Visit> Visits { get; } = [];

        public List<Server> Servers { get; } = [];

        public Queue<(Visit Visit, Desk Desk)> Blocked { get; } = [];

        public int Dealt { get; set; }

        public bool IsFull => Visits.Count >= node.Capacity;

        public int Free => Up - Visits.Count(visit => visit.IsServed || visit.BlockedBy is not null);

        public double Speed => node.HasQueue ? 1 : Math.Min(1, Up / Math.Max(1.0, Visits.Count(visit => visit.IsServed)));

        private int Up => node.Servers - Servers.Count(server => server.IsDown);
    }
}
