using System.Data.Common;
using System.Text.RegularExpressions;
using Akka.Hosting;
using Akka.Persistence.Sql.Hosting;
using LinqToDB;
using Microsoft.Data.Sqlite;
using Npgsql;
using static SQLitePCL.raw;

namespace RestartCluster.Node.Storage;

/// <summary>Where the journal is: a SQLite file or a PostgreSQL database. Its text and errors show no password.</summary>
internal sealed partial class Database
{
    public const int TimeoutSeconds = 5;

    private const string Forms =
        "a SQLite file, 'postgres://U:P@H/D', 'host=H dbname=D user=U password=P' or 'Host=H;Database=D;Username=U;Password=P'";

    private readonly string connectionString;
    private readonly string name;
    private volatile bool isNameSafe;

    private Database(bool isPostgres, string connectionString, string name, bool isNameSafe) =>
        (IsPostgres, this.connectionString, this.name, this.isNameSafe) = (isPostgres, connectionString, name, isNameSafe);

    public bool IsPostgres { get; }

    /// <param name="text">A file's path, a <c>postgres://</c> URL, or parameters in libpq's or Npgsql's form.</param>
    /// <exception cref="SettingException">It is none of them.</exception>
    public static Database Parse(string text)
    {
        if (ConnectionSyntax.IsUrl(text))
            return Postgres(PostgresSetting.FromUrl(text));
        if (text.StartsWith("Data Source=", StringComparison.OrdinalIgnoreCase))
            return CheckedFile(ConnectionSyntax.Npgsql(text).Find(pair => pair.Key == "data source")?.Value ?? "");
        bool hasKeys = text.Split('=') is [var key, _, ..] && key.AsSpan().IndexOfAny('/', '\\') < 0;
        return hasKeys ? Postgres(PostgresSetting.FromPairs(text)) : CheckedFile(text);
    }

    public static Database File(string path)
    {
        var builder = new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(path), DefaultTimeout = TimeoutSeconds };
        return new(false, builder.ConnectionString, builder.DataSource, isNameSafe: true);
    }

    /// <summary>Whether waiting cannot help: the file is no database, the password is wrong, or the like.</summary>
    public static bool IsMisconfigured(Exception exception) => exception switch
    {
        SqliteException sqlite => sqlite.SqliteErrorCode
            is SQLITE_CANTOPEN or SQLITE_NOTADB or SQLITE_CORRUPT or SQLITE_READONLY or SQLITE_PERM,
        ConnectionException connection => !connection.IsTransient,
        PostgresException postgres => postgres.SqlState is PostgresErrorCodes.InsufficientPrivilege,
        _ => false,
    };

    public void AddJournalTo(AkkaConfigurationBuilder akka) =>
        akka.WithSqlPersistence(
            connectionString, IsPostgres ? ProviderName.PostgreSQL95 : ProviderName.SQLiteMS, autoInitialize: true);

    /// <summary>Runs one statement, in which the values are <c>@p0</c>, <c>@p1</c> and so on.</summary>
    /// <returns>Its first row, or null.</returns>
    public Task<object[]?> RunAsync(string sql, params object[] values) => Task.Run(async () =>
    {
        await using var connection = await OpenAsync();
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

    public override string ToString() => isNameSafe ? name : "PostgreSQL";

    private static Database Postgres(PostgresSetting setting) =>
        new(true, setting.Npgsql.ConnectionString, setting.Name, setting.IsNameSafe);

    // A mistyped connection must not become a file's name. What is on the disk already is no such mistake.
    private static Database CheckedFile(string path)
    {
        bool isInFolder = Directory.Exists(Path.GetDirectoryName(path));
        bool isFile = Path.Exists(path) || (isInFolder
            ? !Credentials().IsMatch(Path.GetFileName(path))
            : !Credentials().IsMatch(path) && PlainPath().IsMatch(path));
        return isFile && !path.Contains('\0') ? File(path) : throw new SettingException(
            "database", $"expected {Forms}. A new file with any of : = @ ; ? in its name needs its folder, as in ./NAME");
    }

    private async Task<DbConnection> OpenAsync()
    {
        DbConnection connection = IsPostgres ? new NpgsqlConnection() : new SqliteConnection();
        try
        {
            connection.ConnectionString = connectionString;
            await connection.OpenAsync();
        }
        catch (Exception exception) when (IsPostgres)
        {
            throw ConnectionException.Of(exception, new(connectionString));
        }

        // A server has answered to these names, so they are no misplaced password.
        isNameSafe = true;
        return connection;
    }

    [GeneratedRegex(@"://|:.*@|(pas+w\w*|pwd)[\s=:]", RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex Credentials();

    [GeneratedRegex(@"\A[^:=@;?]+\z|\.(db|sqlite3?)\z", RegexOptions.IgnoreCase)]
    private static partial Regex PlainPath();
}
