using System.Globalization;
using Parlot.Fluent;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;
using static RestartCluster.Formats.Prism.Tokens;

namespace RestartCluster.Formats.Prism;

/// <summary>PRISM's expressions, from the operators that bind most strongly to those that bind least.</summary>
internal sealed class ExpressionGrammar
{
    private static readonly string[] Functions = ["min", "max", "floor", "ceil", "round", "pow", "mod", "log"];

    private readonly Deferred<Syntax> whole = Deferred<Syntax>();

    /// <param name="extra">Further operands, which are tried first.</param>
    /// <param name="bracketed">What may stand in brackets, if more than an expression.</param>
    public ExpressionGrammar(Parser<Syntax>? extra = null, Parser<Syntax>? bracketed = null)
    {
        var inner = Nested(whole);
        var arguments = Separated(Sign(","), inner).AndSkip(Expect(")"));
        var operand = OneOf(
            Number.Then(ReadNumber),
            Keyword("true", "false").Then(Syntax (word) => new Literal(Typed.Of(word.Text == "true"), word.At)),
            Sign("(").SkipAnd(bracketed is null ? inner : Nested(bracketed)).AndSkip(Expect(")")),
            Keyword(Functions).AndSkip(Sign("(")).And(arguments).Then(Syntax (call) => Apply(call.Item1, [.. call.Item2])),
            Keyword("func").SkipAnd(Sign("(")).SkipAnd(Keyword(Functions).ElseError("a function's name")).AndSkip(Expect(","))
                .And(arguments).Then(Syntax (call) => Apply(call.Item1, [.. call.Item2])));
        var name = OneOf(Name, Quoted).Then(Syntax (word) => new NameReference(word.Text, word.At));
        var unknownCall = Refuse<Syntax>(Name.AndSkip(Literals.Char('(')), word =>
            new(word.At, NearName.Unknown("function", word.Text, Functions)));

        Bound = Sum(OneOf(operand, name));
        var sum = Sum(OneOf(extra ?? Fail<Syntax>(), operand, unknownCall, name));
        var equality = Infix(Infix(sum, "<=", ">=", "<", ">"), "=", "!=");
        var conjunction = Joined(Prefix(equality, Spelt("!", "not")), Spelt("&", "and"));
        var implication = Implication(Infix(Joined(conjunction, Spelt("|", "or")), "<=>"));

        // a ? b : c ? d : e is read as a list, so a long chain of cases needs no recursion.
        whole.Parser = implication.And(ZeroOrMany(Sign("?").And(inner).AndSkip(Expect(":")).And(implication))).Then(chain =>
        {
            var (first, cases) = chain;
            var result = cases.Count == 0 ? first : cases[^1].Item3;
            for (int i = cases.Count - 1; i >= 0; i--)
                result = Apply(cases[i].Item1, [i == 0 ? first : cases[i - 1].Item3, cases[i].Item2, result]);
            return result;
        });
    }

    /// <summary>The expressions of a model, which have no operators on paths or probabilities.</summary>
    public static ExpressionGrammar Plain { get; } = new();

    /// <summary>An expression; its absence is an error.</summary>
    public Parser<Syntax> Expression => whole;

    /// <summary>Arithmetic that another expression may follow at once, as <c>t</c> in <c>F&lt;=t (x=1)</c>.</summary>
    public Parser<Syntax> Bound { get; }

    // The words are not reserved in PRISM, so each is an operator only where an operand follows it.
    private static Parser<Token> Spelt(string sign, string word) => OneOf(
        Sign(sign),
        Keyword(word).WhenFollowedBy(OneOf(Word, Quoted, Number, Sign("(", "!")))
            .WhenNotFollowedBy(Keyword("init", "endinit", "U", "W", "R")).Then(token => token with { Text = sign }));

    private static Application Apply(Token op, ImmutableArray<Syntax> operands) => new(op.Text, operands, op.At);

    private static Syntax ReadNumber(Token number)
    {
        double value = double.Parse(number.Text is [.. var percent, '%'] ? percent : number.Text, CultureInfo.InvariantCulture);
        var kind = number.Text.All(char.IsAsciiDigit) ? ValueKind.Int : ValueKind.Real;
        return double.IsFinite(value)
            ? new Literal(new(number.Text[^1] == '%' ? value / 100 : value, kind), number.At)
            : throw new InputException(number.At, $"the number {InputException.Quote(number.Text)} is too large");
    }

    private static Parser<Syntax> Sum(Parser<Syntax> operand) =>
        Infix(Infix(Power(operand.ElseError("a number, a name or '('")), "*", "/"), "+", "-");

    // Tools disagree on how -a^b and a^b^c group.
    private static Parser<Syntax> Power(Parser<Syntax> operand) => ZeroOrMany(Sign("-")).And(operand)
        .And(ZeroOrMany(Sign("^").And(Prefix(operand, Sign("-")))))
        .Then(parts => parts switch
        {
            (var signs, var only, []) => Prefixed(signs, only),
            ([], var left, [var (op, right)]) => Apply(op, [left, right]),
            _ => throw Ambiguous(parts.Item3[^1].Item1),
        });

    private static Parser<Syntax> Prefix(Parser<Syntax> operand, Parser<Token> sign) =>
        ZeroOrMany(sign).And(operand).Then(parts => Prefixed(parts.Item1, parts.Item2));

    private static Syntax Prefixed(IEnumerable<Token> signs, Syntax operand) =>
        signs.Reverse().Aggregate(operand, (e, op) => Apply(op, [e]));

    private static Parser<Syntax> Infix(Parser<Syntax> operand, params string[] signs) => operand
        .And(ZeroOrMany(Sign(signs).And(operand)))
        .Then(parts => parts.Item2.Aggregate(parts.Item1, (left, next) => Apply(next.Item1, [left, next.Item2])));

    private static Parser<Syntax> Joined(Parser<Syntax> operand, Parser<Token> sign) => operand.And(ZeroOrMany(sign.And(operand)))
        .Then(parts => parts.Item2 is [var (op, _), ..]
            ? Apply(op, [parts.Item1, .. parts.Item2.Select(next => next.Item2)])
            : parts.Item1);

    // Tools disagree on how a => b => c groups.
    private static Parser<Syntax> Implication(Parser<Syntax> operand) => operand.And(ZeroOrMany(Sign("=>").And(operand)))
        .Then(parts => parts.Item2 switch
        {
            [] => parts.Item1,
            [var (op, right)] => Apply(op, [parts.Item1, right]),
            _ => throw Ambiguous(parts.Item2[1].Item1),
        });

    private static InputException Ambiguous(Token op) =>
        new(op.At, $"the grouping of this '{op.Text}' is ambiguous; add brackets");
}
