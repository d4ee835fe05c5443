using RestartCluster.Core.Estimation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Results;

namespace RestartCluster.Actors.Tests;

internal static class Samples
{
    public static Experiment Tandem(
        int level = 12, string method = "{importance: 0.63*q1 + q2}", string stop = "{precision: 5%}") =>
        ExperimentSource.Of($$$"""
        model:
          type: network
          nodes:
            q1: {arrivals: {rate: 1}, service: {rate: 2}, route: {q2: 1}}
            q2: {service: {rate: 3}}
        measure: {type: steady-state, event: q2 >= {{{level}}}}
        method: {{{method}}}
        stop: {{{stop}}}
        """).Read();

    /// <summary>A complete plan, so that no pilots run.</summary>
    public static Experiment WithBudget(int events, int paths) => Tandem(
        4,
        $"{{type: restart, importance: q2, thresholds: [1, 2, 3], retrials: 3, regeneration: {{}}, " +
        $"paths: {paths}, event-budget: {events}}}",
        "{precision: 40%}");

    public static Experiment InStages() => Tandem(
        4,
        "{type: fixed-effort, importance: q2, thresholds: [1, 3], effort: 1, regeneration: {}, paths: 50, audit: false}",
        "{precision: 40%}");

    /// <summary>Everything in a result but the time it took.</summary>
    public static string Digits(this Result result) => ResultJson.Write(new("", result with { WallSeconds = 0 }));
}
