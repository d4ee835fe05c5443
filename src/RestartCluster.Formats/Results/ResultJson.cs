using System.Text.Json.Nodes;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Statistics;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Experiments;
using static RestartCluster.Formats.Documents.JsonValues;

namespace RestartCluster.Formats.Results;

/// <summary>The result format that <c>--json</c> prints and nodes serve.</summary>
internal static class ResultJson
{
    private const int Version = 1;

    public static string Write(NamedResult answer) => ToJson(answer).ToText();

    public static NamedResult Read(string json) =>
        FromJson(JsonNode.Parse(json) ?? throw new InvalidDataException("The result is empty."));

    /// <summary>The results of a command that makes several runs.</summary>
    public static JsonObject Several(IEnumerable<JsonObject> results) =>
        new() { ["version"] = Version, ["results"] = results.ToJson(result => result) };

    public static JsonObject ToJson(NamedResult answer)
    {
        var result = answer.Result;
        var json = WithEstimate(new() { ["version"] = Version, ["quantity"] = answer.Quantity }, result.Estimate);
        if (answer.Unit is { } unit)
            json["unit"] = unit;
        if (result.Verdict is { } verdict)
            json["holds"] = verdict.Holds;
        json["confidence"] = result.Confidence;
        json["converged"] = result.Converged;
        json["method"] = result.Method;
        json["seed"] = result.Seed;
        json["events"] = result.Events;
        json["pilotEvents"] = result.PilotEvents;
        json["replications"] = result.Replications;
        json["hits"] = result.Hits;
        json["effectiveSampleSize"] = Finite(result.EffectiveSampleSize);
        json["wallSeconds"] = result.WallSeconds;
        json["warnings"] = result.Warnings.ToJson(warning => warning);
        json["notes"] = result.Notes.ToJson(note => note);
        json["others"] = result.Others.ToJson(o => WithEstimate(new() { ["name"] = o.Name, ["x"] = Finite(o.X) }, o.Estimate));
        if (!result.Alternatives.IsEmpty)
            json["alternatives"] = result.Alternatives.ToJson(a => new JsonObject { ["event"] = a.Event, ["share"] = a.Share });
        if (result.Nines is { } nines)
            json["nines"] = nines;
        if (result.Breakdown is { } breakdown)
        {
            json["cutSets"] = breakdown.Sets.ToJson(set => WithShare(new() { ["components"] = set.Names.ToJson(n => n) }, set));
            json["components"] = breakdown.Components.ToJson(one => WithShare(new() { ["name"] = one.Names[0] }, one));
        }

        json["plan"] = result.Plan is null ? null : PlanText.ToJson(result.Plan);
        json["levels"] = result.Levels.ToJson(level => new JsonObject
        {
            ["threshold"] = Finite(level.Threshold),
            ["retrials"] = Finite(level.Retrials),
            ["entries"] = level.Entries,
            ["hits"] = level.Hits,
            ["events"] = level.Events,
            ["conditionalProbability"] = Finite(level.ConditionalProbability),
            ["effortShare"] = Finite(level.EffortShare),
        });
        var efficiency = Efficiency.Of(result);
        json["efficiency"] = new JsonObject
        {
            ["gain"] = Finite(efficiency?.Gain ?? answer.MeasuredGain),
            ["fV"] = Finite(efficiency?.Importance),
            ["fO"] = Finite(answer.Overhead),
            ["fR"] = Finite(efficiency?.Retrials),
            ["fT"] = Finite(efficiency?.Thresholds),
        };
        json["history"] =
            result.History.ToJson(past => WithEstimate(new() { ["replications"] = past.Replications }, past.Estimate));
        return json;
    }

    /// <exception cref="InvalidDataException">It is of a version that this release does not know.</exception>
    public static NamedResult FromJson(JsonNode json)
    {
        if ((int?)json["version"] != Version)
            throw new InvalidDataException($"This release reads results of version {Version}, not {json["version"]}.");
        var (confidence, converged) = ((double)json["confidence"]!, (bool)json["converged"]!);
        var result = new Result(ReadEstimate(json), confidence, converged, (string)json["method"]!, (ulong)json["seed"]!)
        {
            Verdict = json.AsObject().TryGetPropertyValue("holds", out var holds) ? new((bool?)holds) : null,
            Events = (long)json["events"]!,
            PilotEvents = (long)json["pilotEvents"]!,
            Replications = (long)json["replications"]!,
            Hits = (long)json["hits"]!,
            WallSeconds = (double)json["wallSeconds"]!,
            Warnings = ReadList(json["warnings"], warning => (string)warning!),
            Notes = ReadList(json["notes"], note => (string)note!),
            Others = ReadList(json["others"], o => new NamedEstimate((string)o["name"]!, ReadEstimate(o), (double?)o["x"])),
            Alternatives = ReadList(json["alternatives"], a => new AlternativeShare((string)a["event"]!, (double)a["share"]!)),
            Nines = (double?)json["nines"],
            Breakdown = json["cutSets"] is null ? null : new(
                ReadList(json["cutSets"], set => ReadShare(ReadList(set["components"], name => (string)name!), set)),
                ReadList(json["components"], one => ReadShare([(string)one["name"]!], one))),
            History = ReadList(json["history"], past => new PastEstimate((long)past["replications"]!, ReadEstimate(past))),
            EffectiveSampleSize = (double?)json["effectiveSampleSize"],
            Plan = json["plan"] is { } plan ? PlanText.Read($"{{\"method\": {plan.ToText()}}}") : null,
            Levels = ReadList(json["levels"], level => new LevelRow(
                (double?)level["threshold"],
                ReadNumber(level["retrials"]),
                (long)level["entries"]!,
                (long)level["hits"]!,
                ReadNumber(level["conditionalProbability"]),
                ReadNumber(level["effortShare"]))
            {
                Events = (long?)level["events"] ?? 0,
            }),
        };
        return new((string)json["quantity"]!, result)
        {
            Unit = (string?)json["unit"],
            Overhead = (double?)json["efficiency"]?["fO"],
            MeasuredGain = Efficiency.Of(result) is null ? (double?)json["efficiency"]?["gain"] : null,
        };
    }

    private static JsonObject WithEstimate(JsonObject json, Estimate estimate)
    {
        json["estimate"] = Finite(estimate.Value);
        json["interval"] = new JsonArray(Finite(estimate.Low), Finite(estimate.High));
        json["precision"] = Finite(estimate.Precision);
        if (estimate.IsInfinite)
            json["infinite"] = true;
        return json;
    }

    private static Estimate ReadEstimate(JsonNode json) => (bool?)json["infinite"] == true
        ? Estimate.Exactly(double.PositiveInfinity)
        : new(
            (double?)json["estimate"] ?? double.PositiveInfinity,
            (double?)json["interval"]![0] ?? double.NegativeInfinity,
            (double?)json["interval"]![1] ?? double.PositiveInfinity,
            (double?)json["precision"]);

    private static JsonObject WithShare(JsonObject json, FailureShare part)
    {
        (json["share"], json["interval"]) = (part.Share.Value, new JsonArray(part.Share.Low, part.Share.High));
        return json;
    }

    private static FailureShare ReadShare(ImmutableArray<string> names, JsonNode json) =>
        new(names, Estimate.Between((double)json["share"]!, (double)json["interval"]![0]!, (double)json["interval"]![1]!));

    private static double ReadNumber(JsonNode? json) => (double?)json ?? double.NaN;

    private static ImmutableArray<T> ReadList<T>(JsonNode? json, Func<JsonNode, T> read) =>
        [.. json?.AsArray().Select(item => read(item!)) ?? []];
}
