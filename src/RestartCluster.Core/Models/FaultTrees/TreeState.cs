using System.Numerics;

namespace RestartCluster.Core.Models.FaultTrees;

/// <summary>Decides whether something of this probability happens.</summary>
/// <param name="coin">An event that may be failed from the start, by its number; or a dependency, numbered after the events.</param>
internal delegate bool Toss(int coin, double probability);

/// <summary>
/// What a tree's gates and dependencies make of failures and renewals, without any time. Simulation and listing both use it, so
/// the meaning of a tree is written here alone.
/// </summary>
internal sealed class TreeState
{
    private const int Worn = 1, FromStart = 2, Landed = 1, Missed = 2;

    private readonly TreeGraph graph;

    // The parts of Words, by their first index: see the properties that read them.
    private readonly int forced, memory, owner, active, failed, stage, ticket, fired, tossed;
    private readonly ulong[] pending;
    private readonly long[] changedIn;
    private long wave;
    private bool claimsChanged, wasRenewed;
    private TreeState? trial;

    /// <summary>The state in which all is new.</summary>
    public TreeState(TreeGraph graph)
    {
        (this.graph, int nodes, int events, int size) = (graph, graph.Names.Length, graph.Events.Length, graph.Names.Length);
        int spares = graph.Gates.Any(gate => gate?.IsSpare == true) ? nodes : 0;
        (forced, memory) = (Take(graph.Links.Length > 0 ? nodes : 0), Take(graph.Gates.Any(g => g?.IsPriority == true) ? nodes : 0));
        (owner, active, failed, stage) = (Take(spares), Take(spares), Take(events), Take(events));
        (ticket, fired, tossed) = (Take(graph.Crew is null ? 0 : events + 1), Take(graph.Links.Length), Take(graph.Dependencies.Length));
        (Words, pending, changedIn) = (new int[size], new ulong[(nodes + 63) / 64], new long[nodes]);
        Words.AsSpan(active, spares).Fill(1);
        foreach (int gate in graph.Nodes.Where(node => graph.Gates[node]?.IsSpare == true))
        {
            ref int primary = ref Words[owner + graph.Inputs[gate][0]];
            primary = primary == 0 ? gate : primary;
            Mark(gate);
        }

        claimsChanged = true;
        Propagate();

        int Take(int count) => (size += count) - count;
    }

    /// <summary>The whole state. Equal states have equal words.</summary>
    public int[] Words { get; }

    /// <summary>Whether a node counts as failed, by itself or through a dependency.</summary>
    public bool IsDown(int node) => Words[node] != 0;

    /// <summary>Whether an event has failed by itself.</summary>
    public bool IsFailed(int e) => Words[failed + e] != 0;

    public bool IsFailedFromStart(int e) => Words[failed + e] == FromStart;

    /// <summary>The stages of its life that an event has passed.</summary>
    public int Stage(int e) => Words[stage + e];

    /// <summary>Whether a dependency acts on the present failure of its trigger.</summary>
    public bool HasLanded(int dependency) => Words[tossed + dependency] == Landed;

    public bool HasMissed(int dependency) => Words[tossed + dependency] == Missed;

    /// <summary>For a priority gate, how many of its inputs have failed in order.</summary>
    public int InOrder(int gate) => Words[memory + gate];

    /// <summary>The spare gate that has claimed a node, or 0, which is no gate.</summary>
    public int Owner(int node) => Words[owner + node];

    /// <summary>How fast an event's life runs.</summary>
    public double Speed(int e)
    {
        // Where nothing is renewed, the life of an event that a dependency has failed no longer matters.
        var node = graph.Events[e];
        return Stage(e) == node.Stages.Length || (graph.HasRenewal ? IsFailed(e) : IsDown(e)) ? 0
            : node.IsRestricted && Stage(e) == node.Stages.Length - 1 && IsForbidden(e) ? 0
            : node.Dormancy == 1 || Words[active + e] != 0 ? 1
            : node.Dormancy;
    }

    public bool IsInRepair(int e) =>
        graph.Events[e].Repair is not null && IsFailed(e) && (graph.Crew is null || Words[ticket + e] <= graph.Crew);

    /// <summary>Whether an inspection would find something now.</summary>
    public bool Finds(int inspection)
    {
        foreach (int e in graph.Inspections[inspection].Events)
        {
            if (graph.Events[e].DetectedAfter is { } stages && (IsFailed(e) || Stage(e) >= stages))
                return true;
        }

        return false;
    }

    /// <summary>Fails an event from the start. <see cref="Settle"/> must follow the last of them.</summary>
    public void FailFromStart(int e) => Fail(e, FromStart);

    /// <summary>Ends the present stage of an event's life. <see cref="Settle"/> must follow.</summary>
    public void Advance(int e)
    {
        if (++Words[stage + e] == graph.Events[e].Stages.Length)
            Fail(e, Worn);
    }

    /// <summary>Makes an event as good as new. <see cref="Settle"/> must follow the last of them.</summary>
    public void Renew(int e)
    {
        if (graph.Crew is not null && Words[ticket + e] is > 0 and var place)
        {
            // The word after the events' places in the queue is its length.
            foreach (ref int other in Words.AsSpan(ticket, graph.Events.Length))
                other -= other > place ? 1 : 0;
            Words[ticket + graph.Events.Length]--;
            Words[ticket + e] = 0;
        }

        (Words[failed + e], Words[stage + e], wasRenewed) = (0, 0, true);
        Mark(e);
    }

    /// <summary>Evaluates the gates from the bottom up, and then fires the dependencies one at a time.</summary>
    public void Settle(Toss toss)
    {
        Propagate();
        if (graph.Links.Length == 0)
            return;

        // Dependencies that keep each other's triggers failed are all lifted, and fire again if they still have a cause.
        for (bool first = true; wasRenewed; first = false)
        {
            wasRenewed = false;
            for (int i = 0; i < graph.Links.Length; i++)
            {
                if (Words[fired + i] != 0 && (!IsDown(graph.Links[i].Trigger) || (first && graph.IsCircular[i])))
                    wasRenewed = Fire(i, -1);
            }

            Propagate();
        }

        for (int i = 0; i < graph.Links.Length; i++)
        {
            var (dependency, trigger, dependent) = graph.Links[i];
            if (Words[fired + i] != 0 || !IsDown(trigger))
                continue;
            if (Words[tossed + dependency] == 0)
            {
                double chance = graph.Dependencies[dependency].Probability;
                Words[tossed + dependency] =
                    chance == 1 || (chance > 0 && toss(graph.Events.Length + dependency, chance)) ? Landed : Missed;
            }

            if (HasLanded(dependency) && !IsForbidden(dependent) && Fire(i, 1))
            {
                Propagate();
                i = -1;
            }
        }

        foreach (var link in graph.Links)
            Words[tossed + link.Dependency] *= Words[link.Trigger];
    }

    private void Fail(int e, int how)
    {
        Words[failed + e] = how;
        if (graph.Crew is not null && graph.Events[e].Repair is not null)
            Words[ticket + e] = ++Words[ticket + graph.Events.Length];
        Mark(e);
    }

    private bool Fire(int link, int change)
    {
        Words[fired + link] += change;
        Words[forced + graph.Links[link].Dependent] += change;
        Mark(graph.Links[link].Dependent);
        return true;
    }

    // Tries the failure on a copy. Inputs that fail together are in order.
    private bool IsForbidden(int node)
    {
        if (graph.Restrictions.Length == 0 || IsDown(node))
            return false;
        trial ??= new(graph);
        Words.CopyTo(trial.Words, 0);
        trial.Mark(node);
        trial.Propagate(failing: node);
        foreach (int gate in graph.Restrictions)
        {
            int down = 0, before = 0;
            foreach (int input in graph.Inputs[gate])
            {
                bool breaks = graph.Gates[gate]!.Kind == GateKind.Sequence && down < before++;
                down += trial.Words[input];
                if (breaks && trial.IsDown(input) && !IsDown(input))
                    return true;
            }

            if (graph.Gates[gate]!.Kind == GateKind.Mutex && down > 1)
                return true;
        }

        return false;
    }

    private void Mark(int node) => pending[node >> 6] |= 1UL << node;

    private void Propagate(int failing = -1)
    {
        wave++;
        for (int word = 0; word < pending.Length; word++)
        {
            while (pending[word] != 0)
            {
                int node = (word << 6) + BitOperations.TrailingZeroCount(pending[word]), back = word;
                pending[word] &= pending[word] - 1;
                bool isDown = Evaluate(node, ref back) || node == failing || (graph.Links.Length > 0 && Words[forced + node] > 0);
                if (isDown != IsDown(node))
                {
                    (Words[node], changedIn[node]) = (isDown ? 1 : 0, wave);
                    foreach (int parent in graph.Parents[node])
                        Mark(parent);
                }

                word = back;
            }
        }

        if (claimsChanged)
            Activate();
    }

    /// <param name="back">The word of <see cref="pending"/> at which to go on.</param>
    private bool Evaluate(int node, ref int back)
    {
        if (graph.Gates[node] is not { } gate)
            return IsFailed(node);
        int[] inputs = graph.Inputs[node];
        if (gate.IsSpare)
            return !Claim(node, inputs, ref back);
        if (gate.IsPriority)
            return gate.Kind == GateKind.PriorityAnd ? AreInOrder(node, inputs) : IsFirst(node, inputs);
        int down = 0;
        foreach (int input in inputs)
            down += Words[input];
        return gate.Kind != GateKind.Mutex && down >= gate.Needs;
    }

    private bool HasJustFailed(int node) => IsDown(node) && changedIn[node] == wave;

    private bool AreInOrder(int gate, int[] inputs)
    {
        int count = 0;
        while (count < inputs.Length && (count < InOrder(gate) ? IsDown(inputs[count]) : HasJustFailed(inputs[count])))
            count++;
        return (Words[memory + gate] = count) == inputs.Length;
    }

    private bool IsFirst(int gate, int[] inputs)
    {
        bool isFirst = HasJustFailed(inputs[0]);
        foreach (int input in inputs)
            isFirst &= !IsDown(input) || HasJustFailed(input);
        return (Words[memory + gate] = isFirst ? 1 : InOrder(gate) * Words[inputs[0]]) != 0;
    }

    // Takes the leftmost input that works and is free. What it gives up may serve a gate that was evaluated before.
    private bool Claim(int gate, int[] inputs, ref int back)
    {
        bool hasOne = false;
        foreach (int input in inputs)
        {
            bool isOwn = Owner(input) == gate, takes = !hasOne && !IsDown(input) && (isOwn || Owner(input) == 0);
            hasOne |= takes;
            if (takes == isOwn)
                continue;
            (Words[owner + input], claimsChanged) = (takes ? gate : 0, true);
            foreach (int other in takes || IsDown(input) ? [] : graph.Spares.Claimants[input])
            {
                Mark(other);
                back = Math.Min(back, other >> 6);
            }
        }

        return hasOne;
    }

    private void Activate()
    {
        claimsChanged = false;
        foreach (int node in graph.Spares.MayBeDormant)
        {
            Words[active + node] = 0;
            foreach (int user in graph.Spares.Users[node])
                Words[active + node] |= !graph.Gates[user]!.IsSpare || Owner(node) == user ? Words[active + user] : 0;
        }
    }
}
