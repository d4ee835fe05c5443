using Akka.Actor;

namespace RestartCluster.Actors;

/// <summary>
/// Makes actors with a plain delegate: <c>Props.Create</c> compiles expression trees, which slows a run's start.
/// </summary>
internal static class ActorProps
{
    public static Props Create<T>(Func<T> create) where T : ActorBase => Props.CreateBy(new Of<T>(create));

    private sealed class Of<T>(Func<T> create) : IIndirectActorProducer where T : ActorBase
    {
        public Type ActorType => typeof(T);

        public ActorBase Produce() => create();

        public void Release(ActorBase actor)
        {
        }
    }
}
