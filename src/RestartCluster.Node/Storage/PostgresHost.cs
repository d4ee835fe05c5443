using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Npgsql;

namespace RestartCluster.Node.Storage;

/// <param name="Name">A host name, an IP address, or the folder of a Unix socket.</param>
internal sealed partial record PostgresHost(string Name, int Port)
{
    private const string Hint = "in a URL, a password's '/' and '@' are %2F and %40";

    public bool IsSocket => IsFolder(Name);

    /// <param name="hosts">With commas between them, each with or without <c>:PORT</c>.</param>
    /// <param name="ports">One for all hosts or one for each. A host's own port comes first.</param>
    public static List<PostgresHost> ParseList(string? hosts, string? ports)
    {
        string[] names = (hosts ?? "").Split(',', StringSplitOptions.TrimEntries), numbers = (ports ?? "").Split(',');
        return numbers.Length == 1 || numbers.Length == names.Length
            ? [.. names.Select((name, index) => Parse(name, numbers[index % numbers.Length]))]
            : throw Bad($"'port' lists {numbers.Length} ports for {names.Length} in 'host'");
    }

    /// <summary>Takes <c>HOST:PORT</c> or <c>[ADDRESS]:PORT</c> apart. What is left out is empty.</summary>
    public static (string Name, string Port) Split(string text)
    {
        var parts = Form().Match(text).Groups;
        return (parts["name"].Value, parts["port"].Value);
    }

    public override string ToString() => Name.Contains(':') ? $"[{Name}]:{Port}" : $"{Name}:{Port}";

    private static PostgresHost Parse(string text, string port)
    {
        var (name, ownPort) = Split(text);
        port = ownPort == "" ? port : ownPort;
        if (name == "")
            throw Bad("'host' is missing; give a name, an IP address or the folder of the server's socket");
        if (!IsFolder(name) && !IPAddress.TryParse(name, out _) && Uri.CheckHostName(name) != UriHostNameType.Dns)
            throw Bad($"the value of 'host' must be a name, an IP address or the folder of the server's socket; {Hint}");
        return port == "" ? new(name, NpgsqlConnection.DefaultPort)
            : ushort.TryParse(port, CultureInfo.InvariantCulture, out ushort number) && number > 0 ? new(name, number)
            : throw Bad($"the value of 'port' must be a number from 1 to 65535; {Hint}");
    }

    // '@' starts a socket in Linux's abstract namespace. With '=' the value has run on into the next parameter.
    private static bool IsFolder(string name) => (Path.IsPathRooted(name) || name.StartsWith('@')) && !name.Contains('=');

    private static SettingException Bad(string cause) => new("database", cause);

    // Without brackets, two colons or more make an IPv6 address with no port.
    [GeneratedRegex(@"\A(?:(?:\[(?<name>.*)\]|(?<name>[^:]*))(?::(?<port>[^:\\]*))?|(?<name>.*))\z", RegexOptions.Singleline)]
    private static partial Regex Form();
}
