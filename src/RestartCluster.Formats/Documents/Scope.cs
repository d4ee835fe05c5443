using RestartCluster.Core.Expressions;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Documents;

/// <summary>What the names in a document's expressions stand for.</summary>
internal sealed class Scope
{
    private readonly Dictionary<string, Expr> values = [];
    private readonly Dictionary<string, Entry> parameters = [];
    private readonly List<string> evaluating = [];
    private bool hasVariables;

    /// <summary>A scope in which every name is a variable, for text that is read apart from its model.</summary>
    public bool IsOpen { get; init; }

    /// <summary>The file of measured data that an entry names, as it was sent.</summary>
    public Func<Entry, SourceFile> DataFile { get; init; } = name => throw name.Error("no file can be named here");

    /// <summary>Declares a parameter or replaces its definition. Parameters may use each other in any order.</summary>
    public void Define(Entry parameter) => parameters[parameter.Name] = parameter;

    public IEnumerable<Entry> Parameters => parameters.Values;

    /// <summary>Adds names that the model defines. A parameter keeps its value.</summary>
    public void Include(IEnumerable<KeyValuePair<string, Expr>> definitions)
    {
        foreach (var (name, value) in definitions.Where(definition => !parameters.ContainsKey(definition.Key)))
            values[name] = value;
    }

    public void IncludeVariables(IEnumerable<string> names)
    {
        hasVariables = true;
        foreach (string name in names)
        {
            if (parameters.TryGetValue(name, out var parameter))
                throw parameter.Error($"'{name}' is both a parameter and a variable of the model; rename one of them");
            values.TryAdd(name, new Variable(name));
        }
    }

    public Expr Resolve(string name, Location at)
    {
        if (values.TryGetValue(name, out var value))
            return value;
        if (parameters.TryGetValue(name, out var parameter))
            return values[name] = Evaluate(parameter);

        // Measures and methods add dotted names of their own, and check them.
        if (IsOpen || (hasVariables && name.Contains('.')))
            return new Variable(name);
        string what = hasVariables ? "variable" : "parameter";
        throw new InputException(at, NearName.Unknown(what, name, values.Keys.Union(parameters.Keys)));
    }

    private Constant Evaluate(Entry parameter)
    {
        if (evaluating.Contains(parameter.Name))
            throw parameter.Error($"the parameter is defined by itself: {string.Join(" -> ", evaluating)} -> {parameter.Name}");
        if (evaluating.Count >= Limits.Nesting)
            throw parameter.Error($"parameters refer to later ones more deeply than the limit of {Limits.Nesting}");
        evaluating.Add(parameter.Name);
        var value = parameter.Constant();
        evaluating.Remove(parameter.Name);
        return value;
    }
}
