using System.Text.RegularExpressions;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Galileo;

/// <summary>A name, a keyword, a number or an equals sign.</summary>
internal sealed record Word(string Text, bool IsQuoted, Location At)
{
    public bool Is(string keyword) => !IsQuoted && Text.Equals(keyword, StringComparison.OrdinalIgnoreCase);

    public InputException Error(string cause) => new(At, cause);

    public override string ToString() => InputException.Quote(Text);
}

/// <summary>Cuts a Galileo file into its statements, which semicolons end.</summary>
internal static partial class Statements
{
    public static List<Word[]> Of(SourceFile file)
    {
        var (lines, statements, words) = (new LineIndex(file.Text, new(file.Name, 1, 1)), new List<Word[]>(), new List<Word>());
        for (var match = Token().Match(file.Text); match.Success; match = match.NextMatch())
        {
            var at = lines.At(match.Index);
            switch (match.Value)
            {
                case "\"":
                    throw new InputException(at, "this quotation mark is not closed on its line");
                case "/*":
                    throw new InputException(at, "this comment is never closed with */");
                case ";":
                    statements.Add([.. words]);
                    words.Clear();
                    break;
                case ['"', .. var name, '"']:
                    words.Add(new(name, true, at));
                    break;
                case not ['/', '/' or '*', ..]:
                    words.Add(new(match.Value, false, at));
                    break;
            }
        }

        statements.Add([.. words]);
        return statements.FindAll(statement => statement.Length > 0);
    }

    [GeneratedRegex("""//.*|/\*(?s:.*?)\*/|/\*|"[^"\n]*"|["=;]|(?>[^\s"=;/]+|/(?![/*]))+""")]
    private static partial Regex Token();
}
