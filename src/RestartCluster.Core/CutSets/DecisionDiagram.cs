namespace RestartCluster.Core.CutSets;

/// <summary>
/// Binary decision diagrams of monotone functions, and zero-suppressed ones of their minimal solutions (Rauzy, 1993). Both are
/// numbers of nodes in one store. Lower variables lie nearer the root.
/// </summary>
internal sealed class DecisionDiagram
{
    /// <summary>False and true; as families, that of no set and that of the empty set.</summary>
    public const int Zero = 0, One = 1;

    /// <summary>With the tables these take about 400 MB, and the steps about ten seconds.</summary>
    private const int MostNodes = 1 << 23, MostSteps = 60_000_000;

    private readonly List<(int Variable, int Low, int High)> nodes = [(int.MaxValue, 0, 0), (int.MaxValue, 1, 1)];

    // The nodes by open addressing, and the latest result of the steps with each hash. Both grow with the nodes.
    private int[] unique = new int[1 << 12];
    private (Step Step, int F, int G, int Result)[] computed = new (Step, int, int, int)[1 << 11];
    private int steps;

    private enum Step
    {
        And,
        Or,
        Minimal,
        Without,
    }

    /// <summary>Whether it has outgrown its room. All results are then meaningless.</summary>
    public bool IsFull => nodes.Count >= MostNodes || steps >= MostSteps;

    public (int Variable, int Low, int High) this[int node] => nodes[node];

    public int Variable(int variable) => Node(variable, Zero, One);

    public int And(int f, int g) => Apply(Step.And, f, g);

    public int Or(int f, int g) => Apply(Step.Or, f, g);

    /// <summary>That at least so many of the functions hold.</summary>
    public int AtLeast(int count, IReadOnlyList<int> functions)
    {
        // From the last, whose variables lie deepest, so that each step adds to the top. Only counts that can matter are kept.
        int[] atLeast = [One, .. new int[count]];
        for (int i = functions.Count - 1; i >= 0; i--)
        {
            for (int k = Math.Min(count, functions.Count - i); k >= Math.Max(1, count - i); k--)
                atLeast[k] = Or(atLeast[k], And(functions[i], atLeast[k - 1]));
        }

        return atLeast[count];
    }

    /// <summary>The family of the minimal sets of variables that make a function true.</summary>
    public int Minimal(int f)
    {
        if (f <= One || IsFull)
            return f;
        if (Known(Step.Minimal, f, 0) is { } known)
            return known;
        var (variable, low, high) = nodes[f];
        return Keep(Step.Minimal, f, 0, Family(variable, Minimal(low), Without(Minimal(high), low)));
    }

    /// <summary>The sets of a family that do not make a function true.</summary>
    public int Without(int family, int f)
    {
        if (family == Zero || f == One || IsFull)
            return Zero;
        if (family == One || f == Zero)
            return family;
        if (Known(Step.Without, family, f) is { } known)
            return known;
        var (sets, function) = (nodes[family], nodes[f]);
        var (low, high) = Branches(f, sets.Variable);
        return Keep(Step.Without, family, f, function.Variable < sets.Variable
            ? Without(family, function.Low)
            : Family(sets.Variable, Without(sets.Low, low), Without(sets.High, high)));
    }

    private int Apply(Step step, int f, int g)
    {
        (f, g) = (Math.Min(f, g), Math.Max(f, g));
        if (f <= One || f == g || IsFull)
            return f == (step == Step.And ? One : Zero) ? g : f;
        if (Known(step, f, g) is { } known)
            return known;
        int variable = Math.Min(nodes[f].Variable, nodes[g].Variable);
        var (ofF, ofG) = (Branches(f, variable), Branches(g, variable));
        var (low, high) = (Apply(step, ofF.Low, ofG.Low), Apply(step, ofF.High, ofG.High));
        return Keep(step, f, g, low == high ? low : Node(variable, low, high));
    }

    private (int Low, int High) Branches(int f, int variable) => nodes[f].Variable == variable ? (nodes[f].Low, nodes[f].High) : (f, f);

    private int Family(int variable, int low, int high) => high == Zero ? low : Node(variable, low, high);

    private int Node(int variable, int low, int high)
    {
        if (2 * nodes.Count > unique.Length)
        {
            var kept = computed;
            (unique, computed) = (new int[2 * unique.Length], new (Step, int, int, int)[unique.Length]);
            for (int node = One + 1; node < nodes.Count; node++)
                Slot(nodes[node]) = node;
            foreach (var entry in kept)
                computed[Hash((int)entry.Step, entry.F, entry.G, computed.Length)] = entry;
        }

        ref int slot = ref Slot((variable, low, high));
        if (slot == 0)
        {
            slot = nodes.Count;
            nodes.Add((variable, low, high));
        }

        return slot;
    }

    private ref int Slot((int Variable, int Low, int High) node)
    {
        int at = Hash(node.Variable, node.Low, node.High, unique.Length);
        while (unique[at] != 0 && nodes[unique[at]] != node)
            at = (at + 1) & (unique.Length - 1);
        return ref unique[at];
    }

    private int? Known(Step step, int f, int g) =>
        computed[Hash((int)step, f, g, computed.Length)] is var entry && (entry.Step, entry.F, entry.G) == (step, f, g) ? entry.Result : null;

    private int Keep(Step step, int f, int g, int result)
    {
        steps++;
        computed[Hash((int)step, f, g, computed.Length)] = (step, f, g, result);
        return result;
    }

    // Fibonacci hashing, twice over so that every bit counts.
    private static int Hash(int head, int a, int b, int size)
    {
        ulong hash = (((ulong)head << 48) ^ ((ulong)a << 24) ^ (uint)b) * 0x9e3779b97f4a7c15;
        return (int)Math.BigMul((hash ^ (hash >> 32)) * 0x9e3779b97f4a7c15, (ulong)size, out _);
    }
}
