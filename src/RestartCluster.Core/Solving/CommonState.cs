using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Solving;

/// <summary>
/// Proves, without listing, that one state can be reached from all others, so that a chain has one closed class at most.
/// Variable after variable is shown to be able to move to an end of its range, while those before it stay at theirs.
/// </summary>
internal static class CommonState
{
    /// <summary>Null if none is found.</summary>
    public static double[]? Of(MarkovModel chain) =>
        Settled(chain, Expr.True) is var box && chain.Variables.All(v => box[v.Name].IsPoint)
            ? [.. chain.Variables.Select(v => box[v.Name].Low)]
            : null;

    /// <summary>Whether every path is proved to meet the goal: the chain is finite, and each state leads there.</summary>
    public static bool IsSure(MarkovModel chain, Expr goal) => IsFinite(chain) && !Settled(chain, goal).Allows(!goal);

    public static bool IsFinite(MarkovModel chain) => chain.Variables.All(v => v.Max - v.Min < MarkovModel.LargestValue / 2);

    // A box that can be reached from every state, and in which the goal may hold.
    private static StateBounds Settled(MarkovModel chain, Expr goal)
    {
        var box = new StateBounds(chain.Variables);
        var writers = chain.Transitions.SelectMany(t => t.Updates.Keys, (t, name) => (t, name)).ToLookup(w => w.name, w => w.t);
        List<string> open = [.. chain.Variables.Select(v => v.Name).Where(name => !box[name].IsPoint)];
        for (bool hasMoved = true; hasMoved && !box.IsExhausted;)
            hasMoved = open.RemoveAll(name => Settles(name, down: true) || Settles(name, down: false)) > 0;
        return box;

        bool Settles(string name, bool down)
        {
            var (range, x) = (box[name], new Variable(name));
            double end = down ? range.Low : range.High;
            var away = box.With(name, down ? range with { Low = end + 1 } : range with { High = end - 1 });
            var moves =
                Expr.Any(writers[name].Where(t => LeavesSettled(t) && IsTowardsEnd(t)).Select(t => t.Guard & (t.Rate > 0)));
            if (Math.Abs(end) >= MarkovModel.LargestValue || away.Allows(!moves)
                || !box.With(name, Interval.Point(end)).Allows(goal))
                return false;
            box = box.With(name, Interval.Point(end));
            return true;

            bool IsTowardsEnd(Transition t) => ExprChange.Shift(name, t.Updates[name]) is { } step
                ? step != 0 && step < 0 == down
                : away.Assume(t.Guard)?.Allows(down ? t.Updates[name] >= x : t.Updates[name] <= x) == false;
        }

        bool LeavesSettled(Transition t) => t.Updates.All(u => !box[u.Key].IsPoint || box.Range(u.Value) == box[u.Key]);
    }
}
