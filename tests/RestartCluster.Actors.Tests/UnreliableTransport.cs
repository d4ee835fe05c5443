using Akka.Actor;

namespace RestartCluster.Actors.Tests;

/// <summary>The share of messages that meet each fault. Delays of different lengths also reorder them.</summary>
internal sealed record FaultRates(int Seed, double Dropped, double Duplicated, double Delayed);

internal sealed class UnreliableTransport(ITransport transport, FaultRates rates) : ITransport
{
    private readonly Random random = new(rates.Seed);

    public int Dropped { get; private set; }

    public void Send(IEntityMessage message, IActorRef sender) => InjectFaults(() => transport.Send(message, sender));

    public void Send(IActorRef recipient, IWireMessage message, IActorRef sender) =>
        InjectFaults(() => transport.Send(recipient, message, sender));

    private void InjectFaults(Action send)
    {
        lock (random)
        {
            int copies = random.NextDouble() < rates.Dropped ? 0 : random.NextDouble() < rates.Duplicated ? 2 : 1;
            Dropped += copies == 0 ? 1 : 0;
            for (int copy = 0; copy < copies; copy++)
            {
                if (random.NextDouble() < rates.Delayed)
                    Task.Delay(random.Next(1, 30)).ContinueWith(_ => send(), TaskScheduler.Default);
                else
                    send();
            }
        }
    }
}
