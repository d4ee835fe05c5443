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
    /// <summary>
    /// Dependent events fail together more often than their guides say, so this share of the sets is drawn with each weight to
    /// this power. That favours a member of probability 1e-4 sixteen times.
    /// </summary>
    private const double TemperedShare = 0.15, TemperedPower = 0.7;

    /// <summary>The most periods after which fixed inspections are sought to fall together again.</summary>
    private const int MostPeriods = 1000;

    private static readonly ConditionalWeakTable<TreeGraph, ConcurrentDictionary<TreeTarget, Lazy<CutSetSystem>>> Built = [];

    private readonly (SetSampler Sampler, double Share)[] mixture = [];
    private readonly double cycle;

    private CutSetSystem(TreeGraph graph, TreeTarget target)
    {
        (Graph, Target, Family, Precedence) = (graph, target, CutSetFamily.Of(graph, target.Node), new(graph));
        bool isMission = target is { Kind: TreeQuestion.Unreliability, Within: > 0 and < double.PositiveInfinity };
        Horizon = isMission ? target.Within : TreeTimes.Settling(graph, startsAged: true);
        (Guides, cycle) = (new(graph, Horizon, isMission), Cycle(graph));
        if (Family is not null)
        {
            SetSampler[] samplers = Samplers(Family);
            Nominal = samplers.Sum(sampler => sampler.Total);
            mixture = [.. samplers.Where(sampler => sampler.Total > 0).SelectMany(sampler => new[]
            {
                (sampler, (1 - TemperedShare) * sampler.Total / Nominal),
                (sampler.Tempered(TemperedPower), TemperedShare * sampler.Total / Nominal),
            })];
        }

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

    public EventGuides Guides { get; }

    public Precedence Precedence { get; }

    public FailureParts Parts { get; }

    /// <summary>The mission time, or else the time in which a path forgets its start.</summary>
    public double Horizon { get; }

    /// <summary>The sum of the sets' weights, which is the answer's rough size.</summary>
    public double Nominal { get; }

    /// <summary>Why its failures cannot be forced, or null.</summary>
    public string? Objection { get; }

    /// <summary>Null if the model is no tree, or the measure asks for something else than the failure of a node.</summary>
    public static CutSetSystem? Of(CompiledModel model, Measure measure) => TreeTarget.Of(model, measure) is { } target
        ? Built.GetOrCreateValue(model.Tree!).GetOrAdd(target, _ => new(() => new(model.Tree!, target))).Value
        : null;

    /// <summary>A random instant of the long run.</summary>
    public double Instant(ref ScalarRandom random) => Horizon + (random.Uniform() * cycle);

    /// <returns>The member that fails last, or -1.</returns>
    public int Draw(List<int> set, ref ScalarRandom random)
    {
        int chosen = 0;
        for (double left = random.Uniform() - mixture[0].Share; left > 0 && chosen < mixture.Length - 1;)
            left -= mixture[++chosen].Share;
        return mixture[chosen].Sampler.Draw(set, ref random);
    }

    public double Probability(List<int> set, int last)
    {
        double sum = 0;
        foreach (var (sampler, share) in mixture)
            sum += share * sampler.Probability(set, last);
        return sum;
    }

    // A first passage comes with the failure of one member, or else at the start.
    private SetSampler[] Samplers(CutSetFamily family)
    {
        double[] Weights(Func<int, double> ofEvent, bool others = true) =>
            [.. family.Variables.Select(v => v.Kind == CutKind.Worn ? ofEvent(v.Index) : others ? v.Probability(Graph) : 0)];

        // With few repairers, an event's stay is partly that of the slowest repair in the queue.
        double slowest = Graph.Events.Max(node => node.Repair?.Law.Mean ?? 0);
        double Queueing(int e) => Graph.Crew is { } crew && Graph.Events[e].Repair is { Law.Mean: var own }
            ? Ieee.Pow(Math.Min(slowest / own, FailureSchedule.AlikeStays), 1.0 / (1 + crew))
            : 1;

        double[] failed = Weights(e => Math.Min(1, Guides.Events[e].Probability * Queueing(e)));
        return Target.IsFirstPassage
            ? [new(family, failed, Weights(e => Guides.Events[e].Failures, others: false)), new(family, Weights(_ => 0))]
            : [new(family, failed)];
    }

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
