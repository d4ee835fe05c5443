namespace RestartCluster.Core.Plans;

/// <summary>What a worker does for one experiment. Any number of threads may share it.</summary>
internal interface IUnitRunner
{
    IUnitSource Begin(WorkRequest request);

    /// <exception cref="Validation.InvalidExperimentException">A trial met a fault of the model.</exception>
    UnitResult Run(WorkUnit unit, CancellationToken token);
}
