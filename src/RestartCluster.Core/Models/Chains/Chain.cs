using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Markov;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Chains;

/// <summary>A Markov chain given step by step. Its one variable is <c>state</c>; a state without steps is absorbing.</summary>
/// <param name="IsDiscreteTime">Whether the steps carry probabilities rather than rates.</param>
internal sealed record Chain(ImmutableArray<ChainStep> Steps, ChainState Initial, bool IsDiscreteTime) : Model
{
    private const int MostSteps = 5000;

    private static readonly Variable State = new("state");

    private string Place => IsDiscreteTime ? "model/probabilities" : "model/rates";

    private IEnumerable<ChainState> States => Steps.SelectMany(step => new[] { step.From, step.To }).Distinct();

    // Staying put is no step in continuous time.
    private IEnumerable<ChainStep> Moves => Steps.Where(step => step.Weight > 0 && (IsDiscreteTime || step.From != step.To));

    public override void Validate()
    {
        Require(Moves.Any(), Place, "a chain needs at least one step");
        Require(
            Steps.Length <= MostSteps, Place, $"a chain may have {MostSteps} steps; write a larger one in the PRISM language");
        RequireKnown(Initial.Name, States.Select(state => state.Name), "model/initial", "state");
        foreach (var (from, to, weight) in Steps)
        {
            string place = $"{Place}/{from.Name}/{to.Name}";
            Require(weight >= 0 && double.IsFinite(weight), place, $"a probability or rate cannot be negative, but is {weight}");
            Require(
                Math.Max(Math.Abs((long)from.Value), Math.Abs((long)to.Value)) <= MarkovModel.LargestValue,
                place,
                $"a state's number must lie within ±{MarkovModel.LargestValue}");
        }

        foreach (var row in Steps.Where(_ => IsDiscreteTime).GroupBy(step => step.From.Name, step => step.Weight))
        {
            Require(
                Math.Abs(row.Sum() - 1) < 1e-6,
                $"{Place}/{row.Key}",
                $"the probabilities of the steps from {row.Key} must sum to 1, but sum to {row.Sum():G10}");
        }
    }

    public override void RequireSteadyState()
    {
        var returning = Costs(state => state == Initial, step => (step.To, step.From));
        foreach (var state in Costs(state => state == Initial, step => (step.From, step.To)).Keys)
        {
            Require(
                returning.ContainsKey(state),
                "model/initial",
                $"the chain never returns from {state.Name} to {Initial.Name}; for a steady state, start in one that recurs");
        }
    }

    public override CompiledModel Compile() => new MarkovModel(
        [new(State.Name, Initial.Value, States.Min(state => state.Value), States.Max(state => state.Value))],
        [.. Moves.Select(step => new Transition(
            $"{step.From.Name}.{step.To.Name}",
            State.Is(step.From.Value),
            step.Weight,
            ImmutableDictionary<string, Expr>.Empty.Add(State.Name, step.To.Value)))])
    {
        IsDiscreteTime = IsDiscreteTime,
    };

    /// <summary>The log of the probability of the likeliest path to the event, as a table.</summary>
    public override IEnumerable<Expr> SuggestImportance(Expr @event)
    {
        var costs = Costs(state => @event.Evaluate(_ => state.Value) != 0, step => (step.To, step.From));
        if (costs.Count == 0)
            yield break;
        double hopeless = costs.Values.Max() + 1;
        yield return Table(
            [.. States.OrderBy(s => s.Value).Select(s => (s.Value, hopeless - costs.GetValueOrDefault(s, hopeless)))]);
    }

    private static Expr Table(ReadOnlySpan<(int State, double Value)> rows) => rows.Length == 1
        ? LogProbability.Round(rows[0].Value)
        : Expr.If(State < rows[rows.Length / 2].State, Table(rows[..(rows.Length / 2)]), Table(rows[(rows.Length / 2)..]));

    // Dijkstra's least sums of -ln(probability) from the sources, along or against the steps.
    private Dictionary<ChainState, double> Costs(Func<ChainState, bool> isSource, Func<ChainStep, (ChainState, ChainState)> ends)
    {
        var moves = Moves.Where(step => step.From != step.To).ToArray();
        var totals = moves.GroupBy(step => step.From).ToDictionary(row => row.Key, row => row.Sum(step => step.Weight));
        var edges =
            moves.ToLookup(step => ends(step).Item1, step => (ends(step).Item2, Ieee.Log(totals[step.From] / step.Weight)));
        var costs = new Dictionary<ChainState, double>();
        var open = new PriorityQueue<ChainState, double>(States.Where(isSource).Select(state => (state, 0.0)));
        while (open.TryDequeue(out var state, out double cost))
        {
            if (costs.TryAdd(state, cost))
                open.EnqueueRange(edges[state].Select(edge => (edge.Item1, cost + edge.Item2)));
        }

        return costs;
    }
}

/// <param name="Value">What <c>state</c> is while the chain is here.</param>
internal readonly record struct ChainState(string Name, int Value);

/// <param name="Weight">The step's probability or rate.</param>
internal readonly record struct ChainStep(ChainState From, ChainState To, double Weight);
