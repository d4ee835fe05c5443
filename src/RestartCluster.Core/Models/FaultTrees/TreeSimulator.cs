using System.Runtime.InteropServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.FaultTrees;

/// <summary>A fault tree on the general path, for the methods that split trials. Each step draws every clock again.</summary>
/// <remarks>
/// Hidden holds whether the events that may be failed from the start are decided, the clocks' ages, and how the state's words
/// differ from those of a new tree.
/// </remarks>
internal sealed class TreeSimulator : Simulator
{
    /// <summary>The variable that holds the <see cref="TreeImportance"/>, so that no formula repeats a shared gate.</summary>
    public const string Importance = "tree.importance";

    private readonly TreeGraph graph;
    private readonly TreePath path;
    private readonly TreeImportance importance;
    private readonly int[] newWords, staged;
    private readonly int ages;
    private readonly int? stopsAt;
    private readonly bool isUncertain;

    private TreeSimulator(TreeGraph graph, Observation seen, TreePath path, int ages)
        : base(graph.Names.Length + Staged(graph).Length + 1, 1 + ages + ((path.State.Words.Length + 1) / 2))
    {
        (this.graph, this.path, this.ages, newWords, staged) = (graph, path, ages, [.. path.State.Words], Staged(graph));
        importance = new(graph, graph.NodeOf(seen.Event) ?? graph.Top, seen.Within);
        isUncertain = graph.Events.Any(node => node.Source.Probability > 0);

        // Repairs go on for ever, so a path without a time bound must see that it can no longer fail.
        stopsAt = seen is { IsFirstPassage: true, Within: null, Others.IsEmpty: true } && graph.MayRecover.Contains(false)
            && graph.HasRenewal ? graph.NodeOf(seen.Event) : null;
    }

    public override int Kinds => graph.Events.Length;

    private Span<int> Words => MemoryMarshal.Cast<double, int>(Hidden.AsSpan(1 + ages));

    public static Func<Simulator> For(TreeGraph graph, Observation seen) =>
        () => new TreePath(graph) is var path ? new TreeSimulator(graph, seen, path, HasMemory(graph) ? path.ClockCount : 0) : null!;

    public static ImmutableArray<StateVariable> VariablesOf(TreeGraph graph) =>
    [
        .. graph.Variables.Select((name, node) => new StateVariable(name, 0, Max: 1) { IsBookkeeping = node >= graph.Events.Length }),
        .. Staged(graph).Select(e => new StateVariable($"{graph.Variables[e]}.wear", 0, Max: graph.Events[e].Stages.Length)),
        new(Importance, 0, double.NegativeInfinity) { IsBookkeeping = true },
    ];

    /// <summary>Reads one of the variables, but for the importance.</summary>
    public static Func<TreeState, double> Reader(TreeGraph graph, string variable) =>
        Array.IndexOf(graph.Variables, variable.Split('.')[0]) is var node && variable.Contains('.')
            ? state => state.Stage(node)
            : state => state.IsDown(node) ? 1 : 0;

    /// <summary>With all events new, only a life or a period with memory can tell of the past.</summary>
    public static Expr Regeneration(TreeGraph graph) =>
        graph.Events.All(node => node.Source.Probability == 0 && (node.Stages is [] || (node.IsRenewable && node.Stages[0].Rate > 0)))
        && graph.Inspections.All(inspection => inspection.Period.Rate > 0)
            ? Expr.All(VariablesOf(graph).Where(variable => !variable.IsBookkeeping).Select(v => new Variable(v.Name).Is(0)))
            : Expr.False;

    public override double Step(ref ScalarRandom random, bool isCopy)
    {
        if (Load(ref random))
            return Store();
        var (clock, time) = path.Next();
        return !double.IsFinite(time) || (stopsAt is { } target && !FailSafeSearch.CanFail(graph, path.State, target))
            ? double.PositiveInfinity
            : Take(clock, time);
    }

    // The hazard that a life gathers until the next step has as its mean the chance that it makes that step.
    public override (double Chance, double Time) Force(int kind, ref ScalarRandom random)
    {
        double span = Load(ref random) ? 0 : path.Next().Time;
        return double.IsFinite(span) && path.Gathered(kind, span) is > 0 and var chance ? (chance, Take(kind, span / 2)) : (0, 0);
    }

    private static int[] Staged(TreeGraph graph) =>
        [.. Enumerable.Range(0, graph.Events.Length).Where(e => graph.Events[e].Stages.Length > 1)];

    private static bool HasMemory(TreeGraph graph) => graph.Inspections.Any(inspection => inspection.Period.Rate == 0)
        || graph.Events.Any(node => node.Repair?.Rate == 0 || node.Stages is [{ Rate: 0 }]);

    // True if that was the first step, which takes no time and decides what is failed from the start.
    private bool Load(ref ScalarRandom random)
    {
        path.Random = new(random.Bits());
        if (isUncertain && Hidden[0] == 0)
        {
            Hidden[0] = 1;
            path.Start();
            return true;
        }

        var words = Words;
        for (int i = 0; i < newWords.Length; i++)
            path.State.Words[i] = words[i] ^ newWords[i];
        path.Resume(Hidden.AsSpan(1, ages));
        return false;
    }

    private double Take(int clock, double time)
    {
        path.WaitUntil(time);
        path.Expire(clock);
        return Store();
    }

    private double Store()
    {
        var words = Words;
        for (int i = 0; i < newWords.Length; i++)
            words[i] = path.State.Words[i] ^ newWords[i];
        for (int clock = 0; clock < ages; clock++)
            Hidden[1 + clock] = path.Age(clock);
        for (int node = 0; node < graph.Names.Length; node++)
            Shown[node] = path.State.IsDown(node) ? 1 : 0;
        for (int i = 0; i < staged.Length; i++)
            Shown[graph.Names.Length + i] = path.State.Stage(staged[i]);
        Shown[^1] = importance.Of(path.State);
        return path.Now;
    }
}
