using RestartCluster.Formats.Results;
using static RestartCluster.Formats.Results.Figures;

namespace RestartCluster.Studies.Papers;

/// <summary>J. Villén-Altamirano, "RESTART simulation of networks of queues with Erlang service times".</summary>
internal static class Paper2009
{
    private const double PrintedPrecision = 0.1;

    // The exact values solve the truncated chain.
    private static readonly Case[] Table1 =
    [
        new("rho1=2/3,rho2=1/2,alpha=2,L=18", 0.26, 0.44, 2.18e-15, 13.5e6, 9.6 * 60, 2.8530e-15),
        new("rho1=2/3,rho2=1/2,alpha=3,L=13", 0.22, 0.38, 5.21e-15, 23.0e6, 21.8 * 60, 6.7508e-15),
        new("rho1=1/3,rho2=1/2,alpha=2,L=20", 0.50, 0.50, 1.92e-15, 2.9e6, 1.8 * 60, 2.3771e-15),
        new("rho1=1/3,rho2=1/2,alpha=3,L=16", 0.44, 0.44, 9.17e-16, 4.1e6, 3.9 * 60, 1.0687e-15),
        new("rho1=1/5,rho2=1/4,alpha=2,L=24", 0.9, 0.9, 1.72e-15, 0.6e6, 0.4 * 60, 1.8465e-15),
        new("rho1=1/5,rho2=1/4,alpha=3,L=21", 0.8, 0.8, 2.99e-15, 0.8e6, 0.6 * 60, 3.1596e-15),
    ];

    private static readonly Case[] Table2 =
    [
        new("rho1=0.50,rho2=0.41,alpha=2,L=26", 0.23, 0.45, 2.69e-15, 2.2e6, 77),
        new("rho1=0.50,rho2=0.41,alpha=3,L=25", 0.23, 0.45, 1.85e-15, 2.7e6, 93),
        new("rho1=0.32,rho2=0.41,alpha=2,L=26", 0.36, 0.45, 3.80e-15, 1.3e6, 40),
        new("rho1=0.32,rho2=0.41,alpha=3,L=25", 0.36, 0.45, 2.76e-15, 2.1e6, 66),
        new("rho1=0.28,rho2=0.30,alpha=2,L=27", 0.40, 0.61, 1.95e-15, 1.3e6, 40),
        new("rho1=0.28,rho2=0.30,alpha=3,L=26", 0.40, 0.61, 1.73e-15, 1.8e6, 59),
    ];

    public static async Task Reproduce(PaperRunner runner)
    {
        const string Remark = "With the paper's importance functions and without prolongation.\nEvents are scaled to its 10% "
            + "precision. Ours are all steps of the kernel, so the counts are not like for like.\n"
            + "Our time is for the precision shown; the printed one is for 10%, on a Pentium D.";
        runner.Show(
            "2009, Table 1: three queues in tandem",
            await Run(runner, "erlang-tandem.yaml", Table1, c => $"{Short(c.A)}*q1 + {Short(c.B)}*q2 + q3"),
            $"{Remark}\nThe printed values lie 5 to 24% below the exact shares of time.");
        runner.Show(
            "2009, Table 2: a mesh of seven nodes",
            await Run(runner, "erlang-mesh.yaml", Table2, c => $"{Short(c.A)}*(q1 + q2 + q3 + q4) + {Short(c.B)}*(q5 + q6) + q7"),
            $"{Remark}\nNo exact values are known.");
    }

    private static async Task<Table> Run(PaperRunner runner, string example, Case[] cases, Func<Case, string> importance)
    {
        List<string[]> rows = [];
        foreach (var c in cases)
        {
            string method = $"type: restart, importance: {importance(c)}, prolongation: 0";
            var ours = await runner.Run(new(example, c.Settings, c.Exact), method, 0.05);
            rows.Add(
            [
                c.Settings, Number(c.Exact), PaperRunner.Cell(ours.Estimate), Number(c.Printed),
                Number(PaperRunner.Work(ours) / (PrintedPrecision * PrintedPrecision), 2), Number(c.Events, 2),
                Time(ours.WallSeconds), Time(c.Seconds),
            ]);
        }

        return new(["case", "exact", "ours", "printed", "events", "printed", "time", "printed"], rows);
    }

    /// <param name="A">With <paramref name="B"/>, the coefficients of the importance function.</param>
    private sealed record Case(
        string Settings, double A, double B, double Printed, double Events, double Seconds, double? Exact = null);
}
