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
/// Keeps a coordinator for each runnable job, sends the experiments to the workers, and tells each coordinator which workers
/// are ready for it. It stores nothing: the registry and the heartbeats tell it all again.
/// </summary>
internal sealed class JobSupervisorActor(NodeContext node, ITransport transport) : UntypedActor, IWithTimers
{
    private readonly Dictionary<string, JobRun> runs = [];
    private readonly Dictionary<string, KnownWorker> workers = [];
    private bool journalIsUp;

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), WorkerActor.HeartbeatInterval);
        Cluster.Get(Context.System).Subscribe(Self, typeof(ClusterEvent.MemberRemoved));
    }

    protected override void PostStop() => Reconcile([]);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case RunnableJobs runnable:
                journalIsUp = true;
                Reconcile(runnable.Jobs);
                foreach (var worker in workers.Values)
                    Reply(worker);
                break;
            case JournalLost:
                journalIsUp = false;
                Reconcile([]);
                break;
            case Heartbeat heartbeat:
                OnHeartbeat(heartbeat);
                break;
            case ClusterEvent.MemberRemoved removed when workers.Remove(WorkerName.Of(removed.Member.UniqueAddress)):
                AssignWorkers();
                break;
            case Tick:
                DropSilent();
                break;
            case ListWorkers:
                transport.Send(Sender, new WorkerList([.. workers.Values.Select(one => one.Summary)]), Self);
                break;
        }
    }

    private void Reconcile(ImmutableArray<Job> jobs)
    {
        foreach (string id in runs.Keys.Except(jobs.Select(job => job.Id)).ToList())
        {
            runs[id].Dispose();
            runs.Remove(id);
        }

        foreach (var job in jobs.Where(job => !runs.ContainsKey(job.Id)))
        {
            var build = Build.For(job.Source);
            if (job.Build == build)
            {
                runs[job.Id] = new JobRun(job, registry: Sender, node);
                continue;
            }

            if (job.Checkpoint is not null)
                node.Log.JobRestarted(job.Id, job.Build?.ToString() ?? job.Version, build);
            Sender.Tell(new RestartJob(job.Id));
        }
    }

    private void OnHeartbeat(Heartbeat heartbeat)
    {
        var before = workers.GetValueOrDefault(heartbeat.Worker);
        Reply(workers[heartbeat.Worker] =
            new KnownWorker(heartbeat, Sender, Stopwatch.GetTimestamp(), before?.Installing ?? [], before?.Lacking ?? []));
        if (before?.Heartbeat.Threads != heartbeat.Threads || !before.Heartbeat.Runs.SequenceEqual(heartbeat.Runs))
            AssignWorkers();
    }

    private void Reply(KnownWorker worker)
    {
        ImmutableArray<string> names = [.. runs.Values.Select(run => run.Name)];
        worker.Actor.Tell(new HeartbeatReply(names, journalIsUp), Context.Parent);
        foreach (var sent in worker.Installing.Where(sent => Stopwatch.GetElapsedTime(sent.Value) > NodeSettings.Timing.Repeat))
            worker.Installing.Remove(sent.Key);
        foreach (var run in runs.Values.Where(run => worker.Heartbeat.Threads > 0 && !worker.Heartbeat.Runs.Contains(run.Name)))
        {
            if (HasModel(worker, run.Job) && worker.Installing.TryAdd(run.Name, Stopwatch.GetTimestamp()))
                transport.Send(worker.Actor, new Install(run.Name, run.Job.Source), Self);
        }
    }

    private bool HasModel(KnownWorker worker, Job job)
    {
        var models = worker.Heartbeat.Models;
        if (job.Build?.Model is not { } wanted || models.Contains(wanted))
            return true;
        if (worker.Lacking.Add(wanted))
        {
            string address = WorkerName.HostAndPort(worker.Heartbeat.Worker);
            node.Log.OtherModel(address, job.Id, wanted, models.IsEmpty ? "none" : string.Join(", ", models.Order()));
        }

        return false;
    }

    private void DropSilent()
    {
        var silent = workers.Where(worker => Stopwatch.GetElapsedTime(worker.Value.At) > WorkerActor.HeartbeatTimeout).ToList();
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
            var ready = workers.Values.Select(worker => worker.Heartbeat)
                .Where(heartbeat => heartbeat.Threads > 0 && heartbeat.Runs.Contains(run.Name))
                .ToImmutableDictionary(heartbeat => heartbeat.Worker, heartbeat => heartbeat.Threads);
            if (!ready.IsEmpty)
                run.Coordinator ??=
                    Context.ActorOf(RunCoordinatorActor.Props(run.Begin(), transport, NodeSettings.Timing), run.Name);
            run.Coordinator?.Tell(new UseWorkers(ready));
        }
    }

    /// <param name="Installing">When each experiment that may still be on its way was sent.</param>
    /// <param name="Lacking">The models that it has been reported to lack.</param>
    private sealed record KnownWorker(
        Heartbeat Heartbeat, IActorRef Actor, long At, Dictionary<string, long> Installing, HashSet<string> Lacking)
    {
        public Heartbeat Summary => Heartbeat with { Runs = [], Models = [] };
    }

    private sealed record Tick;
}

/// <summary>The registry has stopped, so progress could not be kept.</summary>
internal sealed record JournalLost;
