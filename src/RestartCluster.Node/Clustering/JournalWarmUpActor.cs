using Akka.Persistence;

namespace RestartCluster.Node.Clustering;

/// <summary>
/// Recovers nothing and stops. A process's first recovery takes seconds of compiling, which a takeover should not wait for.
/// </summary>
internal sealed class JournalWarmUpActor : UntypedPersistentActor
{
    public override string PersistenceId => "warm-up";

    protected override void OnRecover(object message) => Context.Stop(Self);

    protected override void OnCommand(object message) => Unhandled(message);
}
