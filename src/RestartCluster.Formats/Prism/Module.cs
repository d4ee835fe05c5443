using RestartCluster.Core.Expressions;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Prism;

/// <summary>A module: its own text, or another's read under new names.</summary>
internal sealed class Module
{
    private readonly ModuleSyntax text;
    private readonly Dictionary<string, Token> renames = [];

    public Module(ModuleSyntax text, ModelScope scope) => (this.text, Name, Scope) = (text, text.Name, scope);

    public Module(RenamingSyntax renaming, IReadOnlyDictionary<string, ModuleSyntax> originals, ModelScope scope)
    {
        Name = renaming.Name;
        text = originals.GetValueOrDefault(renaming.Original.Text)
            ?? throw new InputException(
                renaming.Original.At, NearName.Unknown("module with a body", renaming.Original.Text, originals.Keys));
        foreach (var (old, given) in renaming.Pairs)
        {
            if (!renames.TryAdd(old.Text, given))
                throw new InputException(old.At, $"'{old.Text}' is renamed twice");
            if (new[] { old, given }.FirstOrDefault(name => scope.Find(name.Text) is Abbreviation) is { } formula)
                throw new InputException(formula.At, $"the formula '{formula.Text}' cannot be renamed; rename what it contains");
        }

        if (text.Variables.FirstOrDefault(v => !renames.ContainsKey(v.Name.Text)) is { } kept)
            throw new InputException(Name.At, $"'{Name.Text}' must give the variable '{kept.Name.Text}' a new name");
        Scope = scope.Renamed(renames.ToDictionary(pair => pair.Key, pair => pair.Value.Text));
    }

    public Token Name { get; }

    public ModelScope Scope { get; }

    public IEnumerable<VariableSyntax> Variables =>
        text.Variables.Select(v => v with { Name = renames.GetValueOrDefault(v.Name.Text, v.Name) });

    /// <param name="globals">The variables that every module may assign.</param>
    public IEnumerable<(string? Action, Command Command)> Commands(IReadOnlyList<VariableSyntax> globals, bool isDiscreteTime)
    {
        var assignable = Variables.Concat(globals).ToDictionary(v => v.Name.Text, v => v.Type.Kind);
        Scope.Budget.Spend(assignable.Count, Name.At);
        return text.Commands.Select(command => (
            command.Action.Name is { } action ? Renamed(action) : null,
            new Command(
                Name.Text,
                Scope.Read(command.Guard, ValueKind.Bool),
                [.. command.Branches.Select(branch => ReadBranch(branch, command.Action.At))],
                isDiscreteTime ? (Expr)1 : null,
                command.Action.At)));

        Branch ReadBranch(BranchSyntax branch, Location at) => new(
            branch.Weight is null ? 1 : Scope.Read(branch.Weight, ValueKind.Real),
            [.. branch.Updates.Select(update => ReadUpdate(Renamed(update.Variable.Text), update.Value, update.Variable.At))],
            branch.Weight?.At ?? at);

        Assignment ReadUpdate(string variable, Syntax value, Location at) => assignable.TryGetValue(variable, out var kind)
            ? new(variable, Scope.Read(value, kind), at)
            : throw new InputException(at, Scope.Find(variable) is null
                ? NearName.Unknown("variable", variable, assignable.Keys)
                : $"'{Name.Text}' cannot assign '{variable}', which is neither its own variable nor a global one");
    }

    private string Renamed(string name) => renames.GetValueOrDefault(name)?.Text ?? name;
}
