using System.Data.Common;
using System.Net.Sockets;
using Akka.Hosting;
using Akka.Persistence.Sql.Hosting;
using LinqToDB;
using Microsoft.Data.Sqlite;
using Npgsql;
using static SQLitePCL.raw;

namespace RestartCluster.Node.Storage;

/// <summary>Where the journal is: a SQLite file or a PostgreSQL database. Its text never shows a password.</summary>
internal sealed class Database
{
    private const int TimeoutSeconds = 5;

    private readonly string connectionString;
    private readonly string name;

    private Database(bool isPostgres, string connectionString, string name) =>
        (IsPostgres, this.connectionString, this.name) = (isPostgres, connectionString, name);

    public bool IsPostgres { get; }

    /// <param name="text">A file's path, a connection string, or a <c>postgres://</c> address.</param>
    /// <exception cref="SettingException">It is none of them.</exception>
    public static Database Parse(string text)
    {
        try
        {
            if (text.Contains("://", StringComparison.Ordinal))
                return Postgres(FromAddress(new Uri(text)));
            if (text.StartsWith("Data Source=", StringComparison.OrdinalIgnoreCase))
                return File(new SqliteConnectionStringBuilder(text).DataSource);
            bool hasKeys = text.Split('=') is [var key, _, ..] && key.AsSpan().IndexOfAny('/', '\\') < 0;
            return hasKeys ? Postgres(new NpgsqlConnectionStringBuilder(text)) : File(text);
        }
        catch (Exception exception) when (exception is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The library's message may quote the password.
            throw new SettingException(
                "database", "expected a file, 'Host=H;Database=D;Username=U;Password=P' or 'postgres://U:P@H/D'");
        }
    }

    public static Database File(string path)
    {
        var builder = new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(path), DefaultTimeout = TimeoutSeconds };
        return new(false, builder.ConnectionString, builder.DataSource);
    }

    /// <summary>Whether waiting cannot help: the file is no database, the password is wrong, or the like.</summary>
    public static bool IsMisconfigured(Exception exception) => exception switch
    {
        SqliteException sqlite => sqlite.SqliteErrorCode
            is SQLITE_CANTOPEN or SQLITE_NOTADB or SQLITE_CORRUPT or SQLITE_READONLY or SQLITE_PERM,
        PostgresException postgres => postgres.SqlState is PostgresErrorCodes.InvalidPassword
            or PostgresErrorCodes.InvalidAuthorizationSpecification
            or PostgresErrorCodes.InvalidCatalogName
            or PostgresErrorCodes.InsufficientPrivilege,
        _ => false,
    };

    public void AddJournalTo(AkkaConfigurationBuilder akka) =>
        akka.WithSqlPersistence(
            connectionString, IsPostgres ? ProviderName.PostgreSQL95 : ProviderName.SQLiteMS, autoInitialize: true);

    /// <summary>Runs one statement, in which the values are <c>@p0</c>, <c>@p1</c> and so on.</summary>
    /// <returns>Its first row, or null.</returns>
    public Task<object[]?> RunAsync(string sql, params object[] values) => Task.Run(async () =>
    {
        await using DbConnection connection = IsPostgres
            ? new NpgsqlConnection(connectionString)
            : new SqliteConnection(connectionString);
        await OpenAsync(connection);
        await using var command = connection.CreateCommand();
        command.CommandText = sql;
        foreach (var (index, value) in values.Index())
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"p{index}", value);
            command.Parameters.Add(parameter);
        }

        await using var reader = await command.ExecuteReaderAsync();
        object[]? row = await reader.ReadAsync() ? new object[reader.FieldCount] : null;
        if (row is not null)
            reader.GetValues(row);

        // SQLite commits only when the statement has run to its end.
        while (await reader.ReadAsync())
        {
        }

        return row;
    });

    public override string ToString() => name;

    // A name that does not resolve for now is an outage like any other.
    private static async Task OpenAsync(DbConnection connection)
    {
        try
        {
            await connection.OpenAsync();
        }
        catch (Exception exception) when (exception is SocketException or TimeoutException or IOException)
        {
            throw new NpgsqlException(exception.Message, exception);
        }
    }

    private static Database Postgres(NpgsqlConnectionStringBuilder builder)
    {
        ArgumentException.ThrowIfNullOrEmpty(builder.Host);
        builder.Timeout = Math.Min(builder.Timeout, TimeoutSeconds);
        return new(true, builder.ConnectionString, $"postgres://{builder.Host}:{builder.Port}/{builder.Database}");
    }

    private static NpgsqlConnectionStringBuilder FromAddress(Uri address)
    {
        if (address.Scheme is not ("postgres" or "postgresql"))
            throw new FormatException();
        string[] user = [.. address.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        return new(Uri.UnescapeDataString(address.Query.TrimStart('?').Replace('&', ';')))
        {
            Host = address.DnsSafeHost,
            Port = address.Port > 0 ? address.Port : NpgsqlConnection.DefaultPort,
            Database = Uri.UnescapeDataString(address.AbsolutePath.TrimStart('/')),
            Username = user[0] == "" ? null : user[0],
            Password = user.ElementAtOrDefault(1),
        };
    }
}
