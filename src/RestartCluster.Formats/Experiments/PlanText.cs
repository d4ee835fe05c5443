using System.Text.Json.Nodes;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>
/// A request as the <c>method</c> section of an experiment file. Reading what was written gives every digit back.
/// </summary>
internal static class PlanText
{
    public static string Write(PlanRequest request) => YamlWriter.Write(new JsonObject { ["method"] = ToJson(request) });

    /// <summary>Reads the output of <see cref="Write"/>, or the same in JSON.</summary>
    public static PlanRequest Read(string text)
    {
        var document = YamlReader.Read(new("plan", text));
        var plan = new Entry("plan", document.At, document, new() { IsOpen = true });
        return Read(plan.Section("method").Required("method"), Catalog.Standard, PathSettings.Term);
    }

    public static PlanRequest Read(Entry method, Catalog catalog, params Setting[] more)
    {
        if (method.Value is Scalar)
            return new(ReadMethod(method, catalog));
        Setting[] settings = [.. catalog.Settings, .. more];
        var keys = method.Section(["type", .. settings.Select(setting => setting.Key)]);
        return settings.Aggregate(
            new PlanRequest(keys["type"] is { } type ? ReadMethod(type, catalog) : PlanRequest.Auto),
            (request, setting) => keys[setting.Key] is { } entry
                ? request.Set(setting, Read(entry, setting, [.. catalog.WordsOf(setting)]))
                : request);
    }

    public static string ReadMethod(Entry type, Catalog catalog) => type.Choice("method", [.. catalog.MethodNames]);

    public static JsonObject ToJson(PlanRequest request) => new(request.Given
        .Select(given => KeyValuePair.Create(given.Setting.Key, ToJson(given.Value, given.Setting)))
        .Prepend(new("type", request.Method)));

    private static object Read(Entry entry, Setting setting, string[] words) => setting switch
    {
        _ when entry.Value is Scalar && Keywords.Match(entry.Text(), words) is { } word => word,
        Setting<Expr?> => entry.Expression(),
        Setting<bool?> => entry.Flag(),
        Setting<int?> => entry.Integer(),
        Setting<long?> => entry.Long(),
        Setting<double?> => entry.Number(),
        Setting<ImmutableArray<double>?> => entry.Numbers(),
        Setting<ImmutableSortedDictionary<string, Expr>?> => ByName(entry, value => value.Expression()),
        Setting<ImmutableSortedDictionary<string, double>?> => ByName(entry, value => value.Number()),
        Setting<ImmutableSortedDictionary<string, ImmutableArray<double>>?> => ByName(entry, value => value.Numbers()),
        _ => entry.Choice(setting.Key, words),
    };

    private static JsonNode? ToJson(object value, Setting setting) => value switch
    {
        // Brackets keep a variable that is called jackson apart from the word.
        Expr e => Keywords.Match($"{e}", [.. Catalog.Standard.WordsOf(setting)]) is null ? $"{e}" : $"({e})",
        bool flag => flag,
        int number => number,
        long number => number,
        double number => number,
        ImmutableArray<double> numbers => numbers.ToJson(),
        ImmutableSortedDictionary<string, Expr> formulas => ByName(formulas, e => e is Constant c ? c.Value : $"{e}"),
        ImmutableSortedDictionary<string, double> numbers => ByName(numbers, number => number),
        ImmutableSortedDictionary<string, ImmutableArray<double>> lists => ByName(lists, list => list.ToJson()),
        _ => (string)value,
    };

    private static ImmutableSortedDictionary<string, T> ByName<T>(Entry section, Func<Entry, T> read) =>
        section.Entries().ToImmutableSortedDictionary(entry => entry.Name, read, StringComparer.Ordinal);

    private static JsonObject ByName<T>(ImmutableSortedDictionary<string, T> values, Func<T, JsonNode?> write) =>
        new(values.Select(named => KeyValuePair.Create(named.Key, write(named.Value))));
}
