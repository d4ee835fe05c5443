using Parlot.Fluent;
using RestartCluster.Formats.Input;
using static RestartCluster.Formats.Prism.Tokens;

namespace RestartCluster.Formats.Prism;

/// <summary>A <c>system ... endsystem</c> block, which says how the modules synchronise.</summary>
/// <param name="Name">In quotation marks, if other blocks may refer to it.</param>
internal sealed record SystemSyntax(Token? Name, ProcessSyntax Process);

internal abstract record ProcessSyntax(Location At);

/// <summary>A module, or another block in quotation marks.</summary>
internal sealed record ProcessName(string Name, Location At) : ProcessSyntax(At);

/// <param name="Shared">The actions on which the parts synchronise. Null for all that several of them have.</param>
internal sealed record ParallelSyntax(IReadOnlyList<ProcessSyntax> Parts, IReadOnlyList<Token>? Shared, Location At)
    : ProcessSyntax(At);

/// <param name="Pairs">An action without a new name is hidden.</param>
internal sealed record RelabellingSyntax(ProcessSyntax Process, IReadOnlyList<(Token Old, Token? New)> Pairs, Location At)
    : ProcessSyntax(At);

internal static class SystemGrammar
{
    public static Parser<object> Block { get; } = Build();

    private static Parser<object> Build()
    {
        var process = Deferred<ProcessSyntax>();
        var action = Name.ElseError("an action");
        var actions = Separated(Sign(","), action);
        var operand = OneOf(
            Sign("(").SkipAnd(Nested(process)).AndSkip(Expect(")")),
            OneOf(Name.When((_, word) => word.Text != "endsystem"), Quoted)
                .Then(ProcessSyntax (name) => new ProcessName(name.Text, name.At))).ElseError("a module or '('");
        var relabelling = OneOf(
            Sign("/").SkipAnd(Expect("{")).SkipAnd(actions)
                .Then(IReadOnlyList<(Token, Token?)> (hidden) => [.. hidden.Select(name => (name, (Token?)null))]),
            Sign("{").SkipAnd(Separated(
                Sign(","), action.AndSkip(Expect("<-")).And(action).Then(pair => (pair.Item1, (Token?)pair.Item2)))))
            .AndSkip(Expect("}"));
        var relabelled = operand.And(ZeroOrMany(relabelling)).Then(parts => parts.Item2.Count > Limits.ExpressionNesting
            ? throw new InputException(
                parts.Item1.At, $"more than {Limits.ExpressionNesting} renamings follow, which is the limit")
            : parts.Item2.Aggregate(parts.Item1, (inner, pairs) => new RelabellingSyntax(inner, pairs, inner.At)));

        process.Parser = relabelled.And(ZeroOrMany(Joint().And(relabelled)))
            .Then(ProcessSyntax (parts) => Grouped(parts.Item1, parts.Item2));
        return Keyword("system").SkipAnd(Maybe(Quoted.WhenNotFollowedBy(OneOf(Sign("|", "/", "{"), Keyword("endsystem")))))
            .And(process).AndSkip(Keyword("endsystem").ElseError("'endsystem'"))
            .Then(object (parts) => new SystemSyntax(parts.Item1, parts.Item2));

        Parser<(Token Sign, IReadOnlyList<Token>? Shared)> Joint() => OneOf(
            Sign("|||").Then(sign => (sign, (IReadOnlyList<Token>?)[])),
            Sign("||").Then(sign => (sign, (IReadOnlyList<Token>?)null)),
            Sign("|").AndSkip(Expect("[")).And(actions).AndSkip(Expect("]")).AndSkip(Expect("|"))
                .Then(parts => (parts.Item1, (IReadOnlyList<Token>?)parts.Item2)));
    }

    // As in PRISM, || binds more tightly than |||. Nothing says how |[a]| groups with either, or with itself.
    private static ParallelSyntax Grouped(
        ProcessSyntax first, IReadOnlyList<((Token Sign, IReadOnlyList<Token>? Shared) Joint, ProcessSyntax Part)> rest)
    {
        if (rest is [({ Sign.Text: "|" } joint, var second)])
            return new ParallelSyntax([first, second], joint.Shared, first.At);
        List<List<ProcessSyntax>> groups = [[first]];
        foreach (var ((sign, shared), part) in rest)
        {
            if (sign.Text == "|")
                throw new InputException(sign.At, "the grouping of this '|[...]|' is ambiguous; add brackets");
            if (shared is not null)
                groups.Add([]);
            groups[^1].Add(part);
        }

        return new ParallelSyntax([.. groups.Select(group => new ParallelSyntax(group, null, first.At))], [], first.At);
    }
}
