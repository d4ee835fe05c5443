using System.Data.Common;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using Npgsql;
using static Npgsql.PostgresErrorCodes;

namespace RestartCluster.Node.Storage;

/// <summary>
/// Why a connection to PostgreSQL could not be opened. The server and Npgsql quote the user, the database, options and paths,
/// into which a typo may have moved the password, so neither their words nor their exceptions are passed on.
/// </summary>
internal sealed class ConnectionException : DbException
{
    private ConnectionException(string cause, bool isTransient) : base(cause) => IsTransient = isTransient;

    /// <summary>Whether waiting may help.</summary>
    public override bool IsTransient { get; }

    public static ConnectionException Of(Exception exception, NpgsqlConnectionStringBuilder settings)
    {
        var causes = Innermost(exception).Select(inner => Describe(inner, settings)).Distinct().ToList();
        return new(string.Join("; ", causes.Select(cause => cause.Text)), causes.All(cause => cause.IsTransient));
    }

    // One for each host that was tried.
    private static IEnumerable<Exception> Innermost(Exception exception) => exception switch
    {
        AggregateException several => several.InnerExceptions.SelectMany(Innermost),
        NpgsqlException or IOException when exception.InnerException is { } inner => Innermost(inner),
        _ => [exception],
    };

    private static (string Text, bool IsTransient) Describe(Exception exception, NpgsqlConnectionStringBuilder settings) =>
        exception switch
        {
            PostgresException refusal => Describe(refusal.SqlState),
            SocketException socket => (new SocketException((int)socket.SocketErrorCode).Message, true),
            TimeoutException or OperationCanceledException => ("the server does not answer in time", true),
            AuthenticationException =>
                ("TLS failed; the server's certificate must suit 'sslmode', 'sslrootcert' and 'host'", true),
            FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException or CryptographicException
                or ArgumentException when Files(settings) is [_, ..] files =>
                ($"the file of {string.Join(" or ", files)} is missing or cannot be used", false),

            // Without a cause from elsewhere, Npgsql's messages are fixed texts.
            NpgsqlException when exception.Message.StartsWith("No suitable host", StringComparison.Ordinal) =>
                ("no host is up that suits 'target_session_attrs'", true),
            NpgsqlException => (exception.Message, true),
            IOException => ("the server closed the connection", true),
            _ => ("Npgsql cannot connect with these parameters together", false),
        };

    private static (string Text, bool IsTransient) Describe(string state) => state switch
    {
        InvalidPassword => ("password authentication failed; check 'user' and 'password'", false),
        InvalidAuthorizationSpecification =>
            ("the server does not admit this 'user' from here, or not with this 'sslmode' or 'sslcert'; its log says why", false),
        InvalidCatalogName => ("the database in 'dbname' does not exist", false),
        InsufficientPrivilege => ("permission denied to this 'user' for this 'dbname' or these 'options'", false),
        SyntaxError or UndefinedObject or InvalidParameterValue or CantChangeRuntimeParam =>
            ("the server refuses a setting in 'options'; its log says which", false),
        CannotConnectNow => ("the server is starting, stopping or recovering", true),
        TooManyConnections => ("the server has too many connections", true),
        _ => ($"the server refuses the connection with SQLSTATE {state}; its log says why", true),
    };

    /// <summary>The parameters whose files are missing, or else all that name one.</summary>
    private static List<string> Files(NpgsqlConnectionStringBuilder settings)
    {
        (string Key, string? Path)[] all =
        [
            ("'sslrootcert'", settings.RootCertificate), ("'sslcert'", settings.SslCertificate),
            ("'sslkey'", settings.SslKey), ("'passfile'", settings.Passfile),
        ];
        var exists = all.Where(file => file.Path is not null).ToLookup(file => File.Exists(file.Path), file => file.Key);
        return [.. exists[!exists.Contains(false)]];
    }
}
