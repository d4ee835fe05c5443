using RestartCluster.Core.Expressions;
using RestartCluster.Core.Solving;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Automata;

/// <summary>Multiplies synchronisations out into choices, leaving out the commands that can never be enabled together.</summary>
/// <param name="transients">The variables that are no part of the state, with their values unless a step assigns them.</param>
internal sealed class Synchroniser(StateBounds states, IReadOnlyDictionary<string, Expr> transients, Budget budget)
{
    private int effects;

    public IEnumerable<Choice> Expand(Synchronisation step)
    {
        List<Choice> choices = [new(step.Action, [], Expr.True, states)];
        foreach (var party in step.Parties.TakeWhile(_ => choices.Count > 0))
            choices =
                Limit(choices.SelectMany(_ => party, Join).OfType<Choice>(), step.Action, party.FirstOrDefault()?.At ?? default);
        return choices.Select(choice => choice with { Effects = Effects(choice) });
    }

    private static IEnumerable<Expr> Conjuncts(Expr guard)
    {
        var open = new Stack<Expr>([guard]);
        while (open.TryPop(out var e))
        {
            if (e is not Operation { Operator: Operator.And })
            {
                yield return e;
                continue;
            }

            open.Push(e.Operands[1]);
            open.Push(e.Operands[0]);
        }
    }

    private Choice? Join(Choice choice, Command command)
    {
        var (box, added) = (choice.Box, new List<Expr>());
        foreach (var conjunct in Conjuncts(WholeComparisons.In(budget.Use(command.Guard, command.At), states)))
        {
            if (box.Assume(conjunct) is not { } narrower)
                return null;
            added.Add(box.Simplify(conjunct));
            box = narrower;
        }

        var guard = choice.Guard & Balanced.All(added);
        budget.Size(guard, command.At);
        return new(choice.Action, choice.Commands.Add(command), guard, box);
    }

    private ImmutableArray<Effect> Effects(Choice choice)
    {
        List<(Expr Weight, ImmutableList<Assignment> Assignments)> picks = [(1, [])];
        foreach (var command in choice.Commands)
        {
            var branches = command.Branches
                .Select(branch => branch with { Weight = choice.Box.Simplify(budget.Use(branch.Weight, branch.At)) })
                .Where(branch => branch.Weight is not Constant { Value: <= 0 }).ToList();
            var longer = picks.SelectMany(_ => branches, (pick, branch) =>
                (budget.Use(pick.Weight * branch.Weight, branch.At), pick.Assignments.AddRange(branch.Assignments)));
            picks = Limit(longer, choice.Action, command.At);
        }

        effects += picks.Count;
        return [.. picks.Select(pick => new Effect(pick.Weight, InSequence(pick.Assignments, choice)))];
    }

    private ImmutableDictionary<string, Assignment> InSequence(IEnumerable<Assignment> assignments, Choice choice)
    {
        var done = ImmutableDictionary<string, Assignment>.Empty;
        foreach (var level in assignments.GroupBy(a => a.Index).OrderBy(level => level.Key))
        {
            var now = new Dictionary<string, Assignment>();
            foreach (var assignment in level)
            {
                var value = Current(assignment.Value);
                var when = assignment.When == Expr.True ? Expr.True : choice.Box.Simplify(Current(assignment.When).AsCondition());
                var other = now.GetValueOrDefault(assignment.Variable);
                if (other is not null && assignment.Fault is not null)
                {
                    value += other.Value;
                }
                else if (other is not null && (other.When & when) is var both && both != Expr.False)
                {
                    string twice = $"'{assignment.Variable}' is assigned twice in one step; the other is on line {other.At.Line}";
                    var check = Assignment.Check(both.AsNumber(), twice, assignment.At, level.Key);
                    now[check.Variable] = both != Expr.True ? check : throw new InputException(assignment.At, twice);
                }

                value =
                    when == Expr.True ? value : Expr.If(when, value, other?.Value ?? Current(new Variable(assignment.Variable)));
                now[assignment.Variable] = assignment with { Value = value, When = when | (other?.When ?? Expr.False) };

                Expr Current(Expr e) => choice.Box.Simplify(budget.Use(
                    budget.Use(e, assignment.At).Rewrite(node => node is Variable v
                        ? done.GetValueOrDefault(v.Name)?.Value ?? transients.GetValueOrDefault(v.Name, v)
                        : node),
                    assignment.At).AsNumber());
            }

            done = done.SetItems(now);
        }

        return done;
    }

    private List<T> Limit<T>(IEnumerable<T> items, string? action, Location at)
    {
        List<T> list = [.. items.Take(Budget.MostTransitions - effects + 1)];
        string cause = action is null ? "the model has" : $"synchronising on '{action}' gives the model";
        return effects + list.Count <= Budget.MostTransitions
            ? list
            : throw new InputException(at, $"{cause} more than {Budget.MostTransitions:N0} transitions, which is the limit");
    }
}
