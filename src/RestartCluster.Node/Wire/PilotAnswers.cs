using System.Security.Cryptography;
using Google.Protobuf;
using RestartCluster.Actors.Coordination;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Plans;

namespace RestartCluster.Node.Wire;

/// <summary>
/// The pilots' answers in the form in which the journal keeps them. Each goes by a digest of its unit, so pilots that come to ask
/// for something else, as after a change of precision, never get it.
/// </summary>
internal sealed class PilotAnswers(ImmutableDictionary<string, ReadOnlyMemory<byte>> kept) : IPilotAnswers
{
    /// <summary>An answer with many states for its events is quicker to simulate again than to store with every report.</summary>
    private const int EventsPerByte = 100;

    private const int MostBytes = 1 << 20;

    private readonly bool resumes = !kept.IsEmpty;
    private long bytes = kept.Values.Sum(answer => (long)answer.Length);

    public ImmutableDictionary<string, ReadOnlyMemory<byte>> Kept { get; private set; } = kept;

    public Outcome? Find(WorkUnit unit) => resumes && Kept.TryGetValue(Digest(unit), out var answer)
        ? WorkForms.Read(Proto.Outcome.Parser.ParseFrom(answer.Span))
        : null;

    public void Keep(WorkUnit unit, Outcome outcome)
    {
        long states = sizeof(float) * ((long)outcome.Entrances.Words.Length + outcome.Samples.Words.Length);
        if (states * EventsPerByte > outcome.Tally.Events || bytes + states > MostBytes)
            return;
        byte[] answer = WorkForms.Write(outcome).ToByteArray();
        (Kept, bytes) = (Kept.SetItem(Digest(unit), answer), bytes + answer.Length);
    }

    private static string Digest(WorkUnit unit)
    {
        var plans = new PlanTable();
        var whole = new Proto.RunUnit { Unit = WorkForms.Write(unit, plans), Plans = { plans.Texts } };
        return Convert.ToBase64String(SHA256.HashData(whole.ToByteArray()), 0, 18);
    }
}
