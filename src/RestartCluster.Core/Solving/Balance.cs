using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Solving;

/// <summary>
/// The one-step balance equation of V, what a state is expected to contribute to a measure:
/// (total rate + leak) · V(x) = Σ rate · (reward + V(next)), where V(next) is zero if the step ends the path.
/// </summary>
internal sealed class Balance
{
    /// <param name="measure">A <see cref="Measure.Timeless"/> one.</param>
    public Balance(MarkovModel model, Measure measure, PathCut cut)
    {
        (Model, Start) = (model, [.. cut.Start(model)]);
        var dynamics = new MarkovDynamics(model, [.. Start]);
        Terms = [.. model.Transitions.Select(transition =>
        {
            var rules = measure.Rules(dynamics.Given(transition), cut with { WarmUp = null }, Expr.True);
            return new Term(transition, Expr.Of(Operator.Abs, rules.Rewards[0]), rules.Ends);
        })];

        // An endless path is worth as much from every state, so what lies beyond the reach of its start is left out.
        StepLeak = cut.WarmUp is { } warmUp ? 4.0 / warmUp : 0;
    }

    public MarkovModel Model { get; }

    public double[] Start { get; }

    /// <summary>One for each transition.</summary>
    public ImmutableArray<Term> Terms { get; }

    private double StepLeak { get; }

    /// <summary>
    /// The rate at which a state's value is lost. With a discount θ, V is the mean of exp(-θ · time to the event), and
    /// V · exp(θ · time left) bounds the probability of being in time.
    /// </summary>
    public double Leak(double totalRate, double discount) =>
        (totalRate * StepLeak) + (Model.IsDiscreteTime ? totalRate * (Ieee.Exp(discount) - 1) : discount);

    /// <summary>
    /// The discount that makes that bound tightest at the start, so that a tilted path takes about the time allowed.
    /// </summary>
    /// <param name="logValueAtStart">Under a discount. It is last called with the one that is returned.</param>
    public static double BestDiscount(double horizon, Func<double, double> logValueAtStart)
    {
        double Bound(double discount) => (discount * horizon) + logValueAtStart(discount);

        // The bound is convex. Below 1 / horizon it changes little, while paths grow much longer.
        double discount = 1 / horizon, before = double.NaN, here = Bound(discount), after;
        for (; (after = Bound(2 * discount)) < here && discount * horizon < 1e4; discount *= 2)
            (before, here) = (here, after);
        if (before > here && after > here)
        {
            double down = (here - before) / (0.5 * discount), up = (after - here) / discount;
            discount *= 0.75 + (0.75 * down / (down - up));
        }

        discount = Digits.Round(discount, 3);
        logValueAtStart(discount);
        return discount;
    }

    internal sealed record Term(Transition Transition, Expr Reward, Expr Ends);
}
