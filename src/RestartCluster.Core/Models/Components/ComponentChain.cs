using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Models.Components;

/// <summary>Compiles a system whose laws are all of phase type to the Markov form.</summary>
internal static class ComponentChain
{
    /// <summary>Counts by phase do not tell which of several repairs is pre-empted, so those must have no memory.</summary>
    public static bool Exists(ComponentSystem system) => system.Groups.Index().All(place =>
        place.Item.Failure.Phases is not null
        && (place.Item.Repair is null || (place.Item.Repair.Phases is { Length: var phases }
            && (phases == 1 || MostInRepair(system, place.Item) == 1 || !MayBePreempted(system, place.Index)))));

    public static MarkovModel Of(ComponentSystem system)
    {
        List<StateVariable> variables = [.. system.Groups.Select(group => group.Variable)];
        List<Transition> transitions = [];
        foreach (var (i, group) in system.Groups.Index())
        {
            var failed = group.Failed;
            var lives = PhaseClocks.Many(
                $"{group.Name}.failure", $"{group.Name}.wear", group.Failure.Phases!.Value, group.Count - failed, group.Count);
            (PhaseClocks, Expr)[] repairs = group.Repair is null ? [] : [(Repairs(system, i), failed - 1)];
            foreach (var (clocks, after) in repairs.Prepend((lives, failed + 1)))
            {
                variables.AddRange(clocks.Variables);
                transitions.AddRange(clocks.Advances);
                transitions.AddRange(clocks.Expiries.Select(end => end with { Updates = end.Updates.Add(group.Name, after) }));
            }
        }

        return new([.. variables], [.. transitions]);
    }

    private static PhaseClocks Repairs(ComponentSystem system, int index)
    {
        var group = system.Groups[index];
        var (name, phaseName, phases) = ($"{group.Name}.repair", $"{group.Name}.phase", group.Repair!.Phases!.Value);
        var running = Served(system, index + 1).Sum(g => (long)g.Count) <= system.Crew
            ? group.Failed
            : Expr.Min(group.Failed, system.Crew - Expr.Sum(Served(system, index).Select(g => g.Failed)));
        if (MostInRepair(system, group) > 1)
            return PhaseClocks.Many(name, phaseName, phases, running, MostInRepair(system, group));

        // A pre-empted repair waits in its phase.
        var one = PhaseClocks.One(name, phaseName, phases, Expr.True);
        return one with { Advances = [.. one.Advances.Select(WhileRunning)], Expiries = [.. one.Expiries.Select(WhileRunning)] };

        Transition WhileRunning(Transition t) => t with { Guard = (running > 0) & t.Guard };
    }

    private static int MostInRepair(ComponentSystem system, ComponentGroup group) => Math.Min(system.Crew, group.Count);

    private static bool MayBePreempted(ComponentSystem system, int index) =>
        Served(system, index).Any() && Served(system, index + 1).Sum(group => (long)group.Count) > system.Crew;

    // Those of the first groups that take repairers.
    private static IEnumerable<ComponentGroup> Served(ComponentSystem system, int first) =>
        system.Groups.Take(first).Where(group => group.Repair is not null);
}
