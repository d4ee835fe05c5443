using System.Text.RegularExpressions;
using Parlot.Fluent;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;
using static RestartCluster.Formats.Prism.Tokens;

namespace RestartCluster.Formats.Prism;

/// <summary>
/// The grammar of PRISM's properties. It reads more than can be estimated, so that a file remains usable when only some of
/// its properties are supported.
/// </summary>
internal static partial class PropertyGrammar
{
    /// <summary>A file with more is no properties file.</summary>
    private const int MostUnreadable = 100;

    private static readonly Parser<PropertySyntax> Property = Build();
    private static readonly Parser<IReadOnlyList<object>> File = ZeroOrMany(
        OneOf(
            ModelGrammar.Definition, Not(SkipWhiteSpace(Always(0).Eof())).SkipAnd(Property).Then(object (property) => property)));

    /// <summary>A line that does not parse becomes a property that is <see cref="Unreadable"/>, and spares the others.</summary>
    public static Declarations Parse(SourceFile file)
    {
        var (lines, unreadable) = (file.Text.Split('\n'), new List<PropertySyntax>());
        while (true)
        {
            try
            {
                var read = Tokens.Parse(File, string.Join('\n', lines), new(file.Name, 1, 1), "a property");
                return new([.. read.Concat(unreadable).OrderBy(item => (item as PropertySyntax)?.Body.At.Line)]);
            }
            catch (InputException error)
                when (unreadable.Count < MostUnreadable && FaultyLine(lines, error.At.Line - 1) is { } line)
            {
                var name = LeadingName().Match(lines[line]).Groups[1];
                var body = new Unreadable(ErrorOf(lines[line], new(file.Name, line + 1, 1))!, new(file.Name, line + 1));
                unreadable.Add(new(name.Success ? name.Value : null, body, lines[line].Trim()));
                lines[line] = "";
            }
        }
    }

    public static PropertySyntax Parse(string text, Location at) => Tokens.Parse(Property, text, at, "the end of the property");

    // The line of an error or, as a bracket that was left open shows late, the last one with text before it. It must look like
    // a whole property, for what is left of one that takes several lines could pass for another.
    private static int? FaultyLine(string[] lines, int at) => Enumerable.Range(0, Math.Min(at + 1, lines.Length)).Reverse()
        .Where(i => Tokens.Words(lines[i].Split("//")[0]).Any(word => word != "")).Take(2)
        .Where(i => WholeProperty().IsMatch(lines[i].Split("//")[0]) && ErrorOf(lines[i], new("", 1, 1)) is not null)
        .Select(i => (int?)i).LastOrDefault();

    private static InputException? ErrorOf(string line, Location at)
    {
        try
        {
            Tokens.Parse(File, line, at, "a property");
            return null;
        }
        catch (InputException error)
        {
            return error;
        }
    }

    private static Parser<PropertySyntax> Build()
    {
        var (path, special) = (Deferred<Syntax>(), Deferred<Syntax>());
        var expression = new ExpressionGrammar(special, path).Expression;
        var bounds = Bounds();
        path.Parser =
            expression.And(Keyword("U", "W", "R").And(bounds).And(expression).Else(default((Token, TimeBounds, Syntax))))
            .Then(parts => parts.Item2 is ({ } op, var times, var right)
                ? new Temporal(op.Text, [parts.Item1, right], times, op.At)
                : parts.Item1);
        special.Parser = OneOf(
            Queries(Nested(path), bounds),
            Keyword("F", "G", "X").And(bounds).And(Nested(path))
                .Then(Syntax (parts) => new Temporal(parts.Item1.Text, [parts.Item3], parts.Item2, parts.Item1.At)),
            Keyword("filter", "multi").AndSkip(Sign("(")).And(Separated(Sign(","), OneOf(FilterSign(), Nested(expression))))
                .AndSkip(Expect(")"))
                .Then(Syntax (parts) => new Temporal(parts.Item1.Text, [.. parts.Item2], new(), parts.Item1.At)));

        var body = expression.Then((context, start, end, e) => (Syntax: e, Text: context.Scanner.Buffer[start..end]));
        return Maybe(Quoted.AndSkip(Sign(":"))).And(body).AndSkip(ZeroOrMany(Sign(";")))
            .Then(parts => new PropertySyntax(
                parts.Item1?.Text[1..^1], parts.Item2.Syntax, Blanks().Replace(parts.Item2.Text, " ").Trim()));
    }

    private static Parser<Syntax> FilterSign() =>
        Sign("+", "&", "|").Then(Syntax (sign) => new NameReference(sign.Text, sign.At));

    private static Parser<TimeBounds> Bounds()
    {
        var time = ExpressionGrammar.Plain.Bound;
        return OneOf(
            Sign("[").SkipAnd(time).AndSkip(Expect(",")).And(time).AndSkip(Expect("]"))
                .Then(ends => new TimeBounds(ends.Item1, ends.Item2)),
            Sign("<=", "<", ">=", ">", "=").And(time).Then(parts => parts.Item1.Text switch
            {
                "=" => new TimeBounds(parts.Item2, parts.Item2),
                ['<', .. var rest] => new TimeBounds(Upper: parts.Item2, ExcludesUpper: rest == ""),
                var sign => new TimeBounds(Lower: parts.Item2, ExcludesLower: sign == ">"),
            })).Else(new TimeBounds());
    }

    // The letters are no reserved words here: one is an operator only if a square bracket follows its relation.
    private static Parser<Syntax> Queries(Parser<Syntax> path, Parser<TimeBounds> bounds)
    {
        var plain = ExpressionGrammar.Plain;
        var braced = Sign("{").SkipAnd(plain.Expression).AndSkip(Expect("}"));
        var relation = ZeroOrOne(Keyword("min", "max")).SkipAnd(OneOf(
            Sign("=").And(Sign("?")).AndSkip(Expect("[")).Then((Threshold?)null),
            Sign("<=", "<", ">=", ">").And(plain.Bound).AndSkip(Sign("["))
                .Then(Threshold? (parts) => new(parts.Item1.Text, parts.Item2))));
        var ofRewards = Keyword("C", "I", "S", "LRA").And(bounds).WhenFollowedBy(Sign("]", "{"))
            .Then(Syntax (parts) => new Temporal(parts.Item1.Text, [], parts.Item2, parts.Item1.At));
        return OneOf(
            Query(Keyword("R", "Rmin", "Rmax"), relation, OneOf(ofRewards, path)),
            Query(Keyword("P", "Pmin", "Pmax", "S", "Smin", "Smax", "T", "Tmin", "Tmax", "LRA", "LRAmin", "LRAmax"),
                relation, path),
            Query(Keyword("A", "E"), Sign("[").Then((Threshold?)null), path));

        Parser<Syntax> Query(Parser<Token> letter, Parser<Threshold?> opening, Parser<Syntax> operand) =>
            letter.And(Maybe(braced)).And(opening).And(operand).And(ZeroOrMany(braced)).AndSkip(Expect("]"))
                .Then(Syntax (context, start, end, parts) => new Query(
                    parts.Item1.Text[0], parts.Item2, parts.Item3, parts.Item4, [.. parts.Item5],
                    Blanks().Replace(context.Scanner.Buffer[start..end], " ").Trim(), parts.Item1.At));
    }

    [GeneratedRegex("""^\s*"([^"]+)"\s*:""")]
    private static partial Regex LeadingName();

    [GeneratedRegex("""^\s*("[^"]+"\s*:|<<|\[\[|(filter|multi)\b|[A-Z]\w*\s*[{=<>\[(]).*[^-+*/&|,=<>(\[?:\s]\s*$""")]
    private static partial Regex WholeProperty();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Blanks();
}
