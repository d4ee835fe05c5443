using RestartCluster.Core.Plans;

namespace RestartCluster.Actors.Tests;

/// <summary>A runner that first shows each unit to a test, which may count it, wait or throw.</summary>
internal sealed class WatchedRunner(IUnitRunner runner, Action<WorkUnit, CancellationToken> before) : IUnitRunner
{
    public IUnitSource Begin(WorkRequest request) => runner.Begin(request);

    public UnitResult Run(WorkUnit unit, CancellationToken token)
    {
        before(unit, token);
        return runner.Run(unit, token);
    }
}
