using System.Text.RegularExpressions;
using Npgsql;
using RestartCluster.Core.Validation;

namespace RestartCluster.Node.Storage;

/// <summary>
/// A PostgreSQL setting in any of its forms, as Npgsql needs it. A typo can move the password into any other part, so errors
/// quote no value, and a part is shown only when the password has been found in its own place.
/// </summary>
internal sealed partial class PostgresSetting
{
    private static readonly string[] PasswordKeys = ["password", "pwd", "psw"];

    private readonly List<ConnectionParameter> parameters;
    private readonly bool hasClearPassword;

    private PostgresSetting(List<ConnectionParameter> parameters, bool isAmbiguous = false)
    {
        this.parameters = parameters;
        hasClearPassword = !isAmbiguous && Value(PasswordKeys) is not null;

        // Npgsql would look for a Kerberos library at each connection, and container images have none.
        if (Environment.GetEnvironmentVariable("PGGSSENCMODE") is null)
            Npgsql.GssEncryptionMode = GssEncryptionMode.Disable;
        foreach (var (index, parameter) in parameters.Index())
            LibpqParameters.Apply(Npgsql, IsKey(parameter.Key) ? parameter : throw Unknown(index));
        Npgsql.ApplicationName ??= Value("fallback_application_name");
        Npgsql.Timeout = Npgsql.Timeout is > 0 and < Database.TimeoutSeconds ? Npgsql.Timeout : Database.TimeoutSeconds;
        ApplyRootCertificate();
        ApplyKeepalives();
        Name = $"postgres://{string.Join(',', ApplyHosts())}/{Npgsql.Database}";
    }

    public NpgsqlConnectionStringBuilder Npgsql { get; } = [];

    /// <summary>The hosts and the database.</summary>
    public string Name { get; }

    /// <summary>Whether <see cref="Name"/> cannot hold any of the password.</summary>
    public bool IsNameSafe => hasClearPassword && PlainName().IsMatch(Name);

    public static PostgresSetting FromUrl(string url) =>
        new(ConnectionSyntax.Url(url, IsKey), isAmbiguous: !ConnectionSyntax.HasClearUserInfo(url));

    /// <summary>Npgsql's form or libpq's. A value of either may hold the other's separator, so both are tried.</summary>
    public static PostgresSetting FromPairs(string text)
    {
        try
        {
            return new(ConnectionSyntax.Npgsql(text));
        }
        catch (SettingException asNpgsql)
        {
            try
            {
                return new(ConnectionSyntax.Libpq(text));
            }
            catch (SettingException) when (ConnectionSyntax.UsesSemicolons(text))
            {
                throw asNpgsql;
            }
        }
    }

    private static bool IsKey(string key) => LibpqParameters.Names.Contains(key, StringComparer.OrdinalIgnoreCase)
        || new NpgsqlConnectionStringBuilder().ContainsKey(key);

    private static SettingException Bad(string cause) => new("database", cause);

    /// <summary>The last value given for any of these keys, unless it is empty.</summary>
    private string? Value(params string[] keys) =>
        parameters.FindLast(one => keys.Contains(one.Key, StringComparer.OrdinalIgnoreCase))?.Value is { Length: > 0 } value
            ? value
            : null;

    private SettingException Unknown(int index)
    {
        string key = parameters[index].Key, before = index > 0 ? parameters[index - 1].Key.ToLowerInvariant() : "";
        string complaint = NearName.Unknown("parameter", key, [.. LibpqParameters.Names, "database", "username"]);
        bool isMisspelt = complaint.EndsWith('?'), mayEndPassword = PasswordKeys.Any(before.EndsWith);
        if (PlainKey().IsMatch(key) && (isMisspelt || (hasClearPassword && !mayEndPassword)))
            return Bad(complaint);
        string place = index > 0 ? $"the parameter after '{before}'" : "the first parameter";
        return Bad($"{place} is unknown, and is not shown since it may be part of a password that needs quotes or escapes");
    }

    // In libpq a root certificate turns 'require' into 'verify-ca', and 'system' names no file.
    private void ApplyRootCertificate()
    {
        string? root = Value("sslrootcert");
        if (root == "system")
        {
            if (Value("sslmode", "ssl mode") is not null && Npgsql.SslMode != SslMode.VerifyFull)
                throw Bad("with sslrootcert=system, 'sslmode' must be verify-full");
            (Npgsql.RootCertificate, Npgsql.SslMode) = (null, SslMode.VerifyFull);
        }
        else if (root is not null && Npgsql.SslMode == SslMode.Require)
        {
            Npgsql.SslMode = SslMode.VerifyCA;
        }
    }

    private void ApplyKeepalives()
    {
        if (Value("keepalives") == "0")
            (Npgsql.TcpKeepAliveTime, Npgsql.TcpKeepAliveInterval) = (0, 0);
        if (Npgsql is { TcpKeepAliveInterval: > 0, TcpKeepAliveTime: 0 })
            throw Bad("'keepalives_interval' is supported only with 'keepalives_idle'");
    }

    private List<PostgresHost> ApplyHosts()
    {
        string? names = Value("host", "server"), addresses = Value("hostaddr");
        if (names is not null && addresses is not null && Npgsql.SslMode == SslMode.VerifyFull)
            throw Bad("'hostaddr' beside 'host' is not supported with sslmode=verify-full");
        var hosts = PostgresHost.ParseList(addresses ?? names, Value("port"));

        // No server speaks TLS on a socket, so libpq does not ask for it there.
        if (hosts.TrueForAll(host => host.IsSocket))
            Npgsql.SslMode = SslMode.Disable;

        // Npgsql checks the session's attributes only when it has a list to choose from.
        (Npgsql.Host, Npgsql.Port) = hosts switch
        {
            [var only] when Npgsql.TargetSessionAttributes is null => (only.Name, only.Port),
            [var only] => ($"{only},{only}", only.Port),
            _ => (string.Join(',', hosts), hosts[0].Port),
        };
        return hosts;
    }

    [GeneratedRegex(@"\Apostgres://[\w.:,/\[\]-]*/[\w.-]*\z")]
    private static partial Regex PlainName();

    [GeneratedRegex(@"\A[A-Za-z_ -]{1,40}\z")]
    private static partial Regex PlainKey();
}
