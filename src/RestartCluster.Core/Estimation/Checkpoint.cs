using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Estimation;

/// <summary>All that an estimation needs to go on: what the pilots decided, and a gap-free prefix of the replications.</summary>
internal sealed record Checkpoint(PilotOutcome Pilots, Batches Batches, Tally Total)
{
    /// <summary>The plan of this <see cref="Epochs">epoch</see>, if it is not the pilots'.</summary>
    public Improvement? Improved { get; init; }

    /// <summary>The part of the total that has run under that.</summary>
    public Tally? SinceImproved { get; init; }

    /// <summary>The plan of the next epoch, if it is another again. Both weights are beside the pilots' plan.</summary>
    public Improvement? Next { get; init; }

    /// <summary>For a <see cref="Derived"/> measure, those of its first terms. Nothing else but the round then counts.</summary>
    public ImmutableArray<Checkpoint> Terms { get; init; } = [];

    /// <summary>The rounds of a <see cref="DerivedEstimator"/> that are over.</summary>
    public int Round { get; init; }

    public (Plan? Plan, Tally Tally) Latest => (Improved?.Plan ?? Pilots.Plan, SinceImproved ?? Total);

    /// <summary>The end of a run in which a tally was <see cref="Tally.Infinite"/>.</summary>
    public static Checkpoint Infinite(long events) => new(
        PilotOutcome.Of(ProvedValue.Infinite("a simulated path came to a state from which it never meets its end"), events),
        Batches.None,
        Tally.Empty);
}
