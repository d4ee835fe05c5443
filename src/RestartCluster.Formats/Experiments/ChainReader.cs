using System.Globalization;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Chains;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Expressions;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>
/// Reads a chain such as <c>probabilities: {0: {1: 0.5, 2: 0.5}, ...}</c>. States are all whole numbers or all names; names are
/// numbered from 0, those with steps of their own first, and expressions may use them, as in <c>state == down</c>.
/// </summary>
internal static class ChainReader
{
    public static Chain Read(Entry model)
    {
        var keys = model.Section("type", "probabilities", "rates", "initial");
        var table = (keys["probabilities"], keys["rates"]) switch
        {
            (null, null) => throw model.Error("a chain needs 'probabilities' (discrete time) or 'rates' (continuous time)"),
            ({ }, { } rates) => throw rates.Error("give 'probabilities' or 'rates', not both"),
            var (probabilities, rates) => (probabilities ?? rates)!,
        };
        var rows = table.Entries();
        if (rows.Count == 0)
            throw table.Error("a chain needs at least one step");

        bool isNumbered = Number(rows[0].Name) is not null;
        var states = new Dictionary<string, ChainState>();
        foreach (var state in rows.Concat(rows.SelectMany(row => row.Entries())))
            states.TryAdd(state.Name, new(state.Name, isNumbered ? Numbered(state) : Named(state, states.Count)));
        if (!isNumbered)
            model.Scope.Include(states.Select(state => KeyValuePair.Create(state.Key, (Expr)state.Value.Value)));

        var steps =
            rows.SelectMany(row => row.Entries().Select(to => new ChainStep(states[row.Name], states[to.Name], to.Number())));
        string initial = keys["initial"] is not { } given ? rows[0].Name : isNumbered ? $"{given.Integer()}" : given.Text();
        return new([.. steps], states.GetValueOrDefault(initial, new(initial, 0)), IsDiscreteTime: keys["rates"] is null);
    }

    // One spelling for each number, so that 1 and 01 are not two states.
    private static int? Number(string name) =>
        int.TryParse(name, CultureInfo.InvariantCulture, out int number) && name == $"{number}" ? number : null;

    private static int Numbered(Entry state) => Number(state.Name) ?? throw Misnamed(state);

    private static int Named(Entry state, int index)
    {
        if (!ExpressionParser.IsName(state.Name))
            throw Misnamed(state);
        return state.Name == "state" || state.Scope.Parameters.Any(parameter => parameter.Name == state.Name)
            ? throw state.Error($"'{state.Name}' already has a meaning in expressions; give the state another name")
            : index;
    }

    private static InputException Misnamed(Entry state) => state.Error(
        $"{InputException.Quote(state.Name)} cannot be a state here: the states must be all whole numbers or all names");
}
