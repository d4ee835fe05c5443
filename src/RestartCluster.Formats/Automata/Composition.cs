using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving;

namespace RestartCluster.Formats.Automata;

/// <summary>
/// The Markov chain that synchronising commands describe. The weights of commands that fire together multiply. In discrete
/// time each choice has weight one in all, so the kernel, which draws in proportion, picks uniformly among those enabled.
/// </summary>
internal sealed class Composition
{
    private readonly Choice[] choices;
    private readonly StateBounds states;
    private readonly Budget budget;
    private readonly bool isDiscreteTime;

    public Composition(
        (ImmutableArray<StateVariable> Variables, InitialStates Initial) start,
        IEnumerable<Synchronisation> steps,
        bool isDiscreteTime,
        Budget budget,
        IReadOnlyDictionary<string, Expr> transients)
    {
        var variables = start.Variables;
        (this.budget, this.isDiscreteTime, states) = (budget, isDiscreteTime, new(variables));
        Initial = start.Initial with { Holds = Simplify(start.Initial.Holds) };
        choices = [.. steps.SelectMany(new Synchroniser(states, transients, budget).Expand)];
        var checker = new ChoiceChecker(variables, isDiscreteTime, budget);
        Array.ForEach(choices, checker.Inspect);
        Chain = new(variables, [.. choices.SelectMany(choice => Transitions(choice, transients))])
        {
            IsDiscreteTime = isDiscreteTime,
            ErrorStates = checker.ErrorStates,
        };
    }

    public MarkovModel Chain { get; }

    /// <summary>The chain begins in the first of them.</summary>
    public InitialStates Initial { get; }

    public IEnumerable<Choice> Choices => choices;

    /// <summary>The labels that every model has.</summary>
    public IEnumerable<BoundName> BuiltInLabels =>
    [
        new("\"init\"", new(Initial.Holds, ValueKind.Bool), default),
        new("\"deadlock\"", new(!Balanced.Any(choices.Select(c => c.Guard & IsLive(c))), ValueKind.Bool), default),
    ];

    /// <summary>The same function of the state, in the form that is quickest to evaluate.</summary>
    public Expr Simplify(Expr e) => WholeComparisons.In(states.Simplify(e), states);

    /// <summary>
    /// The reward that steps earn per unit of time, as a function of the state. Its integral has the same expectation as the
    /// sum of the rewards themselves, and less variance.
    /// </summary>
    public Expr RewardRate(Func<Choice, Effect, Expr> reward) => Balanced.Sum(choices.Select(choice =>
    {
        var weights = choice.Effects.GroupBy(effect => budget.Use(reward(choice, effect), choice.At), effect => effect.Weight);
        var rate = Balanced.Sum(weights.Select(same => Balanced.Sum(same) * choice.Box.Simplify(same.Key)));
        if (isDiscreteTime && rate is not Constant { Value: 0 })
            rate /= 1 + Balanced.Sum(Rivals(choice).Select(rival => choice.Box.Simplify(rival.Guard)));
        return budget.Use(Expr.If(choice.Guard, rate, 0), choice.At);
    }));

    private Expr IsLive(Choice choice) =>
        isDiscreteTime ? Expr.True : Balanced.Any(choice.Effects.Select(e => e.Weight > 0).Distinct());

    // The other choices that may be enabled at the same time.
    private IEnumerable<Choice> Rivals(Choice choice)
    {
        budget.Spend(choices.Length / 16, choice.At);
        return choices.Where(other => !ReferenceEquals(other, choice) && choice.Box.Allows(other.Guard));
    }

    private IEnumerable<Transition> Transitions(Choice choice, IReadOnlyDictionary<string, Expr> transients)
    {
        string name = choice.Action ?? $"{choice.Commands[0].Owner}.line{choice.At.Line}";
        Transition[] transitions =
        [
            .. choice.Effects.Select(effect => new Transition(
                name,
                budget.Use(choice.Guard, choice.At),
                effect.Weight,
                effect.Assignments.Values.Where(a => !transients.ContainsKey(a.Variable) && a.Fault is null)
                    .Where(a => a.Value != choice.Box.Simplify(new Variable(a.Variable)))
                    .ToImmutableDictionary(a => a.Variable, a => a.Value))),
        ];

        // A self-loop matters only in discrete time, and there only beside other steps. Without it, paths end in the state.
        bool keepsLoops = isDiscreteTime && (transitions.Any(t => !t.Updates.IsEmpty) || Rivals(choice).Any());
        return transitions.Where(t => keepsLoops || !t.Updates.IsEmpty);
    }
}
