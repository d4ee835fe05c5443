using RestartCluster.Core.Expressions;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Expressions;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Documents;

/// <summary>What the names in a document's expressions stand for.</summary>
internal sealed class Scope
{
    private readonly Dictionary<string, Expr> values = [];
    private readonly Dictionary<string, Entry> parameters = [];
    private readonly List<string> evaluating = [];
    private readonly Dictionary<string, double> powers = [];
    private readonly HashSet<string> dashed = [], used = [];
    private bool hasVariables;

    /// <summary>A scope in which every name is a variable, for text that is read apart from its model.</summary>
    public bool IsOpen { get; init; }

    /// <summary>The file of measured data that an entry names, as it was sent.</summary>
    public Func<Entry, SourceFile> DataFile { get; init; } = name => throw name.Error("no file can be named here");

    /// <summary>Declares a parameter or replaces its definition. Parameters may use each other in any order.</summary>
    public void Define(Entry parameter)
    {
        parameters[parameter.Name] = parameter;
        NoteDashes(parameter.Name);
    }

    public UnitUse Units { get; } = new();

    /// <summary>Doubts about the document, which are asked for once all of it has been read.</summary>
    public List<IEnumerable<string>> Warnings { get; } = [];

    /// <summary>Puts the document's own names into what is said about its model.</summary>
    public Func<string, string> Reword { get; set; } = text => text;

    public Vocabulary Vocabulary(Location at) =>
        new(name => (Resolve(name, at), powers.GetValueOrDefault(name)), IsDeclared) { TimeUnit = Units.TimeUnit };

    /// <summary>Whether an expression has named it so far.</summary>
    public bool IsUsed(string name) => used.Contains(name);

    public IEnumerable<Entry> Parameters => parameters.Values;

    /// <summary>Adds names that the model defines. A parameter keeps its value.</summary>
    public void Include(IEnumerable<KeyValuePair<string, Expr>> definitions)
    {
        foreach (var (name, value) in definitions.Where(definition => !parameters.ContainsKey(definition.Key)))
        {
            values[name] = value;
            NoteDashes(name);
        }
    }

    public void IncludeVariables(IEnumerable<string> names)
    {
        hasVariables = true;
        foreach (string name in names)
        {
            if (parameters.TryGetValue(name, out var parameter))
                throw parameter.Error($"'{name}' is both a parameter and a variable of the model; rename one of them");
            values.TryAdd(name, new Variable(name));
            NoteDashes(name);
        }
    }

    public Expr Resolve(string name, Location at)
    {
        used.Add(name);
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

    // Text in an open scope was written by the program, which puts spaces around a minus.
    private bool IsDeclared(string name) => IsOpen || values.ContainsKey(name) || parameters.ContainsKey(name)
        || (name.Contains('-') && name.Split('.').All(part => !part.Contains('-') || dashed.Contains(part)));

    private void NoteDashes(string name) => dashed.UnionWith(name.Split('.').Where(part => part.Contains('-')));

    private Constant Evaluate(Entry parameter)
    {
        if (evaluating.Contains(parameter.Name))
            throw parameter.Error($"the parameter is defined by itself: {string.Join(" -> ", evaluating)} -> {parameter.Name}");
        if (evaluating.Count >= Limits.Nesting)
            throw parameter.Error($"parameters refer to later ones more deeply than the limit of {Limits.Nesting}");
        evaluating.Add(parameter.Name);
        (var value, powers[parameter.Name]) = parameter.Measured();
        evaluating.Remove(parameter.Name);
        return value;
    }
}
