using MathNet.Numerics.Distributions;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Theory;
using RestartCluster.Formats.Reports;
using RestartCluster.Formats.Results;
using static RestartCluster.Formats.Results.Figures;

namespace RestartCluster.Studies.Papers;

/// <summary>M. and J. Villén-Altamirano, "RESTART: a method for accelerating rare event simulations".</summary>
internal static class Paper1991
{
    private const double CrudeSeconds = 115 * 86_400;

    private static readonly (double P, double Spread, int Lower, int Upper)[] Table1 =
    [
        (1e-9, 1, 7900, 7900), (1e-9, 10, 2500, 7900), (1e-9, 100, 790, 7900),
        (1e-6, 1, 250, 250), (1e-6, 10, 79, 250), (1e-6, 100, 25, 250),
    ];

    private static readonly (double K, string[] Gains, string[] Times)[] Tables2And3 =
    [
        (0.1, ["25000", "14400", "1600"], ["7 min", "12 min", "1 h 45 min"]),
        (1, ["7900", "7900", "1600"], ["20 min", "20 min", "1 h 45 min"]),
        (10, ["2500", "1400", "160"], ["1 h", "2 h", "17 h 30 min"]),
        (100, ["790", "160", "16"], ["3 h 30 min", "17 h 30 min", "7 days"]),
    ];

    public static async Task Reproduce(PaperRunner runner)
    {
        runner.Show(
            "1991, Table 1: bounds of the gain",
            new(["P", "spread", "lower", "printed", "upper", "printed"], [.. Table1.Select(Bounds)]),
            "Computed from eq. 5.1.2.");
        runner.Show(
            "1991, Table 2: the gain at P = 1e-9, by the choice of threshold and retrials",
            Choices(gain => Number(gain), row => Tables2And3[row].Gains),
            "The erroneous choice is the worst within a factor of ten of the approximate one.");
        runner.Show(
            "1991, Table 3: what becomes of 115 days of crude simulation",
            Choices(gain => Time(CrudeSeconds / gain), row => Tables2And3[row].Times),
            "115 days over the gains of Table 2.");
        await Figure3(runner);
    }

    /// <summary>P(queue ≥ x) by x. Each level is crossed as often down as up, which needs no subtraction.</summary>
    public static double[] ExactTail(int sources, double probability, int length)
    {
        var arrivals = new Binomial(probability, sources);
        double[] atLeast = SumsFromEnd([.. Enumerable.Range(0, length).Select(arrivals.Probability)]);
        List<double> weights = [1];
        for (int level = 1; level < length; level++)
        {
            double upwards = weights.Select((weight, from) => weight * atLeast[level - Math.Max(from - 1, 0)]).Sum();
            weights.Add(upwards / arrivals.Probability(0));
        }

        double[] tail = SumsFromEnd([.. weights]);
        return [.. tail.Select(weight => weight / tail[0])];

        static double[] SumsFromEnd(double[] terms) => [.. terms.Select((_, i) => terms[i..].Sum())];
    }

    private static async Task Figure3(PaperRunner runner)
    {
        const string Single = "type: restart, importance: queue, thresholds: 24, retrials: 31623, prolongation: 0";
        double[] exact = ExactTail(sources: 80, probability: 0.01, length: 200);
        var problem = new PaperCase("multiplexer.yaml", Exact: exact[50]);
        (string Name, Result Result)[] runs =
        [
            ("crude", await runner.Attempt(problem, "type: crude", 0.1, "2s")),
            ("one threshold", await runner.Attempt(problem, Single, 0.1, "30s")),
            ("many thresholds", await runner.Run(problem, "type: restart", 0.02)),
        ];
        int[] lengths = [.. runs[^1].Result.Others.Select(other => (int)other.X!.Value)];
        Curve[] curves =
        [
            new("exact", [.. lengths.Select(x => new Point(x, exact[x]))]),
            .. runs.Select(
                run => new Curve(run.Name, [.. run.Result.Others.Select(other => Point.Of(other.X!.Value, other.Estimate))])),
        ];
        runner.Show(
            "1991, Figure 3: P(queue ≥ x) in the multiplexer",
            new(
                ["x", "exact", .. runs.Select(run => run.Name)],
                [.. lengths.Select(Row), ["events", "", .. runs.Select(run => Number(run.Result.Events, 2))]]),
            "The single threshold is the paper's: at 24, with 10^4.5 retrials.",
            new("x", "P(queue ≥ x)", curves));

        string[] Row(int x, int i) =>
            [Count(x), Number(exact[x]), .. runs.Select(run => PaperRunner.Cell(run.Result.Others[i].Estimate))];
    }

    private static string[] Bounds((double P, double Spread, int Lower, int Upper) row)
    {
        var (lower, upper) = SingleThreshold.GainBounds(row.P, row.Spread);
        return [Short(row.P), Short(row.Spread), Number(lower), Short(row.Lower), Number(upper), Short(row.Upper)];
    }

    private static Table Choices(Func<double, string> ours, Func<int, string[]> printed)
    {
        return new(
            ["K", "optimal", "printed", "approximate", "printed", "erroneous", "printed"],
            [.. Enumerable.Range(0, Tables2And3.Length).Select(Row)]);

        string[] Row(int i)
        {
            var theory = new SingleThreshold(1e-9, Tables2And3[i].K);
            double[] gains = [theory.BestGain, theory.ApproximateGain, theory.WorstGain(10)];
            return [Short(theory.K), .. gains.SelectMany((gain, j) => new[] { ours(gain), printed(i)[j] })];
        }
    }
}
