using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Randomness;
using RestartCluster.Core.Statistics;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Estimation;

/// <summary>
/// An experiment on its way to a result: first the pilots, then the replications. It is a plain state machine for one caller
/// at a time, and what it concludes depends on neither the order nor the timing of the answers.
/// </summary>
internal sealed class Estimator
{
    private readonly Experiment experiment;
    private readonly CancellationToken token;
    private readonly Rounds pilotRounds;
    private readonly DerivedEstimator? derived;
    private ReplicationSequence? replications;
    private PilotContext? pilots;
    private Task<PilotOutcome>? decided;

    /// <param name="checkpoint">Where to go on from. The experiment may ask for another precision than it did then.</param>
    /// <param name="token">Cuts short the computing between pilot rounds, which can take seconds.</param>
    public Estimator(Experiment experiment, Checkpoint? checkpoint = null, CancellationToken token = default)
    {
        (this.experiment, this.token) = (experiment.InKernelUnits(), token);
        pilotRounds = new(WorkRequestId.Pilot, RandomKey.Child(experiment.Seed, WorkRequestId.Pilot));
        if (experiment.Measure is Derived)
            derived = new(experiment, checkpoint, token);
        else if (checkpoint is not null)
            replications = new(this.experiment, checkpoint, token);
    }

    public bool IsFinished => derived?.IsFinished ?? replications is { IsFinished: true };

    /// <inheritdoc cref="ReplicationSequence.HasEnded"/>
    public bool HasEnded => replications is { HasEnded: true };

    /// <summary>Null during the pilots. They are repeated, from whichever of their answers the caller has kept.</summary>
    public Checkpoint? Checkpoint => derived?.Checkpoint ?? replications?.Checkpoint;

    /// <summary>
    /// False while it waits for answers. It hands out replications far ahead, so the caller decides how many run.
    /// </summary>
    /// <exception cref="InvalidExperimentException">The method does not suit the model or the measure.</exception>
    public bool TryNext(out WorkRequest request)
    {
        if (derived is not null)
            return derived.TryNext(out request);
        if (replications is null && decided is null)
        {
            pilots = new(experiment.Model, experiment.Measure, experiment.Request, experiment.Stop.Precision, pilotRounds, token)
            {
                AnswerUnit = experiment.AnswerUnit,
            };
            decided = pilotRounds.Start(() => Planner.Run(pilots, experiment.Catalog));
            EndPilotsIfDone();
        }

        return replications?.TryNext(out request) ?? pilotRounds.TryNext(out request);
    }

    /// <summary>Takes the outcome of a request. Late and repeated ones are dropped.</summary>
    public void Absorb(WorkRequestId id, Outcome outcome)
    {
        if (derived is not null)
        {
            derived.Absorb(id, outcome);
        }
        else if (!id.IsPilot)
        {
            replications?.Absorb(id.Replication, outcome.Tally);
        }
        else if (replications is null && outcome.Tally.IsInfinite)
        {
            replications = new(experiment, Checkpoint.Infinite(pilots!.Events), token);
        }
        else if (replications is null && decided is not null)
        {
            pilotRounds.Absorb(id, outcome);
            EndPilotsIfDone();
        }
    }

    public Result Result(StopCause cause = StopCause.None) => derived?.Result(cause) ?? (replications is null
        ? Reporting.DuringPilots(experiment, pilots, cause)
        : Reporting.Of(experiment, replications.Checkpoint, IsFinished, cause));

    private void EndPilotsIfDone()
    {
        if (decided!.IsCompleted)
            replications = new(experiment, new(decided.GetAwaiter().GetResult(), Batches.None, Tally.Empty), token);
    }
}
