using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.CutSets;

/// <summary>A tree and a question, with the cut sets and the guides by which its paths are forced. Threads share it.</summary>
internal sealed class CutSetSystem
{
    /// <summary>The most periods after which fixed inspections are sought to fall together again.</summary>
    private const int MostPeriods = 1000;

    private static readonly ConditionalWeakTable<TreeGraph, ConcurrentDictionary<TreeTarget, Lazy<CutSetSystem>>> Built = [];

    private readonly double cycle;

    private CutSetSystem(TreeGraph graph, TreeTarget target)
    {
        (Graph, Target, Family, Precedence) = (graph, target, CutSetFamily.Of(graph, target.Node), new(graph));
        bool isMission = target is { Kind: TreeQuestion.Unreliability, Within: > 0 and < double.PositiveInfinity };
        Horizon = isMission ? target.Within : TreeTimes.Settling(graph, startsAged: true);
        (Guides, cycle) = (new(graph, Horizon, isMission), Cycle(graph));
        Sets = Family is null ? null : new(Family, graph, Guides, target.IsFirstPassage);
        Parts = new(this);
        Objection = Family is null ? "its cut sets need too large a decision diagram"
            : !double.IsNormal(Nominal) ? "its cut sets are too unlikely for double precision"
            : Target.Within == 0 ? "the mission takes no time"
            : ForcingLimits.Objection(Graph, Target);
    }

    public TreeGraph Graph { get; }

    public TreeTarget Target { get; }

    /// <summary>Null if the tree has too large a diagram.</summary>
    public CutSetFamily? Family { get; }

    /// <summary>Null where <see cref="Family"/> is.</summary>
    public SetMixture? Sets { get; }

    public EventGuides Guides { get; }

    public Precedence Precedence { get; }

    public FailureParts Parts { get; }

    /// <summary>The mission time, or else the time in which a path forgets its start.</summary>
    public double Horizon { get; }

    /// <summary>The answer's rough size.</summary>
    public double Nominal => Sets?.Nominal ?? 0;

    /// <summary>Why its failures cannot be forced, or null.</summary>
    public string? Objection { get; }

    /// <summary>Null if the model is no tree, or the measure asks for something else than the failure of a node.</summary>
    public static CutSetSystem? Of(CompiledModel model, Measure measure) => TreeTarget.Of(model, measure) is { } target
        ? Built.GetOrCreateValue(model.Tree!).GetOrAdd(target, _ => new(() => new(model.Tree!, target))).Value
        : null;

    /// <summary>A random instant of the long run.</summary>
    public double Instant(ref ScalarRandom random) => Horizon + (random.Uniform() * cycle);

    // A span over which every phase of the fixed periods is equally likely.
    private static double Cycle(TreeGraph graph)
    {
        double[] periods = [.. graph.Inspections.Select(inspection => inspection.Period.Law)
            .Concat(graph.Events.Select(node => node.Source.Life)).OfType<Deterministic>().Select(law => law.Time)];
        return periods.Length == 0 ? 0 : periods.Max() * Enumerable.Range(1, MostPeriods).FirstOrDefault(
            count => periods.Select(period => count * periods.Max() / period)
                .All(times => Math.Abs(times - Math.Round(times)) < 1e-6),
            MostPeriods);
    }
}
