using System.Text.Json;
using System.Text.Json.Nodes;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Planning;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>A plan as the <c>method</c> section of an experiment file. Reading what was written gives every digit back.</summary>
internal static class PlanText
{
    private static readonly string[] Keys =
    [
        "type", "importance", "thresholds", "retrials", "randomised", "prolongation", "step", "assignment", "effort",
        "truncation", "tilt", "rates", "factors", "box", "listed", "window", "base-paths", "regeneration", "warm-up",
        "paths", "most-paths", "event-budget",
    ];

    public static string Write(Plan plan) => YamlWriter.Write(new JsonObject { ["method"] = ToJson(plan) });

    /// <summary>Reads the output of <see cref="Write"/>, or the same in JSON.</summary>
    public static Plan Read(string text)
    {
        var document = YamlReader.Read(new("plan", text));
        return Read(new Entry("plan", document.At, document, new() { IsOpen = true }).Section("method").Required("method"));
    }

    public static Plan Read(Entry method)
    {
        if (method.Value is Scalar)
            return new() { Type = method.Choice<MethodKind>("method") };

        var keys = method.Section(Keys);
        var importanceFrom = ReadWord<ImportanceSource>(keys["importance"]);
        var effortFrom = ReadWord<EffortSource>(keys["effort"]);
        var tiltFrom = ReadWord<TiltSource>(keys["tilt"]);
        return new()
        {
            Type = keys["type"]?.Choice<MethodKind>("method") ?? MethodKind.Auto,
            Importance = importanceFrom is null ? keys["importance"]?.Expression() : null,
            ImportanceFrom = importanceFrom,
            Thresholds = keys["thresholds"]?.Numbers(),
            Retrials = keys["retrials"]?.Numbers(),
            Randomised = keys["randomised"]?.Flag(),
            Prolongation = keys["prolongation"]?.Integer(),
            Step = keys["step"]?.Choice<SplittingStep>("step"),
            Assignment = keys["assignment"]?.Choice<StageAssignment>("assignment"),
            Efforts = effortFrom is null ? keys["effort"]?.Numbers() : null,
            EffortFrom = effortFrom,
            Truncation = keys["truncation"]?.Integer(),
            Tilt = tiltFrom is null ? keys["tilt"]?.Expression() : null,
            TiltFrom = tiltFrom,
            Rates = ByName(keys["rates"], entry => entry.Expression()),
            Factors = ByName(keys["factors"], entry => entry.Expression()),
            Box = ByName(keys["box"], entry => entry.Numbers()),
            Listed = keys["listed"]?.Integer(),
            Window = keys["window"]?.Number(),
            BasePaths = keys["base-paths"]?.Number(),
            Regeneration = ByName(keys["regeneration"], entry => entry.Number()),
            WarmUp = keys["warm-up"]?.Long(),
            Paths = keys["paths"]?.Long(),
            MostPaths = keys["most-paths"]?.Long(),
            EventBudget = keys["event-budget"]?.Long(),
        };
    }

    public static JsonObject ToJson(Plan plan) => new JsonObject
    {
        ["type"] = plan.Type.Name(),
        ["importance"] = FormulaOrWord(plan.Importance, plan.ImportanceFrom),
        ["thresholds"] = plan.Thresholds?.ToJson(),
        ["retrials"] = plan.Retrials?.ToJson(),
        ["randomised"] = plan.Randomised,
        ["prolongation"] = plan.Prolongation,
        ["step"] = Word(plan.Step),
        ["assignment"] = Word(plan.Assignment),
        ["effort"] = plan.Efforts?.ToJson() ?? (JsonNode?)Word(plan.EffortFrom),
        ["truncation"] = plan.Truncation,
        ["tilt"] = FormulaOrWord(plan.Tilt, plan.TiltFrom),
        ["rates"] = ToJson(plan.Rates),
        ["factors"] = ToJson(plan.Factors),
        ["box"] = plan.Box is null
            ? null
            : new JsonObject(plan.Box.Select(b => KeyValuePair.Create(b.Key, (JsonNode?)b.Value.ToJson()))),
        ["listed"] = plan.Listed,
        ["window"] = plan.Window,
        ["base-paths"] = plan.BasePaths,
        ["regeneration"] = plan.Regeneration?.ToJson(),
        ["warm-up"] = plan.WarmUp,
        ["paths"] = plan.Paths,
        ["most-paths"] = plan.MostPaths,
        ["event-budget"] = plan.EventBudget,
    }.WithoutNulls();

    private static ImmutableSortedDictionary<string, T>? ByName<T>(Entry? section, Func<Entry, T> read) =>
        section?.Entries().ToImmutableSortedDictionary(entry => entry.Name, read, StringComparer.Ordinal);

    private static JsonObject? ToJson(ImmutableSortedDictionary<string, Expr>? formulas) => formulas is null
        ? null
        : new(formulas.Select(f => KeyValuePair.Create(f.Key, f.Value is Constant c ? c.Value : (JsonNode?)f.Value.ToString())));

    private static T? ReadWord<T>(Entry? entry)
        where T : struct, Enum => entry?.Value is Scalar && IsWord<T>(entry.Text()) ? entry.Choice<T>(entry.Name) : null;

    private static bool IsWord<T>(string text)
        where T : struct, Enum => Keywords.Match(text, Enum.GetNames<T>()) is not null;

    private static string? Word<T>(T? word)
        where T : struct, Enum => word is null ? null : JsonNamingPolicy.KebabCaseLower.ConvertName(word.Value.ToString());

    // Brackets keep a variable that is called jackson apart from the word.
    private static string? FormulaOrWord<T>(Expr? formula, T? word)
        where T : struct, Enum => formula?.ToString() is not { } text ? Word(word) : IsWord<T>(text) ? $"({text})" : text;
}
