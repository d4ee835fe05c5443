using System.Globalization;
using System.Text;
using Parlot;
using Parlot.Fluent;
using RestartCluster.Core.Expressions;
using RestartCluster.Formats.Input;
using static RestartCluster.Formats.Input.InputException;

namespace RestartCluster.Formats.Expressions;

/// <summary>Reads the expressions of experiment files, which include everything that <see cref="ExprText"/> writes.</summary>
internal static class ExpressionParser
{
    /// <summary>Each dash of a name is one more to look up, so a long chain of subtractions needs a limit.</summary>
    private const int MostDashes = 16;

    private static readonly Parser<Term> Grammar = BuildGrammar();

    /// <summary>An expression without units, in which every name is a variable.</summary>
    public static Expr Parse(string text, Location at) => Parse(text, at, Vocabulary.Variables).Value;

    public static Term Parse(string text, Location at, Vocabulary vocabulary)
    {
        var context = new TermContext(text, at, vocabulary);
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
        return text.AsSpan(end).IsWhiteSpace() ? result.Value : throw SyntaxError(text, end, "an operator", at);
    }

    /// <summary>Whether a user may give this name to something. Dots are kept for the names that models add.</summary>
    public static bool IsName(string name) => NameLength(name, 0) == name.Length && name.Length > 0 && !name.Contains('.')
        && !bool.TryParse(name, out _);

    /// <summary>Of the longest name that may begin here, with each dash that stands between two of its letters.</summary>
    public static int NameLength(string text, int start)
    {
        int end = start, dashes = 0;
        while (end < text.Length && Rune.TryGetRuneAt(text, end, out var rune) && (end == start
            ? Rune.IsLetter(rune) || rune.Value == '_'
            : ContinuesName(rune) || (rune.Value == '-' && dashes++ < MostDashes && end + 1 < text.Length
                && Rune.TryGetRuneAt(text, end + 1, out var next) && next.Value != '.' && ContinuesName(next))))
        {
            end += rune.Utf16SequenceLength;
        }

        return end - start;
    }

    // The joiners belong to the spelling of Persian and of Indian scripts.
    private static bool ContinuesName(Rune c) => Rune.IsLetterOrDigit(c) || c.Value is '_' or '.' or 0x200C or 0x200D
        || Rune.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    // Nothing backtracks: where an operand must follow, its absence is an error at once.
    private static Parser<Term> BuildGrammar()
    {
        var expression = Deferred<Term>();
        var signed = Deferred<Term>();
        var close = Terms.Text(")").ElseError("')'");

        var digits =
            SkipWhiteSpace(Capture(Literals.Number<double>(NumberOptions.AllowDecimalSeparator | NumberOptions.AllowExponent)));
        var word = SkipWhiteSpace(new NameParser());
        var unit = word.Then(Unit.Find).When((_, found) => found is not null).WhenNotFollowedBy(Literals.Char('('));
        var number = digits.Then(span => span.ToString()!).And(Terms.Text("%").Else(""))
            .Then((context, parts) => ((TermContext)context).Number(parts.Item1, isPercentage: parts.Item2.Length > 0));
        var arguments = Terms.Text("(").SkipAnd(Separated(Terms.Text(","), Nested(expression))).AndSkip(close);
        var nameOrCall = word.And(arguments.Else([]))
            .Then((context, parts) => ((TermContext)context).NameOrCall(parts.Item1, parts.Item2));
        var bracketed = Terms.Text("(").SkipAnd(Nested(expression)).AndSkip(close).Then(term => term with { Top = null });

        // 1h30min is a sum, so there a unit ends where the letters do.
        var letters = Terms.Pattern(char.IsLetter).Then(span => Unit.Find(span.ToString()!))
            .When((_, found) => found is not null);
        var time = number.And(letters).Then((context, parts) => ((TermContext)context).Times(parts.Item1, parts.Item2!));
        var duration = time.And(ZeroOrMany(time)).Then((context, parts) =>
            parts.Item2.Aggregate(parts.Item1, (sum, part) => ((TermContext)context).Apply(Operator.Add, sum, part)));

        // The unit in 10^6 h is that of the power.
        var (exponent, power) = (Deferred<Term>(), Deferred<Term>());
        exponent.Parser = Signed(power, exponent);
        power.Parser = OneOf(number, nameOrCall, bracketed).And(ZeroOrMany(Terms.Text("^").SkipAnd(Nested(exponent))))
            .Then((context, parts) =>
                parts.Item2.Aggregate(parts.Item1, (a, b) => ((TermContext)context).Apply(Operator.Pow, a, b)));
        var measured = power.And(unit.Else((Unit?)null))
            .Then((context, parts) => parts.Item2 is { } of ? ((TermContext)context).Times(parts.Item1, of) : parts.Item1);
        signed.Parser = Signed(OneOf(duration, measured), signed);

        // After a division sign, a unit stands for one of itself.
        var per = word.When((context, name) => !((TermContext)context).IsDeclared(name) && Unit.Find(name) is not null)
            .WhenNotFollowedBy(Terms.Char('(')).Then((context, name) => ((TermContext)context).Times(new(1), Unit.Find(name)!));
        var factor = OneOf(
            Terms.Text("*").SkipAnd(signed).Then(term => (Operator.Multiply, term)),
            OneOf(Terms.Text("/"), Word("per")).SkipAnd(OneOf(per, signed)).Then(term => (Operator.Divide, term)));
        var product = signed.And(ZeroOrMany(factor)).Then((context, parts) =>
            parts.Item2.Aggregate(parts.Item1, (left, next) => ((TermContext)context).Apply(next.Item1, left, next.term)));
        var sum = Infix(product, (Terms.Text("+"), Operator.Add), (Terms.Text("-"), Operator.Subtract));
        var comparison = Infix(
            sum,
            (Terms.Text("<="), Operator.LessOrEqual), (Terms.Text(">="), Operator.GreaterOrEqual),
            (Terms.Text("<"), Operator.Less), (Terms.Text(">"), Operator.Greater), (Terms.Text("!="), Operator.NotEqual),
            (OneOf(Terms.Text("=="), Terms.Text("=").WhenNotFollowedBy(Literals.AnyOf("<>", 1, 1))), Operator.Equal));
        var negation = Deferred<Term>();
        var not = Word("not").When((context, name) => !((TermContext)context).IsDeclared(name));
        negation.Parser = OneOf(Prefix(not, negation, Operator.Not).Then(term => term with { Top = null }), comparison);
        expression.Parser = Infix(
            Infix(negation, (OneOf(Terms.Text("&&"), Word("and")), Operator.And)),
            (OneOf(Terms.Text("||"), Word("or")), Operator.Or));
        return expression;

        Parser<string> Word(string wanted) => word.When((_, found) => found.Equals(wanted, StringComparison.OrdinalIgnoreCase));

        static Parser<Term> Signed(Parser<Term> operand, Parser<Term> itself) => OneOf(
            operand, Prefix(Terms.Text("-"), itself, Operator.Negate), Prefix(Terms.Text("!"), itself, Operator.Not),
            Terms.Text("+").SkipAnd(Nested(itself))).ElseError("a number, a name or '('");

        static Parser<Term> Prefix(Parser<string> sign, Parser<Term> operand, Operator op) =>
            sign.SkipAnd(Nested(operand)).Then((context, term) => ((TermContext)context).Apply(op, term));
    }

    private static Parser<Term> Infix(Parser<Term> operand, params (Parser<string> Sign, Operator Operator)[] operators) =>
        operand.LeftAssociative([.. operators.Select(infix => (
            infix.Sign,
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
            ['&', ..] => "; write 'and' or '&&'",
            ['|', ..] => "; write 'or' or '||'",
            ['*', ..] => "; write a^b for a power",
            [var c, ..] when char.IsLetter(c) && text[..offset].TrimEnd() is [.., >= '0' and <= '9'] =>
                $"; the units are {Unit.Names}",
            [> '\u007F' and var c, ..] => $"; U+{(int)c:X4} is not an ASCII sign",
            _ => "",
        };
        string where = rest.Length == 0 ? "at the end" : $"at {Quote(rest)}";
        return new(at, $"cannot read {Quote(text)}: expected {expected} {where}{advice}");
    }

    /// <summary>Takes the longest declared name, and otherwise ends at the first dash, which is then a minus.</summary>
    private sealed class NameParser : Parser<string>
    {
        public override bool Parse(ParseContext context, ref ParseResult<string> result)
        {
            var (text, start) = (context.Scanner.Buffer, context.Scanner.Cursor.Offset);
            string name = text.Substring(start, NameLength(text, start));
            while (name.LastIndexOf('-') is > 0 and var dash && !((TermContext)context).IsDeclared(name))
                name = name[..dash];
            context.Scanner.Cursor.Advance(name.Length);
            result.Set(start, start + name.Length, name);
            return name.Length > 0;
        }
    }
}
