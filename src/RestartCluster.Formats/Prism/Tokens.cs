using System.Globalization;
using System.Text.RegularExpressions;
using Parlot;
using Parlot.Fluent;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Prism;

internal sealed record Token(string Text, Location At);

/// <summary>The words and signs of the PRISM language, and how a text that does not parse is reported.</summary>
internal static partial class Tokens
{
    private static readonly string[] Reserved =
    [
        "bool", "clock", "const", "double", "endinit", "endmodule", "endrewards", "false", "formula", "global", "init", "int",
        "label", "module", "rewards", "true",
    ];

    private static readonly string[] LongSigns = ["->", "<=", ">=", "!=", "=>", "<=>"];

    private static readonly Parser<TextSpan> Digits = Literals.Pattern(char.IsAsciiDigit);

    public static Parser<Token> Word { get; } =
        Located(Literals.Pattern(IsInWord)).When((_, word) => !char.IsDigit(word.Text[0]));

    public static Parser<Token> Name { get; } = Word.When((_, word) => !Reserved.Contains(word.Text));

    /// <summary>A name in quotation marks, which are part of the token.</summary>
    public static Parser<Token> Quoted { get; } = Located(
        Literals.Char('"').And(Literals.Pattern(c => c is not ('"' or '\n')).ElseError("a name"))
            .And(Literals.Char('"').ElseError("'\"'")));

    // A point needs a digit after it, so that 0..9 is two numbers.
    public static Parser<Token> Number { get; } = Located(
        OneOf(Capture(Digits.Else(default(TextSpan)).And(Literals.Char('.')).And(Digits)), Digits)
            .And(ZeroOrOne(Capture(Literals.AnyOf("eE", 1, 1).And(ZeroOrOne(Literals.AnyOf("+-", 1, 1))).And(Digits))))
            .And(ZeroOrOne(Literals.Char('%'))));

    public static Parser<Token> Keyword(params string[] words) => Word.When((_, word) => words.Contains(word.Text));

    /// <summary>One of the signs, unless it is the start of a longer one.</summary>
    public static Parser<Token> Sign(params string[] signs) => Located(OneOf([.. signs.Select(sign => LongSigns
        .Where(longer => longer.Length == sign.Length + 1 && longer.StartsWith(sign, StringComparison.Ordinal))
        .Aggregate(Literals.Text(sign), (text, longer) => text.WhenNotFollowedBy(Literals.Char(longer[^1]))))]));

    public static Parser<Token> Expect(string sign) => Sign(sign).ElseError($"'{sign}'");

    public static Parser<T?> Maybe<T>(Parser<T> parser) where T : class => parser.Then(T? (value) => value).Else((T?)null);

    /// <summary>Stops the parse where the language has something that cannot be simulated here.</summary>
    public static Parser<T> Refuse<T>(Parser<Token> start, Func<Token, InputException> refusal) =>
        start.Then(T (token) => throw refusal(token));

    /// <summary>Bounds the recursion of the grammar.</summary>
    public static Parser<T> Nested<T>(Parser<T> inner) => Always(0)
        .Then((context, _) => ((TextContext)context).Nest(+1))
        .SkipAnd(inner)
        .Then((context, value) => (((TextContext)context).Nest(-1), value).value);

    /// <summary>Parses a whole text.</summary>
    /// <param name="expected">What may follow the part that the grammar has matched.</param>
    public static T Parse<T>(Parser<T> grammar, string text, Location origin, string expected)
    {
        // Comments become blanks of the same length, which keeps every position.
        text = QuotedOrComment().Replace(text, match => match.ValueSpan[0] == '"' ? match.Value : new string(' ', match.Length));
        var parseContext = new TextContext(text, new(text, origin));
        var result = default(ParseResult<T>);
        try
        {
            grammar.AndSkip(SkipWhiteSpace(Always(0).Eof()).ElseError(expected)).Parse(parseContext, ref result);
            return result.Value;
        }
        catch (ParseException error)
        {
            throw SyntaxError(text, error.Position.Offset, error.Message, parseContext.Lines);
        }
    }

    public static string[] Words(string text) => string.Concat(text.Select(c => IsInWord(c) ? c : ' ')).Split(' ');

    private static bool IsInWord(char c) => char.IsLetterOrDigit(c) || c == '_'
        || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private static Parser<Token> Located<T>(Parser<T> literal) =>
        SkipWhiteSpace(Capture(literal))
            .Then((context, span) => new Token(span.ToString()!, ((TextContext)context).Lines.At(span.Offset)));

    private static InputException SyntaxError(string text, int offset, string expected, LineIndex lines)
    {
        string rest = text[offset..].TrimStart();
        int previousEnd = text.AsSpan(0, offset).TrimEnd().Length;
        string found = rest.Length == 0
            ? "the end"
            : InputException.Quote(IsInWord(rest[0]) ? string.Concat(rest.TakeWhile(IsInWord)) : rest[..1]);
        string advice = (text.AsSpan(0, previousEnd) is [.., var last] ? last : ' ', rest) switch
        {
            ( >= '0' and <= '9', [',', >= '0' and <= '9', ..]) => "; write a decimal point, not a decimal comma",
            ('=', ['=', ..]) or ('&', ['&', ..]) or ('|', ['|', ..]) => $"; PRISM writes a single '{rest[0]}'",
            (_, ['/', '*', ..] or ['#', ..]) => "; a comment starts with //",
            (_, [> '\u007F' and var c, ..]) when !IsInWord(c) => $"; U+{(int)c:X4} is not an ASCII sign",
            _ => "",
        };

        // A forgotten semicolon belongs to the line before.
        int place = expected == "';'" || rest.Length == 0 ? previousEnd : text.Length - rest.Length;
        return new(lines.At(place), $"expected {expected}, but found {found}{advice}");
    }

    [GeneratedRegex("\"[^\"\n]*\"?|//[^\n]*")]
    private static partial Regex QuotedOrComment();

    private sealed class TextContext(string text, LineIndex lines) : ParseContext(new Scanner(text))
    {
        private int depth;

        public LineIndex Lines => lines;

        public int Nest(int change) => (depth += change) <= Limits.ExpressionNesting
            ? depth
            : throw new InputException(
                lines.At(Scanner.Cursor.Offset),
                $"more than {Limits.ExpressionNesting} brackets or operators are nested, which is the limit");
    }
}
