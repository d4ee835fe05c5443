using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Pilots.Forcing;

/// <summary>The steps of a Markov model, from its rates in double precision.</summary>
internal sealed class TransitionSteps : PossibleSteps
{
    /// <summary>A step is rare if it is this much less likely than the average one that is enabled.</summary>
    private const double Rare = 0.01;

    private readonly MarkovModel model;
    private readonly (StepKind Kind, Formula Rate, (int Place, Formula Value)[] Updates)[] transitions;

    public TransitionSteps(MarkovModel model)
    {
        this.model = model;
        string[] names = [.. model.Variables.Select(variable => variable.Name)];
        transitions = [.. model.Transitions.Select((t, k) => (
            new StepKind(k, string.Join(", ", t.Updates.Keys.Order(StringComparer.Ordinal))),
            t.GuardedRate.Interpret(names),
            t.Updates.Select(update => (Array.IndexOf(names, update.Key), update.Value.Interpret(names))).ToArray()))];
    }

    public override int States => Math.Clamp(2048 / (1 + transitions.Length), 8, 128);

    public override IEnumerable<PossibleStep> From(float[] row, double timeLeft, ulong key)
    {
        double[] state = Array.ConvertAll(row[..model.Variables.Length], word => (double)word);
        double[] rates = Array.ConvertAll(transitions, transition => transition.Rate(state));
        double total = rates.Where(rate => rate > 0).Sum(), enabled = rates.Count(rate => rate > 0);
        var (inTime, elapsed) = model.IsDiscreteTime
            ? (timeLeft >= 1 ? 1 : 0, 1)
            : (Hazards.Chance(total * timeLeft), Math.Min(1 / total, timeLeft / 2));
        return transitions.Zip(rates, (transition, rate) => (transition, Chance: inTime * rate / total))
            .Where(step => step.Chance > 0)
            .Select(step => new PossibleStep(
                step.transition.Kind, step.Chance,
                step.Chance * enabled < Rare && !model.Transitions[step.transition.Kind.Number].IsBookkeeping, elapsed,
                next => Array.ForEach(step.transition.Updates, update => next[update.Place] = (float)update.Value(state))));
    }
}
