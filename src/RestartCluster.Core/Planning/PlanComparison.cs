using RestartCluster.Core.Expressions;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Planning;

/// <summary>
/// Picks the best of the plans tried. A poor importance function misses the paths that matter, which makes both its estimate
/// and its variance too low. So the look of a plan counts for less the less is known of it, and for nothing if another plan
/// has found much more.
/// </summary>
internal sealed class PlanComparison(double precision)
{
    /// <summary>The penalty of a plan whose estimate lies well below another's.</summary>
    private const double TooLow = 1e3;

    private readonly List<Candidate> candidates = [];
    private readonly Dictionary<Candidate, double> work = [];

    public Candidate? Best => candidates
        .Where(candidate => candidate.Run.Total.Hits > 0)
        .OrderBy(candidate => candidate.Run.Total.Overrun)
        .ThenBy(Score)
        .ThenBy(candidate => candidate.Run.Ratio.Contributors > 0 ? candidate.Penalty / candidate.Run.Ratio.Contributors : 1)
        .FirstOrDefault() ?? candidates.LastOrDefault(candidate => candidate.Run.Plan.Method != Plan.Crude);

    /// <summary>What the run is expected to cost with the best plan so far.</summary>
    public double Cost =>
        Best is { Penalty: < Candidate.Unchecked } best ? 4 * Score(best) / (precision * precision) : double.PositiveInfinity;

    public void Add(Candidate? candidate)
    {
        if (candidate is not null && work.TryAdd(candidate, candidate.Work(precision)))
            candidates.Add(candidate);
    }

    /// <summary>What was chosen, and how the others compared.</summary>
    public string Reason(Candidate best)
    {
        var rivals = candidates.Where(other => other.Name != best.Name).GroupBy(other => other.Name);
        string[] others = [.. rivals.Select(same => $"{same.Key} {Outcome(same.MinBy(Score)!, best)}")];
        return $"The pilots chose {best.Name}." + (others.Length > 0 ? $" In their runs {string.Join("; ", others)}." : "");
    }

    private string Outcome(Candidate other, Candidate best) =>
        other.Run.Total.Overrun ? "did not finish"
        : !other.Run.IsInformative ? other.Run.Total.Hits == 0 ? "never met the event" : "seldom met the event"
        : IsTooLow(other) ? "came out too low"
        : work[other] > 10 * other.Run.Work ? "missed a way to the event"
        : other.Run.Work / best.Run.Work is > 1.2 and var ratio ? $"needed {Digits.Round(ratio, 2):#,0.#} times the work"
        : "was less sure";

    private double Score(Candidate candidate)
    {
        double skew = candidate.Run.Ratio.Skew;
        return work[candidate] * candidate.Penalty * (1 + (4 * skew * skew)) * (IsTooLow(candidate) ? TooLow : 1);
    }

    private bool IsTooLow(Candidate candidate) => candidates.Where(other => other.Run.IsInformative).Any(other =>
        Math.Abs(candidate.Run.Ratio.Value) * (1.01 + (5 * candidate.Run.Ratio.Error))
        < Math.Abs(other.Run.Ratio.Value) * (1 - (4 * other.Run.Ratio.Error)));
}
