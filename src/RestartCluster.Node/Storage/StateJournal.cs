using Akka.Actor;
using RestartCluster.Actors;
using RestartCluster.Formats.Input;
using RestartCluster.Node.Jobs;

namespace RestartCluster.Node.Storage;

/// <summary>The registry of a state file, for a caller that is no actor.</summary>
internal sealed class StateJournal : IDisposable
{
    private static readonly RegistrySettings Settings = new("run", new JobLimits(1000, 1000, 1000), TimeSpan.FromSeconds(1), 100);

    private readonly CancellationTokenSource lost = new();
    private readonly string file;
    private volatile RunnableJobs? runnable;

    public StateJournal(ActorSystem system, string file)
    {
        this.file = file;
        Registry = system.ActorOf(ActorProps.Create(() => new RegistryProxyActor(this)));
    }

    public IActorRef Registry { get; }

    /// <summary>Cancelled when the file can no longer be written.</summary>
    public CancellationToken Lost => lost.Token;

    /// <returns>The job, with the checkpoint that the file held for it.</returns>
    public async Task<Job> ReopenAsync(Job job) => await TryAsync(new ReopenJob(job)) switch
    {
        JobFound => runnable!.Jobs.Single(open => open.Id == job.Id),
        Refusal refusal =>
            throw new InputException(new(file), $"{refusal.Cause}; only the stop rule may change, so name another file"),
        _ => throw new InputException(
            new(file), "cannot keep the state here: the file is damaged, read-only or from a later version"),
    };

    /// <returns>Null if the journal failed.</returns>
    public async Task<IWireMessage?> TryAsync(IJobCommand command)
    {
        try
        {
            return await Registry.Ask<IWireMessage>(command, TimeSpan.FromMinutes(1), Lost);
        }
        catch (Exception exception) when (exception is OperationCanceledException or AskTimeoutException)
        {
            return null;
        }
    }

    public void Dispose() => lost.Dispose();

    /// <summary>Passes the registry's answer on itself, so that the jobs that came before it have been noted.</summary>
    private sealed class RegistryProxyActor(StateJournal journal) : UntypedActor
    {
        private readonly IActorRef registry = Context.Watch(Context.ActorOf(RegistryActor.Props(Settings, Context.Self)));
        private IActorRef asker = ActorRefs.Nobody;

        protected override SupervisorStrategy SupervisorStrategy() => Akka.Actor.SupervisorStrategy.StoppingStrategy;

        protected override void OnReceive(object message)
        {
            switch (message)
            {
                case RunnableJobs runnable:
                    journal.runnable = runnable;
                    break;
                case Terminated:
                    journal.lost.Cancel();
                    break;
                case JobFound or Refusal:
                    asker.Tell(message);
                    break;
                default:
                    asker = message is IJobCommand ? Sender : asker;
                    registry.Tell(message);
                    break;
            }
        }
    }
}
