using System.Globalization;
using Parlot;
using Parlot.Fluent;
using RestartCluster.Core.Expressions;
using RestartCluster.Formats.Input;
using static RestartCluster.Formats.Input.InputException;

namespace RestartCluster.Formats.Expressions;

/// <summary>Reads the expressions of experiment files, which include everything that <see cref="ExprText"/> writes.</summary>
internal static class ExpressionParser
{
    private static readonly Parser<Term> Grammar = BuildGrammar();

    /// <param name="resolve">What a name stands for; by default, a variable.</param>
    public static Expr Parse(string text, Location at, Func<string, Expr>? resolve = null)
    {
        var context = new TermContext(text, at, resolve ?? (name => new Variable(name)));
        var result = default(ParseResult<Term>);
        try
        {
            Grammar.Parse(context, ref result);
        }
        catch (ParseException error)
        {
            throw SyntaxError(text, error.Position.Offset, error.Message, at);
        }

        int end = context.Scanner.Cursor.Offset;
        return text.AsSpan(end).IsWhiteSpace() ? result.Value.Value : throw SyntaxError(text, end, "an operator", at);
    }

    /// <summary>Whether a user may give this name to something. Dots are kept for the names that models add.</summary>
    public static bool IsName(string name) =>
        name.Length > 0 && StartsName(name[0]) && name.All(c => c != '.' && ContinuesName(c)) && !bool.TryParse(name, out _);

    private static bool StartsName(char c) => char.IsLetter(c) || c == '_';

    private static bool ContinuesName(char c) => char.IsLetterOrDigit(c) || c is '_' or '.'
        || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    // Nothing backtracks: where an operand must follow, its absence is an error at once.
    private static Parser<Term> BuildGrammar()
    {
        var expression = Deferred<Term>();
        var signed = Deferred<Term>();
        var close = Terms.Text(")").ElseError("')'");

        var digits =
            SkipWhiteSpace(Capture(Literals.Number<double>(NumberOptions.AllowDecimalSeparator | NumberOptions.AllowExponent)));
        var number = digits.Then(span => span.ToString()!).And(Terms.Text("%").Else(""))
            .Then((context, parts) => ((TermContext)context).Number(parts.Item1, isPercentage: parts.Item2.Length > 0));
        var arguments = Terms.Text("(").SkipAnd(Separated(Terms.Text(","), Nested(expression))).AndSkip(close);
        var nameOrCall = Terms.Pattern(ContinuesName).Then(span => span.ToString()!).When((_, name) => StartsName(name[0]))
            .And(arguments.Else([]))
            .Then((context, parts) => ((TermContext)context).NameOrCall(parts.Item1, parts.Item2));
        var bracketed = Terms.Text("(").SkipAnd(Nested(expression)).AndSkip(close).Then(term => term with { Top = null });
        signed.Parser = OneOf(
            number, nameOrCall, bracketed, Prefix("-", Operator.Negate), Prefix("!", Operator.Not),
            Terms.Text("+").SkipAnd(Nested(signed)))
            .ElseError("a number, a name or '('");

        var product = Infix(signed, ("*", Operator.Multiply), ("/", Operator.Divide));
        var sum = Infix(product, ("+", Operator.Add), ("-", Operator.Subtract));
        var comparison = Infix(
            sum,
            ("<=", Operator.LessOrEqual), (">=", Operator.GreaterOrEqual), ("<", Operator.Less), (">", Operator.Greater),
            ("==", Operator.Equal), ("!=", Operator.NotEqual));
        expression.Parser = Infix(Infix(comparison, ("&&", Operator.And)), ("||", Operator.Or));
        return expression;

        Parser<Term> Prefix(string symbol, Operator op) =>
            Terms.Text(symbol).SkipAnd(Nested(signed)).Then((context, operand) => ((TermContext)context).Apply(op, operand));
    }

    private static Parser<Term> Infix(Parser<Term> operand, params (string Symbol, Operator Operator)[] operators) =>
        operand.LeftAssociative([.. operators.Select(infix => (
            Terms.Text(infix.Symbol),
            new Func<ParseContext, Term, Term, Term>((context, a, b) => ((TermContext)context).Apply(infix.Operator, a, b))))]);

    private static Parser<Term> Nested(Parser<Term> inner) => Always("")
        .Then((context, nothing) => ((TermContext)context).Descend(nothing))
        .SkipAnd(inner)
        .Then((context, term) => ((TermContext)context).Ascend(term));

    private static InputException SyntaxError(string text, int offset, string expected, Location at)
    {
        string rest = text[offset..].TrimStart();
        if (rest is [',', >= '0' and <= '9', ..] && offset > 0 && char.IsAsciiDigit(text[offset - 1]))
            return DecimalComma(at, text);
        string advice = rest.ToLowerInvariant() switch
        {
            ['=', '>' or '<', ..] or ['≥' or '≤', ..] => "; write '>=' or '<='",
            ['=', ..] => "; write '==' to compare",
            ['&', ..] or ['a', 'n', 'd', ' ', ..] => "; write '&&' for and",
            ['|', ..] or ['o', 'r', ' ', ..] => "; write '||' for or",
            ['^' or '*', ..] => "; write pow(a, b) for a power",
            [> '\u007F' and var c, ..] => $"; U+{(int)c:X4} is not an ASCII sign",
            _ => "",
        };
        string where = rest.Length == 0 ? "at the end" : $"at {Quote(rest)}";
        return new(at, $"cannot read {Quote(text)}: expected {expected} {where}{advice}");
    }
}
