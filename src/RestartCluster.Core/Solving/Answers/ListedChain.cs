using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving.Graphs;
using RestartCluster.Core.Solving.Numbers;
using RestartCluster.Core.Solving.Transient;

namespace RestartCluster.Core.Solving.Answers;

/// <summary>A chain that was listed whole, and the means to solve it.</summary>
/// <param name="Precision">The relative error at which an iteration may stop.</param>
internal sealed record ListedChain(MarkovModel Model, StateGraph Graph, Budget Budget, double Precision)
{
    /// <summary>A few more terms of a series give many more digits, so it goes on to this relative error.</summary>
    private const double SeriesPrecision = 1e-9;

    public RateMatrix Moves => Graph.Moves;

    public double[] Start => Mass.At(0, Moves.Count);

    public double[] Values(Expr e)
    {
        Budget.Spend((double)Moves.Count * (Model.Variables.Length + ExprWalk.Nodes(e).Count));
        return Graph.Values(e);
    }

    public bool[] Holds(Expr condition) => Array.ConvertAll(Values(condition), value => value != 0);

    /// <summary>What a visit to each state earns, at so much in a unit of time. One that is never left counts one unit.</summary>
    /// <param name="isOnScaleOfRates">Whether the amount is a rate of the chain, which in discrete time is only a weight.</param>
    public double[] PerVisit(Expr amount, bool isOnScaleOfRates = false)
    {
        double[] values = Values(amount), exits = Moves.Exits;
        for (int i = 0; i < values.Length; i++)
        {
            if (exits[i] > 0)
                values[i] *= (Model.IsDiscreteTime && !isOnScaleOfRates ? exits[i] + Graph.Loops[i] : 1) / exits[i];
        }

        return values;
    }

    /// <summary>Null if it would cost more than the budget has.</summary>
    /// <param name="needed">Values whose means must be precise. Without any, every probability must be.</param>
    public Occupancy? After(double time, bool[] ends, double[] start, bool isCumulative = false, double[][]? needed = null)
    {
        var chain = new Uniformisation(Moves, ends, Model.IsDiscreteTime ? Graph.Loops : null);
        double stepping = chain.Cost(time), squaring =
            chain.Rate * time > 2 ? Squaring.Cost(chain, time, isCumulative) : stepping;
        return !(Math.Min(stepping, squaring) < Budget.Left) ? null
            : squaring < stepping ? Squaring.Run(chain, start, time, isCumulative, Budget)
            : chain.Run(start, time, isCumulative, Budget, needed is null ? null
                : sofar => needed.All(values => (sofar with { Error = 0 }).Mean(values).IsWithin(SeriesPrecision)));
    }
}
