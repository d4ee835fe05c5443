using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Solving;

namespace RestartCluster.Core.Methods.Exact;

/// <summary>
/// Lists the states of a tree whose laws are made of exponential phases. A state is kept as a string of its words, and then of
/// the phase of each clock, numbered as in <see cref="TreePath"/>.
/// </summary>
internal sealed class TreeListing
{
    /// <summary>In nanoseconds, for a move and for each word that it copies; and the share of a budget for listing.</summary>
    private const double MoveCost = 300, WordCost = 4, ShareOfBudget = 0.25;

    /// <summary>With these the states take about 400 MB.</summary>
    private const double MostWords = 2e8;

    /// <summary>From one state. Each dependency with a probability can double them.</summary>
    private const int MostMoves = 4096;

    private readonly TreeGraph graph;
    private readonly TreeState state;
    private readonly int[] phases;
    private readonly char[] key;
    private readonly List<string> states = [];
    private readonly Dictionary<string, int> numbers = [];
    private readonly List<(int To, double Rate)> row = [];
    private readonly ImmutableArray<Phase>[] laws;

    private TreeListing(TreeGraph graph)
    {
        (this.graph, state) = (graph, new(graph));
        laws =
        [
            .. graph.Events.Select(node => node.Stages.FirstOrDefault()?.Law.Phases ?? []),
            .. graph.Events.Select(node => node.Repair?.Law.Phases ?? []),
            .. graph.Inspections.Select((i, number) => graph.Events[i.Events[0]].Inspections.Contains(number) ? i.Period.Law.Phases ?? [] : []),
        ];
        (phases, key) = (new int[laws.Length], new char[state.Words.Length + laws.Length]);
    }

    /// <summary>By state, from the initial one.</summary>
    public List<(int To, double Rate)[]> Moves { get; } = [];

    /// <summary>Null if there are too many states, or the start is a matter of chance.</summary>
    /// <param name="stop">Holds in the states that get no moves.</param>
    public static TreeListing? Of(TreeGraph graph, Func<TreeState, bool> stop, Budget budget)
    {
        var (listing, isUncertain) = (new TreeListing(graph), false);
        foreach (int e in Enumerable.Range(0, graph.Events.Length).Where(e => graph.Events[e].Source.Probability == 1))
            listing.state.FailFromStart(e);
        listing.state.Settle((_, _) => isUncertain = true);
        listing.Number();
        double least = budget.Left * (1 - ShareOfBudget);
        for (int i = 0; i < listing.states.Count; i++)
        {
            if (isUncertain || budget.Left < least || (double)listing.states.Count * listing.key.Length > MostWords)
                return null;
            listing.row.Clear();
            for (int clock = stop(listing.State(i)) ? listing.laws.Length : 0; clock < listing.laws.Length; clock++)
                listing.AddMoves(i, clock);
            if (listing.row.Count > MostMoves)
                return null;
            listing.Moves.Add([.. listing.row]);
            budget.Spend((1 + listing.row.Count) * (MoveCost + (WordCost * listing.key.Length)));
        }

        return listing;
    }

    /// <summary>It lasts until the next call.</summary>
    public TreeState State(int number)
    {
        string words = states[number];
        for (int i = 0; i < state.Words.Length; i++)
            state.Words[i] = words[i];
        for (int clock = 0; clock < phases.Length; clock++)
            phases[clock] = words[state.Words.Length + clock];
        return state;
    }

    public double[] Select(Func<TreeState, double> value) => [.. Enumerable.Range(0, states.Count).Select(i => value(State(i)))];

    // The state is loaded before and after.
    private void AddMoves(int from, int clock)
    {
        int events = graph.Events.Length;
        double speed = laws[clock].IsEmpty ? 0 : clock < events ? state.Speed(clock) : clock >= 2 * events || state.IsInRepair(clock - events) ? 1 : 0;
        if (speed == 0)
            return;
        var (rate, continues) = laws[clock][phases[clock]];
        if (continues > 0)
        {
            phases[clock]++;
            row.Add((Number(), speed * rate * continues));
            phases[clock]--;
        }

        // Each way in which the tosses can fall, like counting in binary: a toss lands unless the list says otherwise.
        for (List<bool> tosses = []; continues < 1; tosses[^1] = false)
        {
            var (chance, taken) = (1 - continues, 0);
            Expire(clock);
            state.Settle((_, probability) =>
            {
                if (taken == tosses.Count)
                    tosses.Add(true);
                chance *= tosses[taken] ? probability : 1 - probability;
                return tosses[taken++];
            });
            row.Add((Number(), speed * rate * chance));
            State(from);
            tosses.RemoveRange(tosses.LastIndexOf(true) + 1, tosses.Count - tosses.LastIndexOf(true) - 1);
            if (tosses.Count == 0 || row.Count > MostMoves)
                break;
        }
    }

    private void Expire(int clock)
    {
        int events = graph.Events.Length, inspection = clock - (2 * events);
        phases[clock] = 0;
        if (clock < events)
            state.Advance(clock);
        foreach (int e in clock < events ? [] : inspection < 0 ? [clock - events] : state.Finds(inspection) ? graph.Inspections[inspection].Events : [])
        {
            (phases[e], phases[events + e]) = (0, 0);
            state.Renew(e);
        }
    }

    private int Number()
    {
        for (int i = 0; i < state.Words.Length; i++)
            key[i] = (char)state.Words[i];
        for (int clock = 0; clock < phases.Length; clock++)
            key[state.Words.Length + clock] = (char)phases[clock];
        if (numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(key, out int number))
            return number;
        states.Add(new(key));
        return numbers[states[^1]] = states.Count - 1;
    }
}
