using System.Diagnostics;
using System.Runtime.CompilerServices;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Solving;

namespace RestartCluster.Actors.Entities;

/// <summary>How a thread asks for a table, and how long it then waits before it asks again.</summary>
internal sealed record TableSource(Action<GetTable> Ask, TimeSpan Repeat);

internal sealed class TableMissingException : Exception;

/// <summary>
/// The value tables of one run that have come to a node. A plan travels without its table, so the first thread to miss one asks
/// for it, and the others wait with it.
/// </summary>
internal sealed class TableCache
{
    /// <summary>The pilots try one table after another, and come back at most to the best.</summary>
    private const int MostKept = 3;

    private const int MostAsks = 3;

    private readonly OrderedDictionary<string, ValueTable> tables = [];
    private readonly Dictionary<string, long> asked = [];

    // Programs are compiled once for each plan object.
    private readonly ConditionalWeakTable<Plan, Plan> completed = [];

    public void Add(TableFound found)
    {
        lock (tables)
        {
            asked.Remove(found.Name);
            if (tables.TryAdd(found.Name, found.Values) && tables.Count > MostKept)
                tables.RemoveAt(0);
            Monitor.PulseAll(tables);
        }
    }

    /// <summary>The unit under a plan that has its table.</summary>
    /// <exception cref="TableMissingException">No answer came, so the work is no longer wanted or will be sent again.</exception>
    public WorkUnit Complete(WorkUnit unit, TableSource source, CancellationToken token)
    {
        return unit.Plan.LacksValues ? unit with { Plan = completed.GetValue(unit.Plan, Whole) } : unit;

        Plan Whole(Plan plan) => plan.WithValues(Wait(plan.Table!.Name(plan.Cut), source, token));
    }

    private ValueTable Wait(string name, TableSource source, CancellationToken token)
    {
        using var wakes = token.Register(Wake);
        lock (tables)
        {
            for (long start = Stopwatch.GetTimestamp(); !tables.ContainsKey(name); Monitor.Wait(tables, source.Repeat / 2))
            {
                token.ThrowIfCancellationRequested();
                if (Stopwatch.GetElapsedTime(start) > MostAsks * source.Repeat)
                    throw new TableMissingException();
                if (asked.TryGetValue(name, out long at) && Stopwatch.GetElapsedTime(at) < source.Repeat)
                    continue;
                asked[name] = Stopwatch.GetTimestamp();
                source.Ask(new(name));
            }

            return tables[name];
        }
    }

    private void Wake()
    {
        lock (tables)
            Monitor.PulseAll(tables);
    }
}
