using System.Globalization;
using System.Text.RegularExpressions;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Chains;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Expressions;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>
/// Reads a chain such as <c>probabilities: {0: {1: 0.5, 2: 0.5}, ...}</c>. States are all whole numbers or all names; names are
/// numbered from 0, those with steps of their own first, and expressions may use them, as in <c>state == down</c>.
/// </summary>
internal static partial class ChainReader
{
    private const int MostSlips = 10;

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

        bool isDiscreteTime = keys["rates"] is null;
        ImmutableArray<ChainStep> steps = [.. rows.SelectMany(row => row.Entries().Zip(
            Weights(row, isDiscreteTime), (to, weight) => new ChainStep(states[row.Name], states[to.Name], weight)))];
        string initial = keys["initial"] is not { } given ? rows[0].Name : isNumbered ? $"{given.Integer()}" : given.Text();
        if (!isNumbered)
        {
            string[] names = [.. states.Values.OrderBy(state => state.Value).Select(state => state.Name)];
            model.Scope.Warnings.Add(Slips(rows, initial));
            model.Scope.Reword = text => Comparison().Replace(text, found => WithName(found, names));
        }

        return new(steps, states.GetValueOrDefault(initial, new(initial, 0)), isDiscreteTime);
    }

    private static ImmutableArray<double> Weights(Entry row, bool isDiscreteTime) => isDiscreteTime
        ? Probabilities.AddingUpToOne(row, [.. row.Entries().Select(to => to.Number())])
        : [.. row.Entries().Select(to => to.Rate())];

    // A mistyped target makes a state that is never left, and a mistyped row one that is never entered.
    private static IEnumerable<string> Slips(IReadOnlyList<Entry> rows, string initial)
    {
        Entry[] targets = [.. rows.SelectMany(row => row.Entries())], states = [.. rows.Concat(targets).DistinctBy(s => s.Name)];
        HashSet<string> left = [.. rows.Select(row => row.Name)], entered = [initial, .. targets.Select(to => to.Name)];
        var told = new HashSet<string>();
        foreach (var state in Enumerable.Reverse(states))
        {
            string? sign =
                !left.Contains(state.Name) ? "is never left" : !entered.Contains(state.Name) ? "is never entered" : null;
            bool isSuspect = sign is not null && !state.Scope.IsUsed(state.Name);
            var twin = states.FirstOrDefault(other => other.Name != state.Name && (isSuspect
                ? NearName.IsSlip(state.Name, other.Name)
                : state.Name.Equals(other.Name, StringComparison.OrdinalIgnoreCase)));
            if (twin is null || told.Contains(state.Name) || !told.Add(twin.Name) || told.Count > MostSlips)
                continue;
            yield return $"{state.At}: '{state.Name}' is a state of its own{(sign is null ? "" : $", which {sign}")}. "
                + $"Is it a slip for '{twin.Name}'?";
        }
    }

    private static string WithName(Match found, string[] names) =>
        int.TryParse(found.Groups[2].Value, CultureInfo.InvariantCulture, out int state) && state < names.Length
            ? (found.Groups[1].Value == "=" ? "" : $"state{found.Groups[1].Value}") + names[state]
            : found.Value;

    // As formulas and listed states are written.
    [GeneratedRegex(@"(?<![\w.-])state( [=!<>]= | [<>] |=)([0-9]+)(?![0-9e*/]|\.[0-9]| [-+] )")]
    private static partial Regex Comparison();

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
