using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Measures.Rewards;
using RestartCluster.Core.Models.Services;
using RestartCluster.Core.Solving.Linear;
using RestartCluster.Core.Solving.Numbers;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Solving.Answers;

/// <summary>
/// Long-run ratios. In a closed class of states, one is what a cycle earns over what it adds to the base. Several classes
/// count by the chances of ending up in them.
/// </summary>
internal static class LongRunAverage
{
    public static Bounded Of(ListedChain chain, LongRunReward measure) =>
        new(Ratios(chain, [chain.PerVisit(1), chain.PerVisit(measure.Amount)], 1), []);

    public static Bounded Of(ListedChain chain, SteadyState measure)
    {
        Expr[] amounts = [1, measure.Event, .. measure.Others.Select(other => other.Event), .. measure.Shares];
        int needed = 1 + measure.Others.Length;
        var ratios = Ratios(chain, [.. amounts.Select(amount => PerVisit(amount.AsNumber()))], needed);
        return new(ratios[..needed], ratios[needed..]);

        double[] PerVisit(Expr amount) => measure.AtArrivals is null ? chain.PerVisit(amount) : chain.PerVisit(
            Expr.Sum(
                chain.Model.Arrivals.Where(s => s.Place == measure.AtArrivals).Select(s => s.Rate * amount.Substitute(s.Seen))),
            isOnScaleOfRates: true);
    }

    public static Bounded Of(ListedChain chain, Loss measure)
    {
        Expr lost = chain.Model.ArrivalRate(Watch.Lost, Expr.True), counted = chain.Model.ArrivalRate(Watch.Counted, Expr.True);
        Expr[] rates = [counted, lost, .. measure.Shares.Select(share => share * lost)];
        var ratios = Ratios(chain, [.. rates.Select(rate => chain.PerVisit(rate, isOnScaleOfRates: true))], 1);
        return new(ratios[..1], ratios[1..]);
    }

    // The first kind is the base.
    private static Enclosure[] Ratios(ListedChain chain, double[][] kinds, int needed)
    {
        var classes = chain.Graph.ClosedClasses();
        if (classes is [var only])
            return Within(chain, only, kinds, needed);

        // Each ratio's lower bounds are one reward, and its upper bounds the next.
        int count = chain.Moves.Count;
        double[][] bounds = [.. Enumerable.Range(0, 2 * (kinds.Length - 1)).Select(_ => new double[count])];
        var ends = new bool[count];
        foreach (int[] states in classes)
        {
            foreach (var (k, ratio) in Within(chain, states, kinds, needed).Index())
            {
                double high = ratio.High.IsZero ? 0 : Math.Clamp((double)ratio.High, double.Epsilon, double.MaxValue);
                foreach (int i in states)
                    (ends[i], bounds[2 * k][i], bounds[(2 * k) + 1][i]) = (true, (double)ratio.Low, high);
            }
        }

        return [.. PassageSolver.Solve(
            new(chain.Moves, ends, chain.Start), new(bounds, 2 * needed, chain.Precision), chain.Budget)
            .Chunk(2).Select(pair => new Enclosure(pair[0].Low, pair[1].High))];
    }

    private static Enclosure[] Within(ListedChain chain, int[] states, double[][] kinds, int needed)
    {
        InvalidExperimentException.Require(
            states.Any(i => kinds[0][i] > 0), "measure/at-arrivals",
            "the share has no value, since the arrivals there can stop for ever");
        var totals = states is [var only] ? [.. kinds.Select(kind => Enclosure.Of(kind[only]))]
            : chain.Budget.Left > 0 ? PerCycle(chain, states, kinds, needed)
            : Array.ConvertAll(kinds, _ => Enclosure.Unknown);
        return [.. totals.Skip(1).Select(total => total / totals[0])];
    }

    private static Enclosure[] PerCycle(ListedChain chain, int[] states, double[][] kinds, int needed)
    {
        var outside = new bool[chain.Moves.Count];
        Array.Fill(outside, true);
        Array.ForEach(states, i => outside[i] = false);
        if (states.Length < outside.Length)
            kinds = [.. kinds.Select(kind => kind.Select((reward, i) => outside[i] ? 0 : reward).ToArray())];
        var endless = new Passage(chain.Moves, outside, Mass.At(states[0], outside.Length));
        return PassageSolver.Solve(
            endless.Cycle(Iteration.FrequentState(endless, chain.Budget)), new(kinds, 1 + needed, chain.Precision), chain.Budget,
            mayLinger: false);
    }
}
