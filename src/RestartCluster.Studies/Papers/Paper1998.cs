using MathNet.Numerics.Distributions;
using RestartCluster.Core.Estimation;
using static RestartCluster.Formats.Results.Figures;

namespace RestartCluster.Studies.Papers;

/// <summary>M. Garvels and D. Kroese, "A comparison of RESTART implementations".</summary>
internal static class Paper1998
{
    private const string TimeVariance = "RTV is seconds × (standard deviation / estimate)²; the printed one is of a Sun Ultra 2.";

    // The exact values solve the truncated chain.
    private static readonly (string Rates, int L, double Exact, Printed FixedEffort, Printed FixedSplitting)[] Table1 =
    [
        ("mu1=4,mu2=2", 20, 1.27157e-6, new(1.256e-6, 1.7e-2), new(1.256e-6, 2.6e-2)),
        ("mu1=4,mu2=2", 60, 1.15648e-18, new(1.179e-18, 3.0e-1), new(1.128e-18, 5.4e-1)),
        ("mu1=4/3,mu2=2", 20, 3.8146e-6, new(3.812e-6, 1.9e-2), new(3.811e-6, 1.3e-1)),
        ("mu1=4/3,mu2=2", 60, 3.46945e-18, new(3.440e-18, 1.6e-1), new(3.398e-18, 4.3)),
    ];

    public static async Task Reproduce(PaperRunner runner)
    {
        List<string[]> rows = [];
        foreach (var (rates, level, exact, fixedEffort, fixedSplitting) in Table1)
        {
            var problem = new PaperCase("overflow.yaml", $"{rates},L={level}", exact);
            foreach (var (method, printed) in new[] { ("fixed-effort", fixedEffort), ("fixed-splitting", fixedSplitting) })
            {
                var ours = await runner.Run(problem, $"type: {method}", 0.02);
                rows.Add([problem.Settings!, method, Number(exact, 4), .. Cells(ours, printed)]);
            }
        }

        runner.Show(
            "1998, Table 1: overflow of the second of two queues",
            new(["case", "method", "exact", "ours", "printed", "work", "RTV", "printed"], rows),
            $"Importance and levels are chosen by the pilots. Work is events × precision².\n{TimeVariance}");
        await Table2(runner);
    }

    private static async Task Table2(PaperRunner runner)
    {
        const string Stages = "type: fixed-effort, importance: b2, thresholds: [0.5, 1, 1.5, 2, 2.5]";
        var line = new PaperCase("flow-line.yaml");
        string[][] rows =
        [
            ["crude", .. Cells(await runner.Run(line, "type: crude", 0.2), new(8.20e-6, 0.7408))],
            ["importance sampling", Missing, Number(7.95e-6), Missing, Missing, Number(0.0140, 2)],
            ["fixed assignment", .. Cells(await runner.Run(line, $"{Stages}, assignment: fixed", 0.014), new(7.85e-6, 0.0031))],
            ["random assignment", .. Cells(await runner.Run(line, $"{Stages}, assignment: random", 0.014), new(7.79e-6, 0.0038))],
        ];
        runner.Show(
            "1998, Table 2: overflow in the flow line",
            new(["method", "ours", "printed", "work", "RTV", "printed"], rows),
            "The levels are the paper's. Our importance sampling needs a Markov chain, so that row is not rerun.");
    }

    private static string[] Cells(Result ours, Printed printed)
    {
        double? deviation = ours.Estimate.Precision / Normal.InvCDF(0, 1, (1 + ours.Confidence) / 2);
        return
        [
            PaperRunner.Cell(ours.Estimate), Short(printed.Estimate), Number(PaperRunner.Work(ours), 2),
            Number(ours.WallSeconds * deviation * deviation, 2), Number(printed.TimeVariance, 2),
        ];
    }

    private sealed record Printed(double Estimate, double TimeVariance);
}
