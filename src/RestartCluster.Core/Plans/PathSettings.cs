using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Plans;

/// <summary>The settings that every method has: how paths are cut, and how many make a replication.</summary>
internal static class PathSettings
{
    private const long Most = 1L << 40;

    public static readonly Setting<ImmutableSortedDictionary<string, double>?> Regeneration = new("regeneration");

    public static readonly Setting<long?> WarmUp = new(
        "warm-up", n => n is >= 1 and <= LongRun.LongestWarmUp ? null : $"it must be from 1 to {LongRun.LongestWarmUp} events");

    public static readonly Setting<long?> Paths =
        new("paths", n => n is >= 1 and <= Most ? null : $"paths must be from 1 to {Most}, but is {n}");

    public static readonly Setting<long?> MostPaths =
        new("most-paths", n => n is >= 1 and <= Most ? null : $"most-paths must be from 1 to {Most}");

    public static readonly Setting<long?> EventBudget =
        new("event-budget", n => n >= 1 ? null : $"the event budget must be at least 1, but is {n}");

    /// <summary>False takes the plan on trust.</summary>
    public static readonly Setting<bool?> Audit = new("audit");

    public static readonly Setting<long?> Segment =
        new("segment", n => n >= 1 ? null : $"a segment needs at least 1 event, not {n}");

    public static readonly Setting<bool?> CountMisses = new("count-misses");

    public static readonly Setting<double?> Guess =
        new("guess", time => time is > 0 and < 1e30 ? null : $"the guess must be a time above zero, not {time}");

    public static readonly Setting<bool?> Improve = new("improve");

    /// <summary>Only plans on their way to a worker have it, so it is not among <see cref="All"/>.</summary>
    public static readonly Setting<int?> Term = new("term");

    public static ImmutableArray<Setting> All =>
        [Regeneration, WarmUp, Segment, CountMisses, Guess, Paths, MostPaths, EventBudget, Audit, Improve];

    public static PathCut Cut(this PlanRequest request) =>
        new(request.Get(Regeneration), request.Get(WarmUp))
        {
            Segment = request.Get(Segment),
            CountsMisses = request.Get(CountMisses) == true,
            Guess = request.Get(Guess),
            Term = request.Get(Term),
        };

    /// <summary>The plan with the sizes that the request fixes.</summary>
    public static Plan SizedAs(this Plan plan, PlanRequest request) => plan with
    {
        Paths = request.Get(Paths) ?? Math.Min(plan.Paths, request.Get(MostPaths) ?? long.MaxValue),
        MostPaths = request.Get(MostPaths) ?? request.Get(Paths) ?? plan.MostPaths,
        EventBudget = request.Get(EventBudget),
        Improves = request.Get(Improve) ?? plan.Improves,
    };

    public static void Validate(PathCut cut, CompiledModel model, Measure measure)
    {
        Require(cut.WarmUp is null || measure.MayBeCut, WarmUp.Place, "only a steady-state or mean-time measure has a warm-up");
        Require(
            cut.Segment is null || (measure.IsLongRun && cut.Segment <= LongRun.SegmentPerWarmUp * cut.WarmUp),
            Segment.Place,
            $"it needs a steady-state measure and a 'warm-up', and is at most {LongRun.SegmentPerWarmUp} times as long");
        Require(
            !cut.CountsMisses || measure is Reach { IsComplement: true, Others.IsEmpty: true },
            CountMisses.Place,
            "only a G or W property counts the paths that miss its event");
        Require(cut.Guess is null || measure is DelayQuantile, Guess.Place, "only the time for a given 'tail' has a guess");
        if (cut.Regeneration is not { } state)
            return;

        string place = Regeneration.Place;
        Require(measure.MayBeCut, place, "only a steady-state or mean-time measure has cycles");
        Require(cut.WarmUp is null, place, "give a regeneration state or a warm-up, not both");
        foreach (var (name, value) in state)
        {
            RequireKnown(name, model.Variables.Select(v => v.Name), $"{place}/{name}", "variable");
            var variable = model.Variables.First(v => v.Name == name);
            Require(value >= variable.Min && value <= variable.Max, $"{place}/{name}", $"{name} is never {value}");
        }

        Require(model.Regenerates(cut.Start(model)), place, "the model remembers its past in this state; use 'warm-up'");
    }
}
