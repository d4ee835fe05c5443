using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Particles.Sites;

/// <summary>A few variables with their states listed, in the order of the widest variable, and the moves among those.</summary>
internal sealed class Site
{
    /// <summary>Where a move leads that leaves the listing.</summary>
    public const int Beyond = -1;

    /// <param name="reach">How far from its initial value a variable is listed.</param>
    public Site(ImmutableArray<StateVariable> variables, IReadOnlyList<Move> moves, double reach)
    {
        (Names, Moves) = ([.. variables.Select(variable => variable.Name)], moves.Count);
        HasMarks = Names.Any(RareSteps.IsMark);
        Formula[] rates = [.. moves.Select(move => move.Rate.Interpret(Names))];
        Formula[][] updates = [.. moves.Select(move => move.Updates.Select(update => update.Interpret(Names)).ToArray())];
        double[] low = [.. variables.Select(v => Math.Max(v.Min, v.Initial - reach))];
        double[] high = [.. variables.Select(v => Math.Min(v.Max, v.Initial + reach))];
        double[] start = [.. variables.Select(variable => variable.Initial)];
        var found = new Dictionary<long, double[]> { [Key(start)] = start };
        var steps = new List<(long From, int Move, double Rate, long To)>();
        for (var open = new Stack<double[]>([start]); open.TryPop(out double[]? state);)
        {
            if (HasMarks && Unmark(state) is var unmarked && found.TryAdd(Key(unmarked), unmarked))
                open.Push(unmarked);
            for (int move = 0; move < Moves; move++)
            {
                if (rates[move](state) is not (> 0 and var rate))
                    continue;
                double[] next = new double[state.Length];
                for (int i = 0; i < next.Length; i++)
                    next[i] = updates[move][i](state);
                long key = double.IsFinite(rate) ? Key(next) : Beyond;
                steps.Add((Key(state), move, Math.Min(rate, float.MaxValue), key));
                if (key != Beyond && found.TryAdd(key, next))
                    open.Push(next);
            }
        }
        long[] keys = [.. found.Keys];
        Array.Sort(keys);
        (States, Start) = (Array.ConvertAll(keys, key => found[key]), Array.BinarySearch(keys, Key(start)));
        Unmarked = HasMarks ? Array.ConvertAll(States, state => Array.BinarySearch(keys, Key(Unmark(state)))) : [];
        (Rates, Targets) = (new double[Count * Moves], new int[Count * Moves]);
        for (int at = 0; at < Targets.Length; at++)
            Targets[at] = at / Moves;
        foreach (var (from, move, rate, to) in steps)
        {
            int state = Array.BinarySearch(keys, from), target = to == Beyond ? Beyond : Array.BinarySearch(keys, to);
            (Rates[(state * Moves) + move], Targets[(state * Moves) + move]) = (rate, target);
            Band = Math.Max(Band, target == Beyond ? 0 : Math.Abs(target - state));
        }

        double[] Unmark(double[] state) => [.. state.Select((value, i) => RareSteps.IsMark(Names[i]) ? 0 : value)];

        long Key(double[] state)
        {
            long key = 0;
            for (int i = 0; i < state.Length; i++)
            {
                if (!(state[i] >= low[i] && state[i] <= high[i] && double.IsInteger(state[i] - low[i])))
                    return Beyond;
                key = (key * (long)(1 + high[i] - low[i])) + (long)(state[i] - low[i]);
            }
            return key;
        }
    }

    public string[] Names { get; }

    public double[][] States { get; }

    public int Count => States.Length;

    public int Start { get; }

    public int Moves { get; }

    /// <summary>Whether it has a mark of <see cref="RareSteps"/>.</summary>
    public bool HasMarks { get; }

    /// <summary>If so, for each state the same one without the mark.</summary>
    public int[] Unmarked { get; }

    /// <summary>State after state, the site's factor in the rate of each move.</summary>
    public double[] Rates { get; }

    /// <summary>State after state, where each move leads.</summary>
    public int[] Targets { get; }

    /// <summary>The furthest that a move goes in the order of the states.</summary>
    public int Band { get; }

    /// <summary>
    /// At least so many states, ending with all of one value of the widest variable, so that none is a dead end.
    /// </summary>
    public int WholeRows(int count)
    {
        for (count = Math.Min(count, Count); count < Count && States[count][0] == States[count - 1][0];)
            count++;
        return count;
    }

    public double[] Values(Expr e) => e.Interpret(Names) is var formula ? Array.ConvertAll(States, state => formula(state)) : [];
}

/// <summary>What a transition does at one site. Transitions that do the same there share it.</summary>
/// <param name="Updates">The new value of each of the site's variables.</param>
internal sealed record Move(Expr Rate, ImmutableArray<Expr> Updates)
{
    public bool Equals(Move? other) => other is not null && Rate == other.Rate && Updates.SequenceEqual(other.Updates);

    public override int GetHashCode() => Updates.Aggregate(Rate.GetHashCode(), HashCode.Combine);
}
