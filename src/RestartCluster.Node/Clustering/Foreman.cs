using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using RestartCluster.Actors;
using RestartCluster.Actors.Coordination;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>
/// Keeps a coordinator running for each job on the agenda, sends the experiments to the workers, and tells each coordinator
/// which workers are ready for it. It stores nothing: the agenda and the workers' offers tell it all again.
/// </summary>
internal sealed class Foreman(NodeContext node, IPost post) : UntypedActor, IWithTimers
{
    private readonly Dictionary<string, JobRun> runs = [];
    private readonly Dictionary<string, Known> workers = [];
    private bool journalIsUp;

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), Worker.Heartbeat);
        Cluster.Get(Context.System).Subscribe(Self, typeof(ClusterEvent.MemberRemoved));
    }

    protected override void PostStop() => Follow([]);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Agenda agenda:
                journalIsUp = true;
                Follow(agenda.Jobs);
                foreach (var worker in workers.Values)
                    Instruct(worker);
                break;
            case JournalLost:
                journalIsUp = false;
                Follow([]);
                break;
            case Offer offer:
                Note(offer);
                break;
            case ClusterEvent.MemberRemoved removed when workers.Remove(WorkerName.Of(removed.Member.UniqueAddress)):
                AssignWorkers();
                break;
            case Tick:
                DropSilent();
                break;
            case ListOffers:
                post.Send(Sender, new OfferList([.. workers.Values.Select(worker => worker.Offer with { Runs = [] })]), Self);
                break;
        }
    }

    private void Follow(ImmutableArray<Job> jobs)
    {
        foreach (string id in runs.Keys.Except(jobs.Select(job => job.Id)).ToList())
        {
            runs[id].Dispose();
            runs.Remove(id);
        }

        foreach (var job in jobs.Where(job => !runs.ContainsKey(job.Id)))
            runs[job.Id] = new JobRun(job, registry: Sender, node);
    }

    private void Note(Offer offer)
    {
        var before = workers.GetValueOrDefault(offer.Worker);
        Instruct(workers[offer.Worker] = new Known(offer, Sender, Stopwatch.GetTimestamp(), before?.Installing ?? []));
        if (before is null || before.Offer.Threads != offer.Threads || !before.Offer.Runs.SequenceEqual(offer.Runs))
            AssignWorkers();
    }

    private void Instruct(Known worker)
    {
        ImmutableArray<string> names = [.. runs.Values.Select(run => run.Name)];
        worker.Actor.Tell(new Orders(names, journalIsUp), Context.Parent);
        foreach (var sent in worker.Installing.Where(sent => Stopwatch.GetElapsedTime(sent.Value) > NodeSettings.Pace.Repeat))
            worker.Installing.Remove(sent.Key);
        foreach (var run in runs.Values.Where(run => worker.Offer.Threads > 0 && !worker.Offer.Runs.Contains(run.Name)))
        {
            if (worker.Installing.TryAdd(run.Name, Stopwatch.GetTimestamp()))
                post.Send(worker.Actor, new Install(run.Name, run.Job.Source), Self);
        }
    }

    private void DropSilent()
    {
        var silent = workers.Where(worker => Stopwatch.GetElapsedTime(worker.Value.At) > Worker.Silence).ToList();
        foreach (var (name, _) in silent)
        {
            workers.Remove(name);
            node.Log.WorkerSilent(WorkerName.HostAndPort(name));
        }

        if (silent.Count > 0)
            AssignWorkers();
    }

    private void AssignWorkers()
    {
        foreach (var run in runs.Values)
        {
            var ready = workers.Values.Select(worker => worker.Offer)
                .Where(offer => offer.Threads > 0 && offer.Runs.Contains(run.Name))
                .ToImmutableDictionary(offer => offer.Worker, offer => offer.Threads);
            if (!ready.IsEmpty)
                run.Coordinator ??= Context.ActorOf(Coordinator.Props(run.Begin(), post, NodeSettings.Pace), run.Name);
            run.Coordinator?.Tell(new UseWorkers(ready));
        }
    }

    /// <param name="Installing">When each experiment that may still be on its way was sent.</param>
    private sealed record Known(Offer Offer, IActorRef Actor, long At, Dictionary<string, long> Installing);

    private sealed record Tick;
}

/// <summary>The registry has stopped, so progress could not be kept.</summary>
internal sealed record JournalLost;
