using System.Diagnostics;
using RestartCluster.Core.Plans;

namespace RestartCluster.Actors.Entities;

/// <summary>A run's experiment on one node, as its simulation threads use it.</summary>
/// <param name="count">Told the events of each unit.</param>
internal sealed class InstalledRun(Func<IUnitRunner> prepare, Action<long> count)
{
    private readonly Lazy<IUnitRunner> runner = new(prepare);

    public TableCache Tables { get; } = new();

    public CancellationTokenSource Dropped { get; } = new();

    /// <summary>
    /// Runs the units of a request one after the other, which spares small ones an actor each. It hands back the rest once a unit
    /// has outgrown its event budget, or the time is up.
    /// </summary>
    public IUnitSource Begin(WorkRequest request, TimeSpan time, TableSource tables)
    {
        var units = runner.Value.Begin(request with { Unit = Tables.Complete(request.Unit, tables, Dropped.Token) });
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < time && units.TryNext(out var unit);)
        {
            var result = Run(unit, tables);
            units.Absorb(unit.Key, result);
            if (!result.Children.IsEmpty)
                break;
        }

        return units;
    }

    public UnitResult Run(WorkUnit unit, TableSource tables)
    {
        Dropped.Token.ThrowIfCancellationRequested();
        var result = runner.Value.Run(Tables.Complete(unit, tables, Dropped.Token), Dropped.Token);
        count(result.Outcome.Tally.Events);
        return result;
    }
}
