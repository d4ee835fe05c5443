using System.Globalization;

namespace RestartCluster.Cli.Tests.Commands;

public class SweepCommandTests
{
    [Fact]
    public async Task Each_row_of_the_csv_holds_its_points_value()
    {
        var sweep = await Invocation.Succeeding("sweep examples/tandem.yaml --vary L=4:12:4 --report sweep.html");

        string[][] rows = [.. sweep.Out.TrimEnd().Split('\n').Select(line => line.Split(','))];
        Assert.Equal(["L", "4", "8", "12"], rows.Select(row => row[0]));
        Assert.All(rows[1..], row => Assert.Equal(1, Number(row[1]) * Math.Pow(3, Number(row[0])), 0.1));
        Assert.Contains("alt=\"estimate against L\"", File.ReadAllText("sweep.html"));
    }

    [Fact]
    public async Task A_point_gives_the_digits_of_a_run_with_the_same_values()
    {
        var point = (await Invocation.Succeeding("sweep examples/tandem.yaml --vary L=3,6 --json")).Json["results"]![1]!;
        var run = (await Invocation.Succeeding("run examples/tandem.yaml --set L=6 --json")).Json;

        Assert.Equal((6, (double)run["estimate"]!), ((int)point["parameters"]!["L"]!, (double)point["estimate"]!));
    }

    [Fact]
    public async Task An_invalid_point_is_found_before_anything_runs()
    {
        string text = File.ReadAllText("examples/tandem.yaml").Replace("{L: 30}", "{L: 5, mu: 3}").Replace("rate: 3", "rate: mu");

        var sweep = await Invocation.Of($"sweep {Workplace.Write(text)} --vary mu=3:1:-1");

        Assert.Equal((2, ""), (sweep.Status, sweep.Out));
        Assert.Matches("unstable.*at mu=1", sweep.Error);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
