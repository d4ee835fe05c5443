using System.Globalization;
using Npgsql;

namespace RestartCluster.Node.Storage;

/// <summary>libpq's connection parameters as Npgsql's settings.</summary>
internal static class LibpqParameters
{
    private static readonly Dictionary<string, Translation> Table = new(StringComparer.OrdinalIgnoreCase)
    {
        ["dbname"] = new("Database"),
        ["user"] = new("Username"),
        ["password"] = new("Password"),
        ["passfile"] = new("Passfile"),
        ["options"] = new("Options"),
        ["application_name"] = new("Application Name"),
        ["krbsrvname"] = new("Kerberos Service Name"),
        ["sslrootcert"] = new("Root Certificate"),
        ["sslcert"] = new("SSL Certificate"),
        ["sslkey"] = new("SSL Key"),
        ["sslpassword"] = new("SSL Password"),
        ["connect_timeout"] = Seconds("Timeout", most: Database.TimeoutSeconds),
        ["keepalives_idle"] = Seconds("TCP Keepalive Time"),
        ["keepalives_interval"] = Seconds("TCP Keepalive Interval"),
        ["keepalives"] = Switch("TCP Keepalive", off: "0", on: "1"),
        ["load_balance_hosts"] = Switch("Load Balance Hosts", off: "disable", on: "random"),
        ["sslmode"] = Choice("SSL Mode", "disable, allow, prefer, require, verify-ca or verify-full"),
        ["sslnegotiation"] = Choice("SSL Negotiation", "postgres or direct"),
        ["gssencmode"] = Choice("GSS Encryption Mode", "disable, prefer or require"),
        ["channel_binding"] = Choice("Channel Binding", "disable, prefer or require"),
        ["require_auth"] =
            new("Require Auth", "a list of password, md5, gss, sspi, scram-sha-256 or none", AuthenticationMethods),
        ["target_session_attrs"] =
            new("Target Session Attributes", "any, read-write, read-only, primary, standby or prefer-standby"),
        ["ssl"] = new("SSL Mode", "true", value => value == "true" ? "Require" : null),
        ["requiressl"] = new("SSL Mode", "0 or 1", value => value switch { "0" => "Prefer", "1" => "Require", _ => null }),
    };

    /// <summary>These depend on others, so <see cref="PostgresSetting"/> applies them.</summary>
    private static readonly string[] Combined = ["host", "hostaddr", "port", "fallback_application_name"];

    /// <summary>These cannot change what is stored or who can read it.</summary>
    private static readonly string[] WithoutEffect = ["client_encoding", "sslcompression"];

    private static readonly string[] Unsupported =
    [
        "service", "replication", "keepalives_count", "tcp_user_timeout", "requirepeer", "gsslib", "gssdelegation",
        "sslcertmode", "sslcrl", "sslcrldir", "sslsni", "sslkeylogfile", "ssl_min_protocol_version", "ssl_max_protocol_version",
        "min_protocol_version", "max_protocol_version", "scram_client_key", "scram_server_key",
        "oauth_issuer", "oauth_client_id", "oauth_client_secret", "oauth_scope",
    ];

    /// <summary>These unsupported parameters may still spell out their defaults.</summary>
    private static readonly string[] Defaults =
        ["keepalives_count=0", "tcp_user_timeout=0", "gssdelegation=0", "sslcertmode=allow", "sslsni=1"];

    public static ImmutableArray<string> Names { get; } = [.. Combined, .. Table.Keys, .. WithoutEffect, .. Unsupported];

    /// <summary>Sets a parameter by its name in libpq or in Npgsql. An empty value leaves the default.</summary>
    /// <exception cref="SettingException">It names the parameter, and not the value.</exception>
    public static void Apply(NpgsqlConnectionStringBuilder settings, ConnectionParameter parameter)
    {
        string key = parameter.Key.ToLowerInvariant();
        bool isDefault = parameter.Value == "" || Defaults.Contains($"{key}={parameter.Value}");
        if (isDefault || Combined.Contains(key) || WithoutEffect.Contains(key))
            return;
        if (Unsupported.Contains(key))
            throw new SettingException("database", $"the parameter '{key}' is not supported");
        var translation = Table.GetValueOrDefault(key) ?? new(key);
        string cause = translation.Expected is null ? "is not valid" : $"must be {translation.Expected}";
        try
        {
            settings[translation.Key] =
                (translation.Convert is null ? parameter.Value : translation.Convert(parameter.Value)) ?? throw Bad();
        }
        catch (ArgumentException)
        {
            throw Bad();
        }

        SettingException Bad() => new("database", $"the value of '{key}' {cause}");
    }

    private static string AuthenticationMethods(string list) => list.ToUpperInvariant()
        .Replace("SCRAM-SHA-256", "ScramSHA256").Replace("PASSWORD", "Password").Replace("NONE", "None");

    private static Translation Choice(string key, string choices) => new(key, choices, value => value.Replace("-", ""));

    private static Translation Switch(string key, string off, string on) =>
        new(key, $"{off} or {on}", value => value == on ? "true" : value == off ? "false" : null);

    private static Translation Seconds(string key, int most = int.MaxValue) => new(key, "a whole number of seconds", value =>
        int.TryParse(value, CultureInfo.InvariantCulture, out int seconds) ? $"{Math.Clamp(seconds, 0, most)}" : null);

    /// <param name="Convert">Gives null for a value that is not valid.</param>
    private sealed record Translation(string Key, string? Expected = null, Func<string, string?>? Convert = null);
}
