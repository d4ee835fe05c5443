using System.Runtime.InteropServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Solving;

/// <param name="Transition">Its place among the chain's transitions.</param>
internal readonly record struct ListedStep(int To, int Transition, double Rate);

/// <summary>
/// The states of a chain, breadth first from the initial one, and which leads to which. The listing breaks off after a
/// fixed amount of work; the states found but not expanded by then are its frontier.
/// </summary>
internal sealed class StateGraph
{
    private const int MostWorkPerState = 400;

    // Each formula is compiled, which takes longer than the listing is worth when there are very many.
    private const int MostFormulas = 5_000;

    private readonly string[] names;
    private readonly List<double[]> states;
    private readonly List<ListedStep[]> steps = [];

    /// <param name="stop">States in which this holds are given no successors.</param>
    /// <param name="mostStates">Where the listing breaks off; sooner in a model with many formulas.</param>
    public StateGraph(MarkovModel chain, Expr stop, int mostStates = 100_000)
    {
        names = [.. chain.Variables.Select(v => v.Name)];
        states = [[.. chain.Variables.Select(v => v.Initial)]];
        Expand(chain, stop, mostStates);
        Graph = new([.. steps.Select(Successors), .. Frontier.Select(_ => Array.Empty<int>())]);
    }

    public IReadOnlyList<double[]> States => states;

    /// <summary>The steps from each state before the frontier, self-loops included.</summary>
    public IReadOnlyList<ListedStep[]> Steps => steps;

    /// <summary>Self-loops are left out, so an absorbing state has no successor. Neither has a state of the frontier.</summary>
    public Digraph Graph { get; }

    public bool IsComplete => steps.Count == states.Count;

    public IEnumerable<int> Frontier => Enumerable.Range(steps.Count, states.Count - steps.Count);

    /// <summary>The sets of states that are known never to be left, and within which each state leads to every other.</summary>
    public List<int[]> ClosedClasses() => Graph.BottomComponents().FindAll(component => component[0] < steps.Count);

    /// <summary>The value of a formula in each state.</summary>
    public double[] Values(Expr e) => [.. states.Select(e.Compile(names).Invoke)];

    public IEnumerable<int> Where(Expr condition) => Values(condition).Index().Where(v => v.Item != 0).Select(v => v.Index);

    public bool Holds(Expr condition, int state) => condition.Evaluate(name => states[state][Array.IndexOf(names, name)]) != 0;

    /// <summary>A state in words, as in <c>x=3, up=0</c>.</summary>
    public string Describe(int state) =>
        string.Join(", ", names.Zip(states[state], (name, value) => $"{name}={value}").Take(12))
            + (names.Length > 12 ? ", ..." : "");

    private static int[] Successors(ListedStep[] row, int from) =>
        Array.FindAll(Array.ConvertAll(row, step => step.To), to => to != from);

    private void Expand(MarkovModel chain, Expr stop, int mostStates)
    {
        Expr[] formulas = [.. chain.Transitions.SelectMany(t => t.Updates.Values.Append(t.GuardedRate)).Distinct()];
        if (formulas.Count(e => e is not Constant) > MostFormulas)
            return;

        var compiled = formulas.ToDictionary(e => e, e => new Lazy<Formula>(() => e.Compile(names)));
        var places = names.Index().ToDictionary(name => name.Item, name => name.Index);
        var stops = stop.Compile(names);
        Formula[] rates = [.. chain.Transitions.Select(t => compiled[t.GuardedRate].Value)];
        var updates =
            chain.Transitions.Select(t => t.Updates.Select(u => (places[u.Key], compiled[u.Value])).ToArray()).ToArray();

        var numbers = new Dictionary<double[], int>(new SameValues()) { [states[0]] = 0 };
        var (row, next) = (new List<ListedStep>(), new double[names.Length]);
        long workLeft = (long)mostStates * MostWorkPerState;
        int workPerState = rates.Length + ExprWalk.Nodes([stop, .. formulas]).Count;
        while (steps.Count < states.Count && states.Count < mostStates && workLeft > 0)
        {
            double[] state = states[steps.Count];
            row.Clear();
            for (int k = stops(state) != 0 ? rates.Length : 0; k < rates.Length; k++)
            {
                if (rates[k](state) is not (> 0 and var rate))
                    continue;
                state.CopyTo(next, 0);
                foreach (var (place, value) in updates[k])
                    next[place] = value.Value(state) + 0.0; // Turns -0 into 0.
                if (!numbers.TryGetValue(next, out int number))
                {
                    states.Add([.. next]);
                    numbers[states[^1]] = number = states.Count - 1;
                }

                row.Add(new(number, k, rate));
            }

            steps.Add([.. row]);
            workLeft -= workPerState + (row.Count * names.Length);
        }
    }

    private sealed class SameValues : IEqualityComparer<double[]>
    {
        public bool Equals(double[]? x, double[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(double[] values)
        {
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(values.AsSpan()));
            return hash.ToHashCode();
        }
    }
}
