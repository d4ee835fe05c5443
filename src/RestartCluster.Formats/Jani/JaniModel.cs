using RestartCluster.Core.Expressions;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Jani;

/// <summary>The meaning of a JANI model.</summary>
internal sealed class JaniModel : IAutomataModel
{
    private readonly JaniVariables variables;

    public JaniModel(Json root, ModelScope scope, ConstantSettings settings)
    {
        bool isDiscreteTime = root["type"].String() is var type && type is "dtmc" or "ctmc"
            ? type == "dtmc"
            : throw ModelError.ModelType(type, root["type"].At);
        if (root["jani-version"].Text is not ("1" or "1.0"))
            throw ModelError.Unsupported(
                $"JANI version {InputException.Quote(root["jani-version"].Text)}", root["jani-version"].At);
        root.Only(
            "jani-version", "name", "metadata", "type", "features", "actions", "constants", "variables", "restrict-initial",
            "properties", "automata", "system", "functions");

        (Scope, variables) = (scope, new(scope.Budget));
        DeclareGlobals(root, settings);
        var system = new JaniSystem(root, scope, variables);
        var restrictions = system.Automata.Select(automaton => automaton.Restriction).Prepend(variables.Restriction(root, scope))
            .Where(restriction => restriction.Condition != Expr.True).ToList();
        var state = variables.State.Complete(
            Balanced.All(restrictions.Select(r => r.Condition)), restrictions is [var first, ..] ? first.At : root.At);
        Composition = new(state, system.Steps(isDiscreteTime), isDiscreteTime, scope.Budget, variables.Transients);
    }

    public ModelScope Scope { get; }

    public Composition Composition { get; }

    public Expr InState(Expr e, Location at) => Composition.Simplify(variables.InState(e, at));

    public Reward FindReward(Syntax? selector, Location at) => selector is NameReference { Name: ['"', .. var name, '"'] }
        ? RewardOf(Scope.Read(new NameReference(name, at), ValueKind.Real), at)
        : throw new InputException(at, "name the variable that holds the reward, as in R{\"cost\"}");

    /// <summary>A reward whose use does not say how it accumulates: over time, and by the steps that assign it.</summary>
    public Reward RewardOf(Expr e, Location at)
    {
        HashSet<string> read = [.. e.VariableNames().Where(variables.Transients.ContainsKey)];
        var inState = InState(e, at);
        if (!Composition.Choices.Any(choice => choice.Effects.Any(effect => effect.Assignments.Keys.Any(read.Contains))))
            return new(inState, inState);
        return e.Substitute(variables.Transients) is Constant { Value: 0 }
            ? new(inState, inState + StepRate(e, at))
            : throw new InputException(
                at, "this reward is not zero in steps that do not assign it, so say how to 'accumulate' it");
    }

    /// <summary>
    /// What the steps earn per unit of time, if each earns the value of <paramref name="e"/> under its assignments.
    /// </summary>
    public Expr StepRate(Expr e, Location at) =>
        Composition.RewardRate((_, effect) => Scope.Budget.Use(e, at).Rewrite(node => DuringStep(node, effect, at)));

    private static bool Mentions(Json json, string name, Json except) =>
        !ReferenceEquals(json, except)
            && (json.Text == name || json.Elements.Concat(json.Members.Values).Any(part => Mentions(part, name, except)));

    // Tools disagree on whether a step's reward sees a state variable before the step or after it.
    private Expr DuringStep(Expr node, Effect effect, Location at) => node switch
    {
        Variable v when variables.Transients.TryGetValue(v.Name, out var initial) =>
            effect.Assignments.GetValueOrDefault(v.Name)?.Value ?? initial,
        Variable v when effect.Assignments.ContainsKey(v.Name) => throw ModelError.Unsupported(
            $"a reward on steps that reads '{v.Name}', which steps change,", at, "assign the reward to a transient variable"),
        _ => node,
    };

    private void DeclareGlobals(Json root, ConstantSettings settings)
    {
        foreach (var json in root.List("constants"))
        {
            // Exporters keep the declaration of a constant but write its value wherever it was used.
            var constant = JaniSyntax.Constant(json);
            if (constant.Value is not null && settings.Find(constant.Name) is { } setting && !Mentions(root, constant.Name, json))
                throw new InputException(
                    setting.At, $"setting '{constant.Name}' would change nothing: the file uses its value, not its name");
            Scope.Declare(settings.Apply(constant));
        }

        foreach (var function in root.List("functions"))
            Scope.Declare(JaniSyntax.Function(function));
        variables.Declare(root.List("variables"), Scope, automaton: null);

        // Labels are exported as transient variables, and PRISM's properties name them in quotation marks.
        foreach (var json in root.List("variables").Where(v => v.Flag("transient") && v["type"].Text == "bool"))
        {
            if (json["name"].Text is not ("init" or "deadlock") and var name)
                Scope.Declare(new Abbreviation($"\"{name}\"", new NameReference(name, json.At), json.At));
        }
    }
}
