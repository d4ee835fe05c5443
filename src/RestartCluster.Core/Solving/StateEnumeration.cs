using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Solving;

/// <summary>Finds the values of variables that meet a condition, by halving their ranges.</summary>
internal static class StateEnumeration
{
    public const int MostStates = 100_000;

    /// <summary>The first states, in the order of the variables' values, and whether they are all.</summary>
    public static (List<double[]> States, bool AreAll) Where(ImmutableArray<StateVariable> variables, Expr condition)
    {
        var (declared, found) = (new StateBounds(variables), new List<double[]>());
        var holds = condition.Interpret([.. variables.Select(v => v.Name)]);
        var open = new Stack<(StateBounds Box, int Next)>([(declared, 0)]);
        while (found.Count <= MostStates && !declared.IsExhausted && open.TryPop(out var top))
        {
            if (top.Box.Assume(condition) is not { } box)
                continue;
            int next = top.Next;
            while (next < variables.Length && box[variables[next].Name].IsPoint)
                next++;
            if (next < variables.Length)
            {
                var (name, range) = (variables[next].Name, box[variables[next].Name]);
                double middle = Math.Floor((range.Low + range.High) / 2);
                open.Push((box.With(name, range with { Low = middle + 1 }), next));
                open.Push((box.With(name, range with { High = middle }), next));
            }
            else if (variables.Select(v => box[v.Name].Low + 0.0).ToArray() is var state && holds(state) != 0)
            {
                found.Add(state);
            }
        }

        return (found, open.Count == 0);
    }
}
