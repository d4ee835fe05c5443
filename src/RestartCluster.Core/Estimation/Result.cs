using RestartCluster.Core.Plans;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Estimation;

/// <summary>The answer to an experiment, or the answer so far.</summary>
/// <param name="Method">The method in use; <c>auto</c> only while the pilots have not chosen.</param>
internal sealed record Result(Estimate Estimate, double Confidence, bool Converged, string Method, ulong Seed)
{
    /// <summary>All simulated transitions that count towards this result, those of the pilots included.</summary>
    public long Events { get; init; }

    /// <summary>Null unless the question is whether a condition holds, such as a threshold.</summary>
    public Verdict? Verdict { get; init; }

    public long PilotEvents { get; init; }

    public long Replications { get; init; }

    /// <summary>For importance sampling, how many paths of equal weight would give the same precision.</summary>
    public double? EffectiveSampleSize { get; init; }

    public long Hits { get; init; }

    /// <summary>Filled in by whoever drove the run.</summary>
    public double WallSeconds { get; init; }

    /// <summary>The plan, written down. Null while the pilots are running, or if they found no way to the event.</summary>
    public PlanRequest? Plan { get; init; }

    /// <summary>What was chosen for the user, and why.</summary>
    public ImmutableArray<string> Notes { get; init; } = [];

    public ImmutableArray<string> Warnings { get; init; } = [];

    /// <summary>The estimates for the measure's other events, in their order.</summary>
    public ImmutableArray<NamedEstimate> Others { get; init; } = [];

    /// <summary>What each alternative of the event adds to it, if it has several.</summary>
    public ImmutableArray<AlternativeShare> Alternatives { get; init; } = [];

    /// <summary>For the probability that a fault tree fails: minus its logarithm to the base 10.</summary>
    public double? Nines { get; init; }

    /// <summary>For a fault tree, how it fails. Only a run that has ended has this.</summary>
    public Breakdown? Breakdown { get; init; }

    /// <summary>The estimate as it stood at some earlier points, and now. Only a run that has ended has one.</summary>
    public ImmutableArray<PastEstimate> History { get; init; } = [];

    public ImmutableArray<LevelRow> Levels { get; init; } = [];
}

/// <param name="Holds">Null while the interval does not decide it.</param>
internal sealed record Verdict(bool? Holds);

/// <param name="X">For a point of a tail curve, the value that is reached.</param>
internal sealed record NamedEstimate(string Name, Estimate Estimate, double? X = null);

/// <param name="Share">From 0 to 1. Where several alternatives hold at once, they share equally.</param>
internal sealed record AlternativeShare(string Event, double Share);

internal sealed record PastEstimate(long Replications, Estimate Estimate);

/// <summary>Why a run is asked for its result before it has finished.</summary>
internal enum StopCause
{
    /// <summary>It goes on, or it has finished by itself.</summary>
    None,
    TimeLimit,
    Interrupted,
}
