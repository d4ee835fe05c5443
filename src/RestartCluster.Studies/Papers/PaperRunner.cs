using RestartCluster.Core.Estimation;
using RestartCluster.Core.Statistics;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Reports;
using RestartCluster.Formats.Results;
using static System.FormattableString;
using static RestartCluster.Formats.Input.InputException;

namespace RestartCluster.Studies.Papers;

/// <summary>Runs the papers' experiments, shows their tables, and notes where an estimate misses a known value.</summary>
/// <param name="run">Runs an experiment under a label.</param>
/// <param name="given">The seed, and what the user wants in place of each run's own precision and time limit.</param>
internal sealed class PaperRunner(
    TextWriter output, Func<LocatedExperiment, string, Task<NamedResult>> run, RunOptions given, CancellationToken interrupt)
{
    public Page Page { get; } = new("The papers' results, reproduced");

    public bool FellShort { get; private set; }

    public bool Missed { get; private set; }

    /// <summary>Whole numbers, as a list of thresholds.</summary>
    public static string Range(int from, int to, int step = 1) =>
        $"[{string.Join(", ", Enumerable.Range(0, ((to - from) / step) + 1).Select(i => from + (i * step)))}]";

    /// <summary>Events × precision², without the pilots.</summary>
    public static double Work(Result result) => Comparison.Work(result) ?? double.NaN;

    /// <summary>The estimate and its precision, as in <c>4.86e-15 ± 1.0%</c>.</summary>
    public static string Cell(Estimate estimate) =>
        estimate.Precision is null ? "not seen" : $"{Figures.Value(estimate)} ± {Figures.Percent(estimate.Precision)}";

    /// <param name="method">The keys of the method section.</param>
    public async Task<Result> Run(PaperCase problem, string method, double precision)
    {
        var result = await Attempt(problem, method, precision, timeLimit: "3m");
        if (!result.Converged)
        {
            FellShort = true;
            Warn($"{problem} with {Quote(method)} did not converge. {string.Join(" ", result.Warnings)}");
        }

        return result;
    }

    /// <summary>A run that need not converge in its time.</summary>
    public async Task<Result> Attempt(PaperCase problem, string method, double precision, string timeLimit)
    {
        var options = given with
        {
            Set = problem.Settings is null ? [] : [problem.Settings],
            Precision = given.Precision ?? Invariant($"{precision}"),
            TimeLimit = given.TimeLimit ?? timeLimit,
        };
        using var example = new StreamReader(GetType().Assembly.GetManifestResourceStream($"examples/{problem.Example}")!);
        string text = $"{example.ReadToEnd()}method: {{{method}}}\n";
        var source = ExperimentSource.Of(text, problem.Example) with { Options = options };
        var result = (await run(source.Open(), problem.ToString())).Result;
        interrupt.ThrowIfCancellationRequested();

        // Twice the half-width: chance alone goes that far less than once in 10,000 runs. The known values have five digits.
        var (value, low, high, _) = result.Estimate;
        if (result.Converged && problem.Exact is { } exact && Math.Abs(value - exact) > high - low + (1e-4 * exact))
        {
            Missed = true;
            Warn($"{problem} with {Quote(method)} gave {Cell(result.Estimate)}, but the exact value is {Figures.Short(exact)}.");
        }

        return result;
    }

    public void Show(string title, Table table, string remark, Chart? chart = null)
    {
        output.Write($"{title}\n\n{table.ToText()}\n{remark}\n\n");
        Page.Heading(title).Table(table).Paragraph(remark);
        if (chart is not null)
            Page.Chart(chart);
    }

    private void Warn(string text)
    {
        output.Write($"Warning: {text}\n\n");
        Page.Warnings([text]);
    }
}

/// <param name="Example">A file in the examples folder.</param>
/// <param name="Settings">As for <c>--set</c>.</param>
internal sealed record PaperCase(string Example, string? Settings = null, double? Exact = null)
{
    public override string ToString() => $"{Example} {Settings}".TrimEnd();
}
