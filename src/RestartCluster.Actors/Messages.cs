using RestartCluster.Core.Kernel;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Solving;

namespace RestartCluster.Actors;

/// <summary>A message that may travel between nodes. It may be lost, repeated or overtaken.</summary>
internal interface IWireMessage;

/// <summary>A message for an entity, which comes into being when the first one arrives.</summary>
internal interface IEntityMessage : IWireMessage
{
    /// <summary>The worker that is to host the entity. On a cluster this is the shard.</summary>
    string Worker { get; }

    string Entity { get; }
}

/// <summary>Requests for one batch aggregator. The coordinator repeats it until it is answered.</summary>
/// <param name="Run">Names one coordinator's run of one experiment.</param>
internal sealed record WorkBatch(string Run, long Number, string Worker, ImmutableArray<WorkRequest> Assignments) : IEntityMessage
{
    public string Entity => $"{Run}-{Number}";
}

internal sealed record WorkBatchDone(long Number, ImmutableArray<WorkRequestDone> Answers) : IWireMessage;

internal sealed record WorkRequestDone(WorkRequestId Id, Outcome Outcome);

internal sealed record WorkBatchFailed(long Number, WorkError Error) : IWireMessage;

/// <summary>A work batch that takes long is still being worked on.</summary>
/// <param name="WantsHelp">Whether it has more units to run than its node has threads.</param>
internal sealed record WorkBatchAdvanced(long Number, bool WantsHelp) : IWireMessage;

/// <summary>The workers that a work batch may give units to until it is told otherwise, and the threads of each.</summary>
internal sealed record IdleWorkers(ImmutableDictionary<string, int> Threads) : IWireMessage;

/// <summary>A unit for one subtree actor. If no answer comes, the batch aggregator has it run on its own node.</summary>
/// <param name="Number">Counts the units of the work batch.</param>
internal sealed record RunUnit(string Run, long Batch, long Number, string Worker, WorkUnit Unit) : IEntityMessage
{
    public string Entity => $"{Run}-{Batch}-{Number}";
}

internal sealed record UnitDone(long Number, UnitResult Result) : IWireMessage;

internal sealed record UnitFailed(WorkError Error) : IWireMessage;

/// <summary>Asks whoever sent a plan for its table.</summary>
/// <param name="Name">As <see cref="Listing.Name"/> gives it.</param>
internal sealed record GetTable(string Name) : IWireMessage
{
    public TableFound? Among(IEnumerable<Plan> plans) =>
        plans.FirstOrDefault(plan => plan.Table?.Name(plan.Cut) == Name)?.Values is { } values ? new(Name, values) : null;
}

internal sealed record TableFound(string Name, ValueTable Values) : IWireMessage;
