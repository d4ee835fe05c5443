using System.Data.Common;
using System.Text.RegularExpressions;

namespace RestartCluster.Node.Storage;

internal sealed record ConnectionParameter(string Key, string Value);

/// <summary>Splits each of the three forms of a PostgreSQL setting into its parameters. No error quotes the text.</summary>
internal static partial class ConnectionSyntax
{
    public static bool IsUrl(string text) => Scheme().IsMatch(text);

    /// <summary>Whether no <c>@</c> of a URL can be taken for the end of the password, but the one that is.</summary>
    public static bool HasClearUserInfo(string url) => ClearUserInfo().IsMatch(url);

    /// <summary>Whether a semicolon follows the first value, as in Npgsql's form.</summary>
    public static bool UsesSemicolons(string text) => FirstSemicolon().IsMatch(text);

    /// <summary><c>postgres://USER:PASSWORD@HOST:PORT,HOST:PORT/DATABASE?KEY=VALUE&amp;KEY=VALUE</c></summary>
    /// <param name="isKey">A password may hold <c>?</c> and <c>;</c>, so they separate only before a parameter's name.</param>
    public static List<ConnectionParameter> Url(string text, Func<string, bool> isKey)
    {
        text = Scheme().Replace(text, "");
        int at = Split(text.Split('/')[0], '?').First().LastIndexOf('@');
        var (user, password) = Cut(text[..Math.Max(at, 0)], ':');
        var (place, query) = Cut(text[(at + 1)..], '?');
        var (authority, database) = Cut(place, '/');
        var hosts = authority.Split(',').Select(PostgresHost.Split).ToList();
        (string Key, string? Value)[] parts =
        [
            ("user", user), ("password", password), ("host", string.Join(',', hosts.Select(host => host.Name))),
            ("port", string.Join(',', hosts.Select(host => host.Port))), ("dbname", database),
        ];
        var pairs = (query ?? "").Split('&').SelectMany(pair => Split(pair, ';')).Where(pair => pair != "");
        var given = parts.Where(part => !string.IsNullOrEmpty(part.Value));
        return [.. given.Concat(pairs.Select(pair => Cut(pair, '='))).Select(Decode)];

        static ConnectionParameter Decode((string Key, string? Value) pair) => pair.Value is null
            ? throw Bad("expected KEY=VALUE after a URL's '?' and each '&'; in a password they are %3F and %26")
            : new(Uri.UnescapeDataString(pair.Key), Uri.UnescapeDataString(pair.Value));

        IEnumerable<string> Split(string part, char separator)
        {
            int start = 0;
            for (int index = 0; index < part.Length; index++)
            {
                if (part[index] == separator && isKey(Uri.UnescapeDataString(Cut(part[(index + 1)..], '=').Before)))
                {
                    yield return part[start..index];
                    start = index + 1;
                }
            }

            yield return part[start..];
        }
    }

    /// <summary>libpq's <c>KEY=VALUE KEY='VALUE'</c>, in which a backslash takes the next character as it is.</summary>
    public static List<ConnectionParameter> Libpq(string text)
    {
        var pairs = LibpqPair().Matches(text);
        int read = pairs.Sum(pair => pair.Length);
        return read == text.Length
            ? [.. pairs.Select(pair => new ConnectionParameter(pair.Groups["key"].Value, Unescape(pair.Groups["value"].Value)))]
            : throw Bad($"expected KEY=VALUE as parameter {pairs.Count + 1}; a value with spaces goes between single quotes");

        static string Unescape(string value) => Escape().Replace(value, "$1");
    }

    /// <summary>Npgsql's <c>KEY=VALUE;KEY="VALUE"</c>.</summary>
    public static List<ConnectionParameter> Npgsql(string text)
    {
        try
        {
            var pairs = new DbConnectionStringBuilder { ConnectionString = text };
            return [.. pairs.Keys.Cast<string>().Select(key => new ConnectionParameter(key, (string)pairs[key]))];
        }
        catch (ArgumentException)
        {
            throw Bad("expected KEY=VALUE between the semicolons; a value with ';' or a quote goes between quotes");
        }
    }

    private static (string Before, string? After) Cut(string text, char separator) =>
        text.Split(separator, 2) is [var before, var after] ? (before, after) : (text, null);

    private static SettingException Bad(string cause) => new("database", cause);

    [GeneratedRegex(@"\Apostgres(ql)?://", RegexOptions.IgnoreCase)]
    private static partial Regex Scheme();

    [GeneratedRegex(@"\A\w+://([^@/?]*@)?[^@]*\z")]
    private static partial Regex ClearUserInfo();

    [GeneratedRegex(@"\A[^=]*=[^=]*;")]
    private static partial Regex FirstSemicolon();

    [GeneratedRegex(
        @"\G\s*(?<key>[^\s=]+)\s*=(?>\s*)(?:'(?<value>(?:\\.|[^\\'])*)'|(?!')(?<value>(?:\\.?|[^\\\s])*))\s*",
        RegexOptions.Singleline)]
    private static partial Regex LibpqPair();

    [GeneratedRegex(@"\\(.?)", RegexOptions.Singleline)]
    private static partial Regex Escape();
}
