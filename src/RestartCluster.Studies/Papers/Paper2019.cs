using RestartCluster.Core.Estimation;
using RestartCluster.Core.Theory;
using static RestartCluster.Formats.Results.Figures;
using static RestartCluster.Studies.Papers.PaperRunner;

namespace RestartCluster.Studies.Papers;

/// <summary>
/// J. Villén-Altamirano, "An improved variant of the rare event simulation method RESTART using prolonged retrials".
/// </summary>
internal static class Paper2019
{
    private const string Noise = "\nA ratio of two estimated variances is itself uncertain by about 15%.";

    private static readonly (Prolongation Theory, double[] Gains)[] Table1 =
    [
        (new(0.3, 0.65, 2), [1.78, 2.02, 2.01]), (new(0.5, 0.65, 2), [1.63, 1.77, 1.73]),
        (new(0.3, 0.65, 3), [1.72, 1.87, 1.80]), (new(0.5, 0.65, 3), [1.55, 1.60, 1.50]),
        (new(0.3, 0.75, 3), [1.38, 1.34, 1.21]), (new(0.5, 0.75, 3), [1.27, 1.18, 1.04]),
        (new(0.3, 0.75, 4), [1.36, 1.29, 1.15]), (new(0.5, 0.75, 4), [1.24, 1.12, 0.97]),
    ];

    // By depth; the ratios compare each with the one before.
    private static readonly (double Estimate, double Seconds, double? Variance, double? Cost)[] Table2 =
    [
        (4.85e-15, 2906, null, null), (4.86e-15, 2107, 1.29, 0.93), (4.86e-15, 2091, 1.14, 1.13),
        (4.87e-15, 2287, 1.07, 1.17), (4.85e-15, 3188, 1.01, 1.40),
    ];

    private static readonly double[] Table3 = [1, 1.54, 1.41];

    public static async Task Reproduce(PaperRunner runner)
    {
        runner.Show(
            "2019, Table 1: the gain of prolonged retrials in theory",
            new(
                ["p", "R", "c/r", "P1", "printed", "P2", "printed", "P3", "printed"],
                [.. Table1.Select(row => Gains(row.Theory, row.Gains))]),
            "Computed from eqs. 6, 7, 10, 14, 16 and 17.");

        var two = await ByDepth(
            runner,
            new("tandem.yaml", Exact: Math.Pow(3, -30)),
            $"importance: 0.63*q1 + q2, thresholds: {Range(2, 30)}, retrials: 3",
            Table2.Length,
            precision: 0.005);
        runner.Show(
            "2019, Table 2: two queues in tandem, exactly 4.857e-15",
            new(
                ["depth", "ours", "printed", "seconds", "printed", "variance ratio", "printed", "cost ratio", "printed"],
                [.. Table2.Select((_, depth) => Ratios(two, depth))]),
            $"Each ratio compares a depth with the one before; the cost is time per event of the main trial.{Noise}");

        var three = await ByDepth(
            runner, new("erlang-tandem.yaml", "alpha=1,L=25", Math.Pow(3, -25)), "importance: 0.37*q1 + 0.63*q2 + q3",
            Table3.Length, 0.01);
        runner.Show(
            "2019, Table 3: three Jackson queues in tandem, exactly 1.180e-12",
            new(
                ["depth", "ours", "gain in events", "gain in time", "printed"],
                [
                    .. three.Select((ours, depth) => new[]
                    {
                        Count(depth), Cell(ours.Estimate), Number(Work(three[0]) / Work(ours)),
                        Number(TimeWork(three[0]) / TimeWork(ours)), Number(Table3[depth]),
                    }),
                ]),
            $"Gains are over depth 0.{Noise}");
    }

    private static async Task<List<Result>> ByDepth(
        PaperRunner runner, PaperCase problem, string levels, int depths, double precision)
    {
        List<Result> results = [];
        for (int depth = 0; depth < depths; depth++)
            results.Add(await runner.Run(problem, $"type: restart, {levels}, prolongation: {depth}", precision));
        return results;
    }

    private static string[] Gains(Prolongation theory, double[] printed) =>
    [
        Short(theory.P), Short(theory.Retrials), Short(theory.CostRatio),
        .. printed.SelectMany((gain, i) => new[] { Number(theory.Gain(i + 1)), Number(gain) }),
    ];

    private static string[] Ratios(List<Result> results, int depth)
    {
        var (ours, before, printed) = (results[depth], results.ElementAtOrDefault(depth - 1), Table2[depth]);
        return
        [
            Count(depth), Cell(ours.Estimate), Number(printed.Estimate), Number(ours.WallSeconds), Short(printed.Seconds),
            Number(Variance(before) / Variance(ours)), Number(printed.Variance), Number(Cost(ours) / Cost(before)),
            Number(printed.Cost),
        ];

        // Both are for one event of the main trial, which stands for the paper's sample of fixed length.
        static double? Variance(Result? result) => result is null ? null : Work(result) / Efficiency.Of(result)?.Cost;

        static double? Cost(Result? result) => result is null ? null : SecondsPerEvent(result) * Efficiency.Of(result)?.Cost;
    }

    private static double TimeWork(Result result) => SecondsPerEvent(result) * Work(result);

    private static double SecondsPerEvent(Result result) => result.WallSeconds / result.Events;
}
