using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Pilots;

namespace RestartCluster.Core.Audit;

/// <param name="Function">Grows along it.</param>
/// <param name="Top">The function's largest value.</param>
internal sealed record Direction(string Name, Expr Function, double Top = double.PositiveInfinity)
{
    /// <summary>The place of the variable that it follows, if it is one, and 1 for upward or -1 for downward.</summary>
    public (int Place, int Sign)? Variable { get; init; }

    /// <summary>Whether it is followed whatever that costs.</summary>
    public bool IsSuspect { get; init; }

    public SharedFunction? Shared { get; init; }
}

/// <summary>The ways out of the usual states: each variable up and down, and towards each condition not yet met.</summary>
internal static class Directions
{
    /// <summary>A bound at which this share of the usual steps lie needs no looking for.</summary>
    private const double Common = 0.02;

    /// <summary>Towards each alternative of the event.</summary>
    public static IEnumerable<Direction> OfAlternatives(PilotContext pilots) => Sharing([.. pilots.Measure.Alternatives.Select(
        alternative => new Direction(
            $"{alternative} comes to hold", new ImportancePilot(pilots).Suggestions(alternative).First()))]);

    /// <summary>The suspect ones first, and then the variables that move least.</summary>
    /// <param name="usual">The steps of main trials.</param>
    /// <param name="seen">States on the usual way to the event.</param>
    public static IEnumerable<Direction> Of(PilotContext pilots, SavedStates usual, double[][] seen)
    {
        var model = pilots.Model;
        var possible = pilots.Forcing.Possible(usual).Select(p => p.Step).GroupBy(step => step.Kind)
            .SelectMany(same => same.Key.Changed.Split(", "), (same, name) => (name, same))
            .ToLookup(changed => changed.name, changed => changed.same);
        double[][] states = [.. LevelProbabilities.Variables(usual, model.Variables.Length, usual.Count)];
        var shared = SharedFunction.Of([.. model.Variables.Select(variable => new Variable(variable.Name))]);
        var variables =
            from variable in model.Variables.Index()
            let v = variable.Item
            where !v.IsBookkeeping
            let steps = possible[v.Name].SelectMany(same => same).ToArray()
            from sign in (int[])[1, -1]
            let top = sign > 0 ? v.Max : -v.Min
            let isSlow = steps.Length > 0 && Array.TrueForAll(steps, step => step.IsRare)
            where (isSlow && pilots.Cut.WarmUp is not null)
                || states.Count(state => sign * state[variable.Index] >= top) <= Common * states.Length
            let isSuspect = isSlow || possible[v.Name].Any(same => same.All(step => step.IsRare))
            orderby isSuspect descending, steps.Length == 0, steps.Sum(step => step.Probability)
            select new Direction($"{v.Name} {(sign > 0 ? "rises" : "falls")}", sign * new Variable(v.Name), top)
            {
                Variable = (variable.Index, sign),
                IsSuspect = isSuspect,
                Shared = sign > 0 ? shared[variable.Index] : shared[variable.Index].Negated,
            };
        return variables.Concat(Sharing([.. Unmet(pilots, seen)]));
    }

    private static IEnumerable<Direction> Sharing(Direction[] directions) => directions.Zip(
        SharedFunction.Of([.. directions.Select(direction => direction.Function.WithoutOverflow())]),
        (direction, shared) => direction with { Shared = shared });

    // Variables that switch a step on only together are not found one by one.
    private static IEnumerable<Direction> Unmet(PilotContext pilots, double[][] seen)
    {
        if (pilots.Model is not MarkovModel model)
            return [];
        string[] names = [.. model.Variables.Select(variable => variable.Name)];
        var atStart = pilots.Stages.Dynamics.AtStart;
        return ExprWalk.Nodes(model.Transitions.SelectMany(t => t.Updates.Values.Append(t.GuardedRate)))
            .OfType<Operation>().Where(operation => operation.Operator == Operator.If).Select(choice => choice.Operands[0])
            .SelectMany(condition => new[] { condition, !condition }).Distinct()
            .Where(condition => condition.VariableNames().Skip(1).Any() && condition.Interpret(names) is var holds
                && !seen.Any(state => holds(state) != 0))
            .Select(condition => new Direction(
                $"{Alternatives.Positive(condition)} comes to hold", -EventDistance.Distance(condition, atStart), Top: 0));
    }
}
