using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Measures.Rewards;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving.Linear;
using RestartCluster.Core.Solving.Numbers;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Solving.Answers;

/// <summary>Bounds on a measure for its event and each of its others, and the parts that the event's alternatives have.</summary>
internal sealed record Bounded(Enclosure[] Values, Enclosure[] Shares);

/// <summary>A measure as a problem on a listed chain. It means just what the measure's rules mean to a simulation.</summary>
/// <param name="Model">The chain to list.</param>
/// <param name="Stop">Holds in states beyond which no path of the measure goes.</param>
/// <param name="Time">For how long paths are followed step by step.</param>
/// <param name="Solve">Null if it would cost more than the budget has.</param>
internal sealed record Problem(MarkovModel Model, Expr Stop, double Time, Func<ListedChain, Bounded?> Solve)
{
    /// <summary>Null for a measure of an unknown kind.</summary>
    public static Problem? Of(MarkovModel model, Measure measure) => measure switch
    {
        Reach reach => Reachability.Of(model, reach),
        Avoidance avoidance => Reachability.Of(model, avoidance.Avoided),
        SteadyState share => new(model, Expr.False, 0, chain => LongRunAverage.Of(chain, share)),
        Loss loss => new(model, Expr.False, 0, chain => LongRunAverage.Of(chain, loss)),
        LongRunReward reward => new(model, Expr.False, 0, chain => LongRunAverage.Of(chain, reward)),
        MeanTime => new(model, measure.Event, 0, chain => Until(chain, measure, 1)),
        RewardUntil reward => new(model, measure.Event, 0, chain => Until(chain, measure, reward.Amount)),
        TotalReward reward => new(model, reward.IsOver, 0, chain => Total(chain, reward)),
        InstantReward reward => new(model, Expr.False, reward.Time, chain => Timed(chain, reward, isCumulative: false)),
        CumulativeReward reward => new(model, Expr.False, reward.Time, chain => Timed(chain, reward, isCumulative: true)),
        _ => null,
    };

    private static Bounded Until(ListedChain chain, Measure measure, Expr amount)
    {
        bool[] ends = chain.Holds(measure.Event);
        if (Array.IndexOf(chain.Moves.Graph.Reaching(Enumerable.Range(0, ends.Length).Where(i => ends[i])), false)
            is >= 0 and var lost)
            throw new InfiniteValueException($"the event cannot be reached from the state {chain.Graph.Describe(lost)}");

        double[][] kinds = [chain.PerVisit(Expr.If(measure.Event, 0, amount)), .. measure.Shares.Select(chain.Values)];
        var totals = PassageSolver.Solve(new(chain.Moves, ends, chain.Start), new(kinds, 1, chain.Precision), chain.Budget);
        return new(totals[..1], totals[1..]);
    }

    private static Bounded Total(ListedChain chain, TotalReward measure)
    {
        double[] earned = chain.PerVisit(measure.Amount);
        foreach (int state in chain.Graph.ClosedClasses().SelectMany(states => states).Where(i => earned[i] > 0))
            throw new InfiniteValueException($"a path can earn for ever, in the state {chain.Graph.Describe(state)}");

        bool[] mayEarn = chain.Moves.Graph.Reaching(Enumerable.Range(0, earned.Length).Where(i => earned[i] > 0));
        var passage = new Passage(chain.Moves, Array.ConvertAll(mayEarn, may => !may), chain.Start);
        return new(PassageSolver.Solve(passage, new([earned], 1, chain.Precision), chain.Budget), []);
    }

    private static Bounded? Timed(ListedChain chain, RewardMeasure measure, bool isCumulative)
    {
        var (time, amounts) = (measure.Horizon!.Value, chain.Values(measure.Amount));
        return chain.After(time, new bool[amounts.Length], chain.Start, isCumulative, [amounts]) is { } occupancy
            ? new([occupancy.Mean(amounts) * Enclosure.Of(isCumulative ? time : 1)], [])
            : null;
    }
}
