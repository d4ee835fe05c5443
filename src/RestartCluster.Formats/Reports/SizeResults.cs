using System.Text.Json.Nodes;
using RestartCluster.Core.Estimation.Sizing;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;
using RestartCluster.Formats.Results;
using static RestartCluster.Formats.Results.Figures;

namespace RestartCluster.Formats.Reports;

/// <summary>What a search for a size has found.</summary>
/// <param name="Runs">The latest answer at each value that was run.</param>
/// <param name="Events">Of all the runs.</param>
internal sealed record SizeResults(
    SizeQuestion Question, SizeAnswer Answer, ImmutableSortedDictionary<double, NamedResult> Runs, long Events, double Seconds)
{
    private SizeGoal Goal => Question.Goal;

    private string Target =>
        $"the target of at {(Goal.IsLowerBound ? "least" : "most")} {Short(Goal.Target)} {Question.TargetUnit}".TrimEnd();

    private IEnumerable<SizePoint> Sides => new[] { Answer.Meeting, Answer.Beyond }.OfType<SizePoint>().OrderBy(p => p.Value);

    private string Headline => Answer switch
    {
        { Verdict: SizeVerdict.Found, Meeting: { } point, Beyond: { } beyond } when !Goal.IsWhole =>
            $"{Label(point)} meets {Target}, and {Label(beyond)} does not.",
        { Verdict: SizeVerdict.Found, Meeting: { } point, Beyond: { } beyond } =>
            $"{Label(point)} is the {(point.Value > beyond.Value ? "smallest" : "largest")} value that meets {Target}.",
        { Verdict: SizeVerdict.MetThroughout, Meeting: { } point } =>
            $"{Label(point)} meets {Target}, as does the whole range. Widen it to find the crossing.",
        { Meeting: { } point } => $"{Label(point)} meets {Target}, but may not be the nearest to the crossing.",
        _ => $"No value can be given for {Target}.",
    };

    private string[] Warnings => Answer switch
    {
        { Converged: true } => [],
        { Verdict: SizeVerdict.Unfinished } => ["The search was stopped before it could decide. Give it more time."],
        { Verdict: SizeVerdict.SeveralCrossings } =>
            ["The measure crosses the target more than once. Look at it with 'sweep', and narrow the range."],
        { Beyond: { Result.Converged: false } point } =>
            [$"Cannot decide {Label(point)}: its run did not converge.", .. Runs[point.Value].Result.Warnings],
        { Beyond: { IsCertain: false } point } =>
        [
            $"Cannot decide {Label(point)}: its measure is too close to the target, even at {Percent(point.Precision)} "
                + "precision. Ask for a finer --precision, or move the target a little.",
        ],
        _ => ["The runs do not settle on one crossing. Look at the measure with 'sweep'."],
    };

    /// <summary>Refuses a target that no value of the range meets.</summary>
    public void RequireReachable()
    {
        if (Answer is not { Verdict: SizeVerdict.MetNowhere, Beyond: { } best })
            return;
        throw new InputException(
            new(SizeQuestion.RangeOption),
            $"no value from {Sweep.Text(Goal.Low)} to {Sweep.Text(Goal.High)} meets {Target}: at {Label(best)}, "
            + $"{(Runs.TryGetValue(best.Value, out var run) ? ResultText.Headline(run) : "the model is unstable")}; "
            + "widen the range or relax the target");
    }

    public JsonObject ToJson()
    {
        var json = ResultJson.Several(Sides.Where(side => side.Result is not null).Select(side =>
        {
            var result = ResultJson.ToJson(Runs[side.Value]);
            result.Insert(1, "parameters", new JsonObject { [Question.Sweep.Names[0]] = side.Value });
            result.Insert(2, "meets", side.IsCertain ? side.Meets : null);
            return result;
        }));
        (string Key, JsonNode? Value)[] own =
        [
            ("parameter", Question.Sweep.Names[0]), ("value", Answer.Meeting?.Value), ("converged", Answer.Converged),
            ("target", Goal.Target), ("unstable", Answer.Beyond is { Result: null } unstable ? unstable.Value : null),
            ("events", Events), ("wallSeconds", Seconds), ("warnings", new JsonArray([.. Warnings.Select(w => (JsonNode)w)])),
        ];
        foreach (var (key, value) in own)
            json.Insert(json.Count - 1, key, value);
        if (Question.Sweep.UnitOf(Question.Sweep.Names[0]) is { } unit)
            json.Insert(3, "unit", unit);
        return json;
    }

    /// <param name="levels">Whether to add the whole result of each side, with its levels.</param>
    public string ToText(bool levels)
    {
        var details = Sides.Where(side => levels && side.Result is not null)
            .Select(side => $"\nAt {Label(side)}:\n{ResultText.Write(Runs[side.Value], levels)}");
        var doubts = Sides.Where(side => side.Result is { Converged: true }).SelectMany(side => Runs[side.Value].Result.Warnings);
        return TerminalText.Block([Headline, .. Warnings.Union(doubts).Select(warning => $"Warning: {warning}")])
            + (Sides.Any() ? $"\n{SidesTable().ToText()}" : "")
            + $"\nIt ran {Runs.Count} {(Runs.Count == 1 ? "value" : "values")}, with {Count(Events)} events in {Time(Seconds)}.\n"
            + string.Concat(details);
    }

    public Page ToPage()
    {
        Point[] curve = [.. Runs.Where(run => run.Value.HasEstimate).Select(run => Point.Of(run.Key, run.Value.Result.Estimate))];
        Point[] target = [.. curve.Select(point => new Point(point.X, Goal.Target))];
        return new Page(Headline).Warnings(Warnings).Table(SidesTable())
            .Chart(new(Heading, "estimate", new Curve("estimate", curve), new Curve("target", target)));
    }

    private Table SidesTable() => new(
        [Heading, "estimate", "interval", "precision", "meets the target"],
        [
            .. Sides.Select(string[] (side) =>
            [
                Sweep.Text(side.Value),
                .. side.Result is null ? ["unstable", Missing, Missing] : ResultText.Cells(side.Result.Estimate),
                !side.IsCertain ? "undecided" : side.Meets ? "yes" : "no",
            ]),
        ]);

    private string Heading => Question.Sweep.Heading(Question.Sweep.Names[0]);

    private string Label(SizePoint point) => Question.Label(point.Value);
}
