using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Solving.Graphs;

/// <summary>How far a listing has got.</summary>
/// <param name="Levels">For each number of steps, how many states lie that near the start.</param>
/// <param name="Work">The formula nodes that were evaluated, and the variables that steps may have changed.</param>
internal readonly record struct ListingProgress(int States, int Moves, long Work, double FastestExit, List<int> Levels);

/// <summary>
/// The states of a chain, breadth first from the initial one, and which leads to which. If the listing breaks off, the
/// states found but not expanded by then are its frontier.
/// </summary>
internal sealed class StateGraph
{
    private const int MostWorkPerState = 400;

    // Each formula is translated, which takes longer than the listing is worth when there are very many.
    private const int MostFormulas = 5_000;

    private readonly string[] names;
    private readonly StateSet states;
    private readonly Lazy<Successors> successors;
    private readonly List<double> loops = [];

    /// <param name="stop">States in which this holds are given no successors.</param>
    /// <param name="mostStates">Where the listing breaks off; sooner in a model with many formulas.</param>
    /// <param name="others">Further initial states.</param>
    public StateGraph(
        MarkovModel chain, Expr stop, int mostStates = 100_000, IEnumerable<double[]>? others = null,
        CancellationToken token = default)
        : this(chain, stop, Formulas(chain).Count(e => e is not Constant) > MostFormulas ? _ => false : done =>
        {
            token.ThrowIfCancellationRequested();
            return done.States < mostStates && done.Work < (long)mostStates * MostWorkPerState;
        }, others)
    {
    }

    /// <param name="goesOn">Asked before each state is expanded.</param>
    public StateGraph(MarkovModel chain, Expr stop, Func<ListingProgress, bool> goesOn, IEnumerable<double[]>? others = null)
    {
        (names, states) = ([.. chain.Variables.Select(v => v.Name)], new(chain.Variables));
        foreach (double[] start in (others ?? []).Prepend([.. chain.Variables.Select(v => v.Initial)]))
        {
            var packed = new ulong[states.Width];
            foreach (var (i, value) in start.Index())
                states.TryWrite(packed, i, value);
            states.Number(packed);
        }

        successors = new(() => new(chain, stop, states));
        Moves = Expand(goesOn, chain.Transitions.Length + ExprWalk.Nodes([stop, .. Formulas(chain)]).Count);
    }

    public IReadOnlyList<double[]> States => states;

    /// <summary>Self-loops are left out, so an absorbing state has no move. Neither has a state of the frontier.</summary>
    public RateMatrix Moves { get; }

    public Digraph Graph => Moves.Graph;

    /// <summary>The rate of the self-loops of each state before the frontier.</summary>
    public IReadOnlyList<double> Loops => loops;

    public bool IsComplete => loops.Count == states.Count && !IsFaulty;

    /// <summary>Whether the listing broke off at a step that leaves a variable's range, or has an infinite rate.</summary>
    public bool IsFaulty { get; private set; }

    public IEnumerable<int> Frontier => Enumerable.Range(loops.Count, states.Count - loops.Count);

    /// <summary>The steps from a state, self-loops included. They last until the next call.</summary>
    public ReadOnlySpan<ListedStep> Steps(int state) =>
        state < loops.Count && successors.Value.TryFind(state, out var steps) ? steps : [];

    /// <summary>The sets of states that are known never to be left, and within which each state leads to every other.</summary>
    public List<int[]> ClosedClasses() => Graph.BottomComponents().FindAll(component => component[0] < loops.Count);

    /// <summary>The first state to which each of these is known to lead, if there is one.</summary>
    public int? CommonSuccessor(int[] sources)
    {
        // Whatever a common successor of the earlier sources leads to is one too.
        int? common = sources.Length > 0 ? sources[0] : null;
        while (common is { } state && Graph.Reaching([state]) is var reaching
            && Array.FindIndex(sources, source => !reaching[source]) is >= 0 and var apart)
        {
            var both = Graph.ReachedFrom([state]).Zip(Graph.ReachedFrom([sources[apart]]), (a, b) => a && b);
            common = both.Index().Where(one => one.Item).Select(one => (int?)one.Index).FirstOrDefault();
        }

        return common;
    }

    /// <summary>The value of a formula in each state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Values(Expr e)
    {
        var formula = states.Count < Successors.WorthCompiling ? e.Interpret(names) : e.Compile(names);
        double[] values = new double[states.Count], state = new double[names.Length];
        for (int i = 0; i < values.Length; i++)
        {
            if (e is not Constant)
                states.Read(i, state);
            values[i] = formula(state);
        }

        return values;
    }

    public bool[] Holds(Expr condition) => Array.ConvertAll(Values(condition), value => value != 0);

    public IEnumerable<int> Where(Expr condition) =>
        Values(condition) is var values ? Enumerable.Range(0, values.Length).Where(i => values[i] != 0) : [];

    public bool Holds(Expr condition, int state) => condition.Evaluate(name => states[state][Array.IndexOf(names, name)]) != 0;

    /// <summary>A state in words, as in <c>x=3, up=0</c>.</summary>
    public string Describe(int state) => Describe(names, states[state]);

    public static string Describe(IEnumerable<string> names, double[] state) =>
        string.Join(", ", names.Zip(state, (name, value) => $"{name}={value}").Take(12)) + (state.Length > 12 ? ", ..." : "");

    /// <summary>The listing that is made of a chain before it is simulated.</summary>
    /// <remarks>A chain with a variable that has no bound is seldom finite, so less time is spent on the attempt.</remarks>
    public static StateGraph Preliminary(MarkovModel chain, Expr stop, IEnumerable<double[]>? others = null) =>
        new(chain, stop, chain.Variables.All(v => double.IsFinite(v.Max - v.Min)) ? 100_000 : 10_000, others);

    private static IEnumerable<Expr> Formulas(MarkovModel chain) =>
        chain.Transitions.SelectMany(t => t.Updates.Values.Append(t.GuardedRate)).Distinct();

    // Memory that is never written costs nothing, whereas each array that is outgrown stays for a while.
    private static T[] Grown<T>(T[] full)
    {
        var larger = GC.AllocateUninitializedArray<T>(4 * full.Length);
        full.CopyTo(larger, 0);
        return larger;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RateMatrix Expand(Func<ListingProgress, bool> goesOn, int workPerState)
    {
        List<int> starts = [0], levels = [1];
        var (to, rates, moves, work, fastest) = (new int[64], new double[64], 0, 0L, 0.0);
        for (int state = 0; state < states.Count && goesOn(new(states.Count, moves, work, fastest, levels)); state++)
        {
            IsFaulty = !successors.Value.TryFind(state, out var steps);
            if (IsFaulty)
                break;

            double loop = 0, exit = 0;
            foreach (var step in steps)
            {
                if (moves == to.Length)
                    (to, rates) = (Grown(to), Grown(rates));
                if (step.To == state)
                    loop += step.Rate;
                else
                    (to[moves], rates[moves++], exit) = (step.To, step.Rate, exit + step.Rate);
            }

            loops.Add(loop);
            starts.Add(moves);
            (work, fastest) = (work + workPerState + (steps.Length * names.Length), Math.Max(fastest, exit));
            if (state + 1 == levels[^1])
                levels.Add(states.Count);
        }

        return new([.. starts, .. Enumerable.Repeat(moves, states.Count - loops.Count)], to, rates);
    }
}
