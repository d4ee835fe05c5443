using RestartCluster.Core.Validation;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Documents;

/// <summary>A mapping whose keys are ours. They match whatever their letter case, and with '_' or nothing for '-'.</summary>
internal sealed class Section
{
    private readonly Entry owner;
    private readonly Dictionary<string, Entry> entries = [];

    public Section(Entry owner, string[] keys)
    {
        this.owner = owner;
        foreach (var entry in owner.Entries())
        {
            string key = Keywords.Match(entry.Name, keys) ?? throw entry.Error(NearName.Unknown("key", entry.Name, keys));
            if (!entries.TryAdd(key, entry with { Name = key }))
                throw YamlReader.Duplicate(entry.Name, entries[key].At, entry.At);
        }
    }

    /// <summary>The entry, or null if the key is left out or set to <c>null</c>.</summary>
    public Entry? this[string key] =>
        entries.GetValueOrDefault(key) is { Value: not Scalar { IsNull: true } } entry ? entry : null;

    public Entry Required(string key) => this[key] ?? throw owner.Error($"'{owner.Name}' needs the key '{key}'");
}
