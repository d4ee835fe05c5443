using System.Diagnostics;
using Akka.Actor;
using Akka.Persistence;
using RestartCluster.Actors;

namespace RestartCluster.Node.Jobs;

/// <param name="SaveEvery">Progress is journaled this often, so a crash costs no more than this.</param>
/// <param name="SnapshotEvery">Events between two snapshots. It bounds the journal and the time to recover.</param>
internal sealed record RegistrySettings(string PersistenceId, JobLimits Limits, TimeSpan SaveEvery, int SnapshotEvery);

/// <summary>The jobs that should run now. The registry sends it once it has recovered, and after every change.</summary>
internal sealed record RunnableJobs(ImmutableArray<Job> Jobs);

/// <summary>
/// Keeps the <see cref="RegistryState"/> in the journal. It answers a command only once its events are stored, and stops when
/// the database fails.
/// </summary>
internal sealed class RegistryActor(RegistrySettings settings, IActorRef listener, Action<TimeSpan> stored)
    : UntypedPersistentActor, IWithTimers
{
    private readonly Dictionary<string, JobProgressed> unsaved = [];
    private RegistryState state = RegistryState.Empty;
    private long snapshotAt;

    public override string PersistenceId => settings.PersistenceId;

    public ITimerScheduler Timers { get; set; } = null!;

    /// <param name="stored">Told how long each write took.</param>
    public static Props Props(RegistrySettings settings, IActorRef listener, Action<TimeSpan>? stored = null) =>
        ActorProps.Create(() => new RegistryActor(settings, listener, stored ?? (_ => { })));

    protected override void OnRecover(object message)
    {
        switch (message)
        {
            case SnapshotOffer offered:
                (state, snapshotAt) = ((RegistryState)offered.Snapshot, offered.Metadata.SequenceNr);
                break;
            case IJobEvent happened:
                state = state.Apply(happened);
                break;
            case RecoveryCompleted:
                Timers.StartPeriodicTimer(nameof(Save), new Save(), settings.SaveEvery);
                listener.Tell(new RunnableJobs(state.Runnable(settings.Limits)));
                break;
        }
    }

    protected override void OnCommand(object message)
    {
        switch (message)
        {
            case IJobCommand command:
                CarryOut(command, Sender);
                break;
            case RestartJob restart when state.Decide(restart) is [_, ..] events:
                Store(events, () => listener.Tell(new RunnableJobs(state.Runnable(settings.Limits))));
                break;
            case IJobRequest query:
                Sender.Tell(state.Answer(query, settings.Limits));
                break;

            // Progress shows at once and is stored a little later: it can always be computed again.
            case JobProgressed progressed when state.Find(progressed.Id)?.State == JobState.Running:
                state = state.Apply(unsaved[progressed.Id] = progressed);
                break;
            case Save:
                Store([], () => { });
                break;
            case SaveSnapshotSuccess saved:
                DeleteMessages(saved.Metadata.SequenceNr);
                DeleteSnapshots(new SnapshotSelectionCriteria(saved.Metadata.SequenceNr - 1));
                break;
        }
    }

    // An event that cannot be serialized must not be taken for stored.
    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr)
    {
        base.OnPersistRejected(cause, @event, sequenceNr);
        throw new InvalidOperationException("the journal rejected an event", cause);
    }

    private void CarryOut(IJobCommand command, IActorRef sender)
    {
        var (events, refusal) = state.Decide(command, settings.Limits);
        Store(events, () =>
        {
            if (events.Length > 0)
                listener.Tell(new RunnableJobs(state.Runnable(settings.Limits)));
            sender.Tell(refusal ?? state.Answer(new GetJob(command.Id, JobPart.None), settings.Limits));
        });
    }

    private void Store(IJobEvent[] decided, Action then)
    {
        IJobEvent[] events = [.. unsaved.Values, .. decided];
        unsaved.Clear();
        if (events.Length == 0)
        {
            then();
            return;
        }

        var (start, left) = (Stopwatch.GetTimestamp(), events.Length);
        PersistAll(events, happened =>
        {
            state = state.Apply(happened);
            if (--left > 0)
                return;
            stored(Stopwatch.GetElapsedTime(start));
            SnapshotIfDue();
            then();
        });
    }

    private void SnapshotIfDue()
    {
        if (LastSequenceNr - snapshotAt < settings.SnapshotEvery)
            return;
        snapshotAt = LastSequenceNr;
        SaveSnapshot(state);
    }

    private sealed record Save;
}
