using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Solving;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Prism;

/// <summary>The meaning of a PRISM model file.</summary>
internal sealed class PrismModel : IAutomataModel
{
    private readonly RewardsSyntax[] rewards;

    public PrismModel(SourceFile file, ModelScope scope, ConstantSettings settings)
    {
        var declarations = ModelGrammar.Parse(file);
        bool isDiscreteTime = IsDiscreteTime([.. declarations.All<ModelTypeSyntax>()], file);
        Scope = scope;
        foreach (var definition in declarations.All<Definition>())
            scope.Declare(settings.Apply(definition));

        var modules = ReadModules(declarations, file);
        VariableSyntax[] globals = [.. declarations.All<VariableSyntax>()];
        var variables = ReadVariables(
            globals.Select(v => (v, scope)).Concat(modules.SelectMany(m => m.Variables, (m, v) => (v, m.Scope))),
            [.. declarations.All<InitialSyntax>()]);

        var system = new ProcessAlgebra(
            modules.Select(m => (m.Name, m.Commands(globals, isDiscreteTime))), [.. declarations.All<SystemSyntax>()],
            scope.Budget, modules[0].Name.At);
        Composition = new(variables, system.Steps, isDiscreteTime, scope.Budget, ImmutableDictionary<string, Expr>.Empty);

        rewards = [.. declarations.All<RewardsSyntax>()];
        RequireDistinct(rewards.Select(structure => structure.Name).OfType<Token>());
        var actions = system.Actions;
        foreach (var action in rewards.SelectMany(structure => structure.Items, (_, item) => item.Action))
        {
            if (action?.Name is { } name && !actions.Contains(name))
                throw new InputException(action.At, NearName.Unknown("action", name, actions));
        }
    }

    public ModelScope Scope { get; }

    public Composition Composition { get; }

    public Expr InState(Expr e, Location at) => Composition.Simplify(e);

    public Reward FindReward(Syntax? selector, Location at)
    {
        var structure = selector switch
        {
            null => rewards.FirstOrDefault() ?? throw new InputException(at, "the model has no rewards"),
            NameReference { Name: ['"', ..] name } => Array.Find(rewards, r => r.Name?.Text == name) ?? throw new InputException(
                at, NearName.Unknown("reward structure", name, rewards.Select(r => r.Name?.Text).OfType<string>())),
            _ => rewards.ElementAtOrDefault((int)Scope.ReadFixed(selector, ValueKind.Int) - 1)
                ?? throw new InputException(at, $"the model's {rewards.Length} reward structures are numbered from 1"),
        };
        var onSteps = structure.Items.Where(item => item.Action is not null).GroupBy(item => item.Action!.Name ?? "")
            .ToDictionary(g => g.Key, Sum);
        var inState = InState(Sum(structure.Items.Where(item => item.Action is null)), at);
        return new(inState, inState + Composition.RewardRate((choice, _) => onSteps.GetValueOrDefault(choice.Action ?? "", 0)));

        Expr Sum(IEnumerable<RewardSyntax> items) => Balanced.Sum(
            items.Select(item => Expr.If(Scope.Read(item.Guard, ValueKind.Bool), Scope.Read(item.Value, ValueKind.Real), 0)));
    }

    private static bool IsDiscreteTime(ModelTypeSyntax[] types, SourceFile file) => types switch
    {
        [var only] => only.Word.Text is "dtmc" or "probabilistic",
        [] => throw new InputException(
            new(file.Name, 1),
            "the model has no type, so PRISM would read it as an 'mdp', which is not supported; begin with 'ctmc' or 'dtmc'"),
        _ => throw new InputException(types[1].Word.At, "the model has a second type"),
    };

    private static void RequireDistinct(IEnumerable<Token> names)
    {
        if (names.GroupBy(name => name.Text).FirstOrDefault(same => same.Count() > 1)?.ToArray() is [var first, var second, ..])
            throw ModelError.Twice(first.Text, second.At, first.At);
    }

    private Module[] ReadModules(Declarations declarations, SourceFile file)
    {
        RequireDistinct(
            declarations.All<ModuleSyntax>().Select(m => m.Name).Concat(declarations.All<RenamingSyntax>().Select(m => m.Name)));
        var originals = declarations.All<ModuleSyntax>().ToDictionary(m => m.Name.Text);
        Module[] modules =
        [
            .. declarations.Items.Select(item => item switch
            {
                ModuleSyntax module => new Module(module, Scope),
                RenamingSyntax renaming => new Module(renaming, originals, Scope),
                _ => null,
            }).OfType<Module>(),
        ];
        return modules.Length > 0 ? modules : throw new InputException(new(file.Name, 1), "the model has no module");
    }

    private (ImmutableArray<StateVariable>, InitialStates) ReadVariables(
        IEnumerable<(VariableSyntax, ModelScope)> declared, InitialSyntax[] initial)
    {
        if (initial.Length > 1)
            throw new InputException(initial[1].Condition.At, "the model has a second 'init' block");
        foreach (var ((name, type, _), _) in declared)
            Scope.Declare(new BoundName(name.Text, Typed.OfVariable(name.Text, type.Kind), name.At));

        var variables = new VariableSet();
        foreach (var ((name, type, start), scope) in declared)
        {
            if (start is not null && initial.Length > 0)
                throw new InputException(start.At, $"'{name.Text}' cannot have an initial value in a model with an 'init' block");
            variables.Add(name.Text, type, start, startsLowest: initial.Length == 0, scope, name.At);
        }

        var condition = initial.FirstOrDefault()?.Condition;
        return variables.Complete(
            condition is null ? Expr.True : Scope.Read(condition, ValueKind.Bool), condition?.At ?? default);
    }
}
