using System.Text.Json;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Jani;

/// <summary>The <c>system</c> of a JANI model: which automata run, and which of their actions fire together.</summary>
internal sealed class JaniSystem
{
    private readonly Json system;
    private readonly JaniVariables variables;
    private readonly Budget budget;
    private readonly HashSet<string> actions;

    public JaniSystem(Json root, ModelScope globals, JaniVariables variables)
    {
        (system, this.variables, budget) = (root["system"].Only("elements", "syncs"), variables, globals.Budget);
        actions = [.. root.List("actions").Select(action => action.Only("name")["name"].String()).Where(name => name != "")];

        var described = new Dictionary<string, Json>();
        foreach (var automaton in root.List("automata"))
        {
            string name = automaton["name"].String();
            if (!described.TryAdd(name, automaton))
                throw ModelError.Twice(name, automaton.At, described[name].At);
        }

        Automata = [.. system.List("elements").Select(Instantiate)];
        if (Automata.IsEmpty)
            throw new InputException(system.At, "the system has no 'elements'");

        Automaton Instantiate(Json element)
        {
            var name = element.Only("automaton", "input-enable")["automaton"];
            return described.TryGetValue(name.String(), out var json)
                ? new(json, globals, variables)
                : throw new InputException(name.At, NearName.Unknown("automaton", name.Text, described.Keys));
        }
    }

    public ImmutableArray<Automaton> Automata { get; }

    public List<Synchronisation> Steps(bool isDiscreteTime)
    {
        ILookup<string, Command>[] edges = [.. Automata.Zip(
            system.List("elements"),
            (automaton, element) => automaton.Commands(Action, element.List("input-enable"), isDiscreteTime))];
        var named = system.Optional("syncs") is null
            ? edges.SelectMany(byAction => byAction).Where(same => same.Key != "").Select(WithoutVector)
            : system.List("syncs").Select(sync => FromVector(sync.Only("synchronise", "result"), edges));
        return [new(null, [[.. edges.SelectMany(byAction => byAction[""])]]), .. named];
    }

    // An edge with an action fires only through a vector, but exporters write no vectors for a lone automaton.
    private Synchronisation WithoutVector(IGrouping<string, Command> edges) => Automata.Length == 1
        ? new(variables.Reserve(edges.Key), [[.. edges]])
        : throw new InputException(edges.First().At, $"the edge has the action '{edges.Key}', but the system has no 'syncs'");

    private Synchronisation FromVector(Json sync, ILookup<string, Command>[] edges)
    {
        var vector = sync.List("synchronise");
        var entries = vector.Index().Where(entry => entry.Item.Kind != JsonTokenType.Null).ToList();
        if (vector.Count != edges.Length || entries.Count == 0)
            throw new InputException(sync.At, $"'synchronise' needs {edges.Length} entries, one for each element, not all null");

        var parties = entries.Select(entry => edges[entry.Index][Action(entry.Item)].ToImmutableArray()).ToImmutableArray();
        budget.Spend(parties.Sum(party => party.Length), sync.At);
        var name = sync.Optional("result") is { Kind: not JsonTokenType.Null } result ? result : entries[0].Item;
        return new(variables.Reserve(Action(name)), parties);
    }

    private string Action(Json name) => actions.Contains(name.String())
        ? name.Text
        : throw new InputException(name.At, NearName.Unknown("action", name.Text, actions));
}
