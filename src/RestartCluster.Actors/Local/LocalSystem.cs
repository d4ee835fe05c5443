using Akka.Actor;
using Akka.Configuration;

namespace RestartCluster.Actors.Local;

/// <summary>An actor system that starts fast and costs next to nothing while the simulation threads work.</summary>
internal static class LocalSystem
{
    /// <summary>What the actors need in any system.</summary>
    public const string Common = """
        restartsim-estimate-dispatcher { type = PinnedDispatcher, throughput = 100 }
        akka.stdout-logger-class = "RestartCluster.Actors.SilentLogger, RestartCluster.Actors"
        akka.actor {
          serializers.json = "RestartCluster.Actors.RefusingSerializer, RestartCluster.Actors"
          serialization-settings.allow-unregistered-types = off
        }
        """;

    public const string Settings = Common + """

        akka {
          loggers = []
          loglevel = OFF
          stdout-loglevel = OFF
          log-dead-letters = off
          scheduler.tick-duration = 50ms
          coordinated-shutdown { run-by-clr-shutdown-hook = off, run-by-actor-system-terminate = off }
          # Its own threads would spin while they wait.
          actor.internal-dispatcher.executor = default-executor
        }
        """;

    public static ActorSystem Create(string overrides = "") =>
        ActorSystem.Create("restartsim", ConfigurationFactory.ParseString($"{Settings}\n{overrides}"));
}
