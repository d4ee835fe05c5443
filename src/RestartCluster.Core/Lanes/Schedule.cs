using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Lanes;

/// <summary>Puts the operations of a program in order, cuts them into passes, and finds columns for what must be kept.</summary>
internal sealed class Schedule
{
    /// <summary>With their loads, more operations than this would outrun the variables that the JIT optimises.</summary>
    private const int LoopLength = 330;

    private readonly Dictionary<Expr, int> columns = [];
    private readonly Dictionary<Expr, int> groupOf = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Expr, int> lastReader = [];

    public Schedule(IReadOnlyList<string> inputs, IReadOnlyList<Expr> outputs, IReadOnlyList<Expr> updates)
    {
        Expr[] variables = [.. inputs.Select(name => new Variable(name))];
        foreach (var variable in variables)
            columns.Add(variable, Width++);
        int[] changed = [.. Enumerable.Range(0, updates.Count).Where(i => updates[i] != variables[i])];
        Expr[] roots = Prepare([.. changed.Select(i => updates[i]), .. outputs]);
        Groups = Group(ExprWalk.Nodes(roots));
        foreach (var (place, group) in Groups.Index())
        {
            foreach (var node in group)
            {
                groupOf[node] = place;
                foreach (var operand in node.Operands)
                    lastReader[operand] = place;
            }
        }

        // An update overwrites its input at once if no later pass reads that, and otherwise after the last pass.
        var late = new List<(Expr Node, int To)>();
        foreach (var (input, node) in changed.Zip(roots))
        {
            bool isLate = node is Call || lastReader.GetValueOrDefault(variables[input]) > groupOf[node];
            if (isLate || !columns.TryAdd(node, input))
                late.Add((node, input));
            else
                Overwrites.Add(node, variables[input]);
        }

        foreach (var node in roots.Skip(changed.Length).Concat(late.Select(update => update.Node)))
            lastReader[node] = Groups.Count;
        Allocate();
        OutputColumns = [.. roots.Skip(changed.Length).Select(node => columns[node])];
        LateUpdates = [.. late.Select(update => (columns[update.Node], update.To))];
    }

    /// <summary>The operations of each pass: one call, or vector operations.</summary>
    public List<List<Expr>> Groups { get; }

    /// <summary>The operations whose column is that of an input, with that input.</summary>
    public Dictionary<Expr, Expr> Overwrites { get; } = [];

    /// <summary>Columns to copy after the last pass.</summary>
    public ImmutableArray<(int From, int To)> LateUpdates { get; }

    public ImmutableArray<int> OutputColumns { get; }

    public int Width { get; private set; }

    /// <summary>The column of an input, or of an operation that is needed outside its pass.</summary>
    public int? ColumnOf(Expr node) => columns.TryGetValue(node, out int column) ? column : null;

    // Equal subformulas become one node, and so are computed once. Results, and the constants of calls, become operations.
    private static Expr[] Prepare(Expr[] formulas)
    {
        var known = new HashSet<Expr>();
        Expr Shared(Expr node) => known.TryGetValue(node, out var twin) || !known.Add(twin = node) ? twin : node;
        Expr Computed(Expr node) => node.Operands.IsEmpty ? Shared(new Primitive(LaneOp.Copy, node)) : node;
        Expr[] shared = ExprWalk.Rewrite(
            ExprWalk.Rewrite(formulas, LaneMath.Lower),
            node => Shared(node is Call ? node.With([.. node.Operands.Select(x => x is Constant ? Computed(x) : x)]) : node));
        return [.. shared.Select(Computed)];
    }

    // A call stands alone; the vector operations between two waves of calls share loops.
    private static List<List<Expr>> Group(List<Expr> nodes)
    {
        var waves = new Dictionary<Expr, int>(ReferenceEqualityComparer.Instance);
        foreach (var node in nodes)
        {
            int latest = 0;
            foreach (var operand in node.Operands)
                latest = Math.Max(latest, waves[operand]);
            waves[node] = latest + (node is Call ? 1 : 0);
        }

        var groups = new List<List<Expr>>();
        foreach (var wave in nodes.Where(node => node.Operands.Length > 0).GroupBy(node => waves[node]).OrderBy(wave => wave.Key))
        {
            groups.AddRange(wave.OfType<Call>().Select(call => new List<Expr> { call }));
            groups.AddRange(wave.Where(node => node is not Call).Chunk(LoopLength).Select(chunk => chunk.ToList()));
        }

        return groups;
    }

    // A column is used again once its last reader has run, which keeps a large model's block in the cache.
    private void Allocate()
    {
        var free = new Stack<int>();
        var released = new List<int>[Groups.Count + 1];
        foreach (var (place, group) in Groups.Index())
        {
            foreach (var node in group.Where(node => lastReader.GetValueOrDefault(node) > place && !columns.ContainsKey(node)))
                (released[lastReader[node]] ??= []).Add(columns[node] = free.TryPop(out int column) ? column : Width++);
            released[place]?.ForEach(free.Push);
        }
    }
}
