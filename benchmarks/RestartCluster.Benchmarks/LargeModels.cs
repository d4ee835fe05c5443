using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace RestartCluster.Benchmarks;

/// <summary>
/// The models of <c>benchmarks/large</c> with no hints, under this checkout and under the release, each a process of its own.
/// It needs <c>git</c>, <c>tar</c> and <c>bash</c>.
/// </summary>
internal static class LargeModels
{
    private const string Release = "3674909";

    public static void Compare(double seconds, Action<object[]> row)
    {
        string root = Command.Output("git", "rev-parse", "--show-toplevel").Trim();
        string scratch = Directory.CreateTempSubdirectory("restartsim-").FullName, old = Path.Combine(scratch, "release");
        Directory.CreateDirectory(old);
        Command.Output("git", "-C", root, "archive", "--output", $"{old}.tar", Release);
        Command.Output("tar", "-x", "-f", $"{old}.tar", "-C", old);
        string ours = Publish(root, Path.Combine(scratch, "ours")), theirs = Publish(old, Path.Combine(scratch, "theirs"));
        row(["model", "seconds", "work", "release s", "release work", "times better"]);
        List<double> gains = [];
        string folder = Path.Combine(root, "benchmarks", "large");
        foreach (string[] fields in File.ReadLines(Path.Combine(folder, "values.csv")).Skip(1).Select(line => line.Split(',')))
        {
            var (file, truth) =
                (Path.Combine(folder, $"{fields[0]}.yaml"), double.Parse(fields[1], CultureInfo.InvariantCulture));
            var (now, before) = (Run(ours, file, truth, seconds), Run(theirs, file, truth, seconds));
            gains.AddRange(before.Work / now.Work is { } gain ? [gain] : []);
            row([fields[0], now.Seconds, now.Work ?? (object)now.Fault, before.Seconds, before.Work ?? (object)before.Fault,
                before.Work / now.Work ?? (object)""]);
        }
        double mean = Math.Exp(gains.Select(gain => Math.Log(gain)).DefaultIfEmpty().Average());
        row([$"mean of {gains.Count}", "", "", "", "", mean]);
        Directory.Delete(scratch, recursive: true);
    }

    private static string Publish(string checkout, string output)
    {
        Command.Output("dotnet", "publish", Path.Combine(checkout, "src", "RestartCluster.Cli"), "-c", "Release", "-o", output);
        return Path.Combine(output, "restartsim");
    }

    // The shell's last line is the processor time of its child, which a process that has ended no longer tells.
    private static (double Seconds, double? Work, string Fault) Run(string tool, string file, double truth, double seconds)
    {
        var clock = Stopwatch.StartNew();
        string[] lines = Command.Output(
            "bash", "-c", "TIMEFORMAT='%U %S'; { time \"$@\" 2>/dev/null; } 2>&1; true", "-",
            tool, "run", file, "--json", "--time-limit", $"{seconds}s").TrimEnd().Split('\n');
        double processor = lines[^1].Split(' ').Sum(part => double.Parse(part.Replace(',', '.'), CultureInfo.InvariantCulture));
        using var json = JsonDocument.Parse(string.Concat(lines[..^1]));
        var result = json.RootElement;
        if (!result.GetProperty("converged").GetBoolean())
            return (clock.Elapsed.TotalSeconds, null, "short");
        double estimate = result.GetProperty("estimate").GetDouble(), precision = result.GetProperty("precision").GetDouble();
        bool isRight = Math.Abs(estimate - truth) <= 2 * precision * estimate;
        return (clock.Elapsed.TotalSeconds, isRight ? processor * precision * precision : null, "wrong");
    }
}
