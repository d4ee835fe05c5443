using Parlot.Fluent;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;
using static RestartCluster.Formats.Prism.Tokens;

namespace RestartCluster.Formats.Prism;

/// <summary>The grammar of a PRISM model file.</summary>
internal static class ModelGrammar
{
    private static readonly Parser<Syntax> Expression = ExpressionGrammar.Plain.Expression;
    private static readonly Parser<Token> NewName = Name.ElseError("a name");
    private static readonly Parser<ActionSyntax> Action =
        Sign("[").And(Maybe(Name)).AndSkip(Expect("]")).Then(parts => new ActionSyntax(parts.Item2?.Text, parts.Item1.At));

    /// <summary>A constant, formula or label, which a properties file may hold too.</summary>
    public static Parser<object> Definition { get; } = OneOf(
        Constant(),
        OneOf(Keyword("formula").SkipAnd(NewName), Keyword("label").SkipAnd(Quoted.ElseError("a name in quotation marks")))
            .AndSkip(Expect("=")).And(Expression).AndSkip(Expect(";"))
            .Then(object (parts) => new Abbreviation(parts.Item1.Text, parts.Item2, parts.Item1.At)));

    private static Parser<IReadOnlyList<object>> File { get; } = ZeroOrMany(OneOf(
        Keyword("ctmc", "stochastic", "dtmc", "probabilistic").Then(object (word) => new ModelTypeSyntax(word)),
        Refuse<object>(
            Keyword(
                "mdp", "nondeterministic", "pta", "pomdp", "popta", "ctmdp", "ma", "smg", "csg", "tptg", "lts", "idtmc", "imdp"),
        word => ModelError.ModelType(word.Text, word.At)),
        Definition,
        Keyword("global").SkipAnd(Variable().ElseError("a variable")).Then(object (variable) => variable),
        Module(),
        Rewards(),
        Keyword("init").SkipAnd(Expression).AndSkip(Keyword("endinit").ElseError("'endinit'"))
            .Then(object (e) => new InitialSyntax(e)),
        SystemGrammar.Block,
        Refuse<object>(
            Keyword("player", "observables", "observable"),
            word => ModelError.Unsupported($"'{word.Text}'", word.At))));

    public static Declarations Parse(SourceFile file) =>
        new(Tokens.Parse(
            File, file.Text, new(file.Name, 1, 1),
            "a model type, 'const', 'formula', 'label', 'global', 'module' or 'rewards'"));

    private static Parser<object> Constant()
    {
        // Old files write 'rate' and 'prob' for 'const double'.
        var oldType = Keyword("rate", "prob").WhenFollowedBy(Name);
        return OneOf(
            Keyword("const").SkipAnd(Maybe(OneOf(Keyword("int", "double", "bool"), oldType))),
            oldType.Then(Token? (word) => word))
            .And(NewName).And(Maybe(Sign("=").SkipAnd(Expression))).AndSkip(Expect(";"))
            .Then(object (parts) => new ConstantDefinition(
                parts.Item2.Text,
                parts.Item1?.Text switch { null or "int" => ValueKind.Int, "bool" => ValueKind.Bool, _ => ValueKind.Real },
                parts.Item3,
                parts.Item2.At));
    }

    private static Parser<VariableSyntax> Variable()
    {
        var type = OneOf(
            Sign("[").SkipAnd(Expression).AndSkip(Expect("..")).And(Expression).AndSkip(Expect("]"))
                .Then(range => new VariableType(ValueKind.Int, range.Item1, range.Item2)),
            Keyword("bool", "int").Then(word => new VariableType(word.Text == "int" ? ValueKind.Int : ValueKind.Bool)),
            Refuse<VariableType>(
                Keyword("clock", "double"), word => ModelError.Unsupported($"a variable of type '{word.Text}'", word.At)));
        return Name.AndSkip(Expect(":")).And(type.ElseError("a range such as [0..9], 'bool' or 'int'"))
            .And(Maybe(Keyword("init").SkipAnd(Expression))).AndSkip(Expect(";"))
            .Then(parts => new VariableSyntax(parts.Item1, parts.Item2, parts.Item3));
    }

    private static Parser<CommandSyntax> Command()
    {
        var assignment = Sign("(").SkipAnd(Name).AndSkip(Sign("'")).AndSkip(Expect("=")).And(Expression).AndSkip(Expect(")"))
            .Then(parts => (Variable: parts.Item1, Value: parts.Item2));
        const string Example = "an update such as (x'=1), or 'true'";
        var updates = OneOf(
            Keyword("true").WhenFollowedBy(Sign(";", "+")).Then(IReadOnlyList<(Token, Syntax)> (_) => []),
            assignment.And(ZeroOrMany(Sign("&").SkipAnd(assignment.ElseError(Example))))
                .Then(IReadOnlyList<(Token, Syntax)> (parts) => [parts.Item1, .. parts.Item2]));
        var weighted = Expression.AndSkip(Sign(":").ElseError($"':' and {Example}"))
            .And(OneOf(updates, Keyword("true").Then(IReadOnlyList<(Token, Syntax)> (_) => [])).ElseError(Example))
            .Then(parts => new BranchSyntax(parts.Item1, parts.Item2));
        var branches = OneOf(
            updates.Then(IReadOnlyList<BranchSyntax> (only) => [new(null, only)]),
            Separated(Sign("+"), weighted));
        return Action.And(Expression).AndSkip(Expect("->")).And(branches).AndSkip(Expect(";"))
            .Then(parts => new CommandSyntax(parts.Item1, parts.Item2, parts.Item3));
    }

    private static Parser<object> Module()
    {
        var start = Keyword("module").SkipAnd(NewName);
        var pair = NewName.AndSkip(Expect("=")).And(NewName).Then(names => (Old: names.Item1, New: names.Item2));
        var renaming =
            start.AndSkip(Sign("=")).And(NewName).AndSkip(Expect("[")).And(Separated(Sign(","), pair)).AndSkip(Expect("]"))
            .Then(object (parts) => new RenamingSyntax(parts.Item1, parts.Item2, parts.Item3));
        var member = OneOf(
            Refuse<object>(
                Keyword("invariant").WhenNotFollowedBy(Sign(":")), word => ModelError.Unsupported("'invariant'", word.At)),
            Variable().Then(object (variable) => variable),
            Command().Then(object (command) => command));
        var module = start.And(ZeroOrMany(member)).Then(object (parts) =>
            new ModuleSyntax(parts.Item1, [.. parts.Item2.OfType<VariableSyntax>()], [.. parts.Item2.OfType<CommandSyntax>()]));
        return OneOf(renaming, module).AndSkip(Keyword("endmodule").ElseError("'endmodule'"));
    }

    private static Parser<object> Rewards()
    {
        var item = Not(Keyword("endrewards")).SkipAnd(Maybe(Action)).And(Expression).AndSkip(Expect(":")).And(Expression)
            .AndSkip(Expect(";"))
            .Then(parts => new RewardSyntax(parts.Item1, parts.Item2, parts.Item3));
        return Keyword("rewards").SkipAnd(Maybe(Quoted)).And(ZeroOrMany(item))
            .AndSkip(Keyword("endrewards").ElseError("'endrewards'"))
            .Then(object (parts) => new RewardsSyntax(parts.Item1, parts.Item2));
    }
}
