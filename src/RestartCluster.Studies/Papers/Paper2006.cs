using MathNet.Numerics;
using RestartCluster.Formats.Reports;
using static RestartCluster.Formats.Results.Figures;

namespace RestartCluster.Studies.Papers;

/// <summary>P.-T. de Boer, "Some observations on importance sampling and RESTART".</summary>
internal static class Paper2006
{
    private static readonly int[] Levels = [10, 20, 40, 80];

    public static async Task Reproduce(PaperRunner runner)
    {
        List<string[]> rows = [];
        foreach (var problem in new[] { new PaperCase("four-states.yaml", Exact: 3.0 / 8), BusyPeriod(40) })
        {
            var result = await runner.Run(problem, "type: importance-sampling, tilt: zero-variance", 0.01);
            rows.Add(
                [problem.ToString(), Short(problem.Exact), Short(result.Estimate.Value), Number(result.Estimate.Precision, 2)]);
        }

        runner.Show(
            "2006, section 4.1: importance sampling can have zero variance",
            new(["model", "exact", "ours", "precision"], rows),
            "The estimates are exact up to rounding. The interval that remains allows for paths that the run has not seen.");
        await Growth(runner);
    }

    private static async Task Growth(PaperRunner runner)
    {
        List<double> tilted = [], split = [];
        foreach (int level in Levels)
        {
            // Many small replications measure the variance well.
            const string Swapped = "type: importance-sampling, rates: {q.arrivals: 2, q.service: 1}, paths: 20";
            string doubling = $"type: restart, importance: q, thresholds: {PaperRunner.Range(2, level - 1)}, "
                + "retrials: 2, prolongation: 0, paths: 200";
            tilted.Add(PaperRunner.Work(await runner.Run(BusyPeriod(level), Swapped, 0.01)));
            split.Add(PaperRunner.Work(await runner.Run(BusyPeriod(level), doubling, 0.01)));
        }

        runner.Show(
            "2006, section 2: how the work grows with the level, for a single queue",
            new(
                ["level", "importance sampling", "RESTART"],
                [
                    .. Levels.Select((level, i) => new[] { Count(level), Number(tilted[i]), Number(split[i]) }),
                    ["fitted power", Number(Power(tilted)), Number(Power(split))],
                    ["claimed", "1", "2"],
                ]),
            "Work is events × precision². Importance sampling swaps the two rates; RESTART doubles its trials at each customer.",
            new("level", "events × precision²", Curve("importance sampling", tilted), Curve("RESTART", split)));

        static double Power(List<double> work) =>
            Fit.Line([.. Levels.Select(x => Math.Log(x))], [.. work.Select(y => Math.Log(y))]).B;

        static Curve Curve(string name, List<double> work) => new(name, [.. Levels.Zip(work, (x, y) => new Point(x, y))]);
    }

    private static PaperCase BusyPeriod(int level) => new("busy-period.yaml", $"L={level}", 1 / (Math.Pow(2, level) - 1));
}
