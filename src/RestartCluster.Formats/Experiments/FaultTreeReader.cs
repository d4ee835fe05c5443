using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Formats.Documents;

namespace RestartCluster.Formats.Experiments;

/// <summary>Reads a model of the type <c>fault-tree</c>.</summary>
internal sealed class FaultTreeReader
{
    private static readonly Dictionary<string, GateKind> Kinds = new()
    {
        ["and"] = GateKind.And,
        ["or"] = GateKind.Or,
        ["of"] = GateKind.Vote,
        ["pand"] = GateKind.PriorityAnd,
        ["por"] = GateKind.PriorityOr,
        ["spare"] = GateKind.Spare,
        ["seq"] = GateKind.Sequence,
        ["mutex"] = GateKind.Mutex,
    };

    // An event with a count stands for its copies.
    private readonly Dictionary<string, string[]> copies = [];
    private int count;

    public static FaultTreeModel Read(Entry model)
    {
        var keys = model.Section("type", "top", "gates", "events", "dependencies", "inspections", "common-causes", "repairers");
        var reader = new FaultTreeReader();
        TreeElement[] events = [.. keys.Required("events").Entries().SelectMany(reader.ReadEvents)];
        IEnumerable<TreeElement> All(string key, Func<Entry, TreeElement> read) => (keys[key]?.Entries() ?? []).Select(
            entry => reader.copies.ContainsKey(entry.Name) ? throw entry.Error($"'{entry.Name}' is defined twice") : read(entry));
        return new(
            reader.One(keys.Required("top")),
            [
                .. events, .. All("gates", reader.ReadGate), .. All("dependencies", reader.ReadDependency),
                .. All("inspections", reader.ReadInspection), .. All("common-causes", reader.ReadCommonCause),
            ],
            keys["repairers"]?.Integer());
    }

    private IEnumerable<BasicEvent> ReadEvents(Entry entry)
    {
        var keys = entry.Section("count", "failure", "repair", "probability", "dormancy", "detected-after");
        var basic = new BasicEvent(
            entry.Name, keys["failure"] is { } life ? LawReader.Read(life) : null, keys["repair"] is { } time ? LawReader.Read(time) : null)
        {
            Probability = keys["probability"]?.Number() ?? 0,
            Dormancy = keys["dormancy"]?.Number(),
            DetectedAfter = keys["detected-after"]?.Integer(),
            DeclaredAs = entry.Name,
        };
        if ((keys["repair"] ?? keys["dormancy"] ?? keys["detected-after"]) is { } idle && (keys["failure"] ?? keys["probability"]) is null)
            throw idle.Error($"'{idle.Name}' would be ignored, since '{entry.Name}' has no 'failure' of its own");
        if (keys["count"] is not { } given)
            return [basic];
        if (given.Integer() < 1 || given.Integer() > TreeChecks.MostElements - count)
            throw given.Error($"a count must be at least 1, and a tree may have at most {TreeChecks.MostElements} events and gates");
        count += given.Integer();
        copies[entry.Name] = [.. Enumerable.Range(1, given.Integer()).Select(i => $"{entry.Name}-{i}")];
        return copies[entry.Name].Select(name => basic with { Name = name });
    }

    private Gate ReadGate(Entry entry)
    {
        var keys = entry.Section([.. Kinds.Keys, "at-least"]);
        if (Kinds.Keys.Where(key => keys[key] is not null).ToArray() is not [var kind] || (kind == "of") != keys["at-least"] is not null)
            throw entry.Error($"a gate has one of {string.Join(", ", Kinds.Keys.Where(key => key != "of"))}, or 'at-least' with 'of'");
        return new(entry.Name, Kinds[kind], Several(keys[kind]!)) { AtLeast = keys["at-least"]?.Integer() ?? 0 };
    }

    private Dependency ReadDependency(Entry entry)
    {
        var keys = entry.Section("trigger", "dependents", "probability");
        return new(
            entry.Name, One(keys.Required("trigger")), Several(keys.Required("dependents")), keys["probability"]?.Number() ?? 1);
    }

    private Inspection ReadInspection(Entry entry)
    {
        var keys = entry.Section("period", "of");
        return new(entry.Name, LawReader.Read(keys.Required("period")), Several(keys.Required("of")));
    }

    private CommonCause ReadCommonCause(Entry entry)
    {
        var keys = entry.Section("of", "beta");
        return new(entry.Name, Several(keys.Required("of")), keys.Required("beta").Number());
    }

    private ImmutableArray<string> Several(Entry names) => [.. (names.Value is Scalar ? [names] : names.Items())
        .SelectMany(name => copies.GetValueOrDefault(name.Text()) ?? [name.Text()]).Take(TreeChecks.MostElements + 1)];

    private string One(Entry name) => Several(name) is [var only] ? only : throw name.Error($"'{name.Name}' must be one event or gate");
}
