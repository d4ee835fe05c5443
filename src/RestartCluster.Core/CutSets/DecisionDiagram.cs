namespace RestartCluster.Core.CutSets;

/// <summary>
/// Binary decision diagrams of monotone functions, and zero-suppressed ones of their minimal solutions (Rauzy, 1993). Both are
/// numbers of nodes in one store. Lower variables lie nearer the root.
/// </summary>
internal sealed class DecisionDiagram
{
    /// <summary>False and true; as families, that of no set and that of the empty set.</summary>
    public const int Zero = 0, One = 1;

    /// <summary>About two seconds and 200 MB.</summary>
    private const int MostEntries = 6_000_000;

    private readonly List<(int Variable, int Low, int High)> nodes = [(int.MaxValue, 0, 0), (int.MaxValue, 1, 1)];
    private readonly Dictionary<long, int> unique = [], computed = [];

    private enum Step
    {
        And,
        Or,
        Minimal,
        Without,
    }

    /// <summary>Whether it has outgrown its room. All results are then meaningless.</summary>
    public bool IsFull => unique.Count + computed.Count > MostEntries;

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
        if (computed.TryGetValue(Key((int)Step.Minimal, f, 0), out int known))
            return known;
        var (variable, low, high) = nodes[f];
        return computed[Key((int)Step.Minimal, f, 0)] = Family(variable, Minimal(low), Without(Minimal(high), low));
    }

    /// <summary>The sets of a family that do not make a function true.</summary>
    public int Without(int family, int f)
    {
        if (family == Zero || f == One || IsFull)
            return Zero;
        if (family == One || f == Zero)
            return family;
        if (computed.TryGetValue(Key((int)Step.Without, family, f), out int known))
            return known;
        var (sets, function) = (nodes[family], nodes[f]);
        var (low, high) = Branches(f, sets.Variable);
        return computed[Key((int)Step.Without, family, f)] = function.Variable < sets.Variable
            ? Without(family, function.Low)
            : Family(sets.Variable, Without(sets.Low, low), Without(sets.High, high));
    }

    private int Apply(Step step, int f, int g)
    {
        (f, g) = (Math.Min(f, g), Math.Max(f, g));
        if (f <= One || f == g || IsFull)
            return f == (step == Step.And ? One : Zero) ? g : f;
        if (computed.TryGetValue(Key((int)step, f, g), out int known))
            return known;
        int variable = Math.Min(nodes[f].Variable, nodes[g].Variable);
        var (ofF, ofG) = (Branches(f, variable), Branches(g, variable));
        var (low, high) = (Apply(step, ofF.Low, ofG.Low), Apply(step, ofF.High, ofG.High));
        return computed[Key((int)step, f, g)] = low == high ? low : Node(variable, low, high);
    }

    private (int Low, int High) Branches(int f, int variable) => nodes[f].Variable == variable ? (nodes[f].Low, nodes[f].High) : (f, f);

    private int Family(int variable, int low, int high) => high == Zero ? low : Node(variable, low, high);

    private int Node(int variable, int low, int high)
    {
        if (unique.TryAdd(Key(variable, low, high), nodes.Count))
            nodes.Add((variable, low, high));
        return unique[Key(variable, low, high)];
    }

    // An odd factor keeps keys apart, and spreads their hashes.
    private static long Key(int head, int a, int b) => unchecked((((long)head << 46) | ((long)a << 23) | (uint)b) * 0x1e3779b97f4a7c15);
}
