using Npgsql;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Tests.Support;

namespace RestartCluster.Node.Tests.Storage;

/// <summary>Only settings are read here; nothing connects.</summary>
public sealed class DatabaseSettingTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("postgres://u:p@h/d", "Host=h;Port=5432;Database=d;Username=u;Password=p;GSS Encryption Mode=Disable;Timeout=5")]
    [InlineData("POSTGRESQL://a%40b:p%2F%20q@h:6/my%20d", "Host=h;Port=6;Database=my d;Username=a@b;Password=p/ q")]
    [InlineData("postgres://u:a?b#c:d@e&f=%@h/d", "Host=h;Password=a?b#c:d@e&f=%")]
    [InlineData("postgres://h?user=u@v&password=a@b;c/d&dbname=d", "Host=h;Username=u@v;Password='a@b;c/d';Database=d")]
    [InlineData("postgres://[::1]:6/d", "Host=::1;Port=6")]
    [InlineData("postgres://a:1,[::1],b:3/d?load_balance_hosts=random", "Host=a:1,[::1]:5432,b:3;Load Balance Hosts=true")]
    [InlineData("postgres://%2Frun%2Fpg/d?sslmode=require", "Host=/run/pg;SSL Mode=Disable")]
    [InlineData("postgres://:6/d?host=/run/pg", "Host=/run/pg;Port=6")]
    [InlineData("postgres://h/d?sslmode=verify-full&sslrootcert=r.crt", "SSL Mode=VerifyFull;Root Certificate=r.crt")]
    [InlineData("postgres://h/d?sslmode=require&sslrootcert=r.crt", "SSL Mode=VerifyCA")]
    [InlineData("postgres://h/d?sslrootcert=system", "SSL Mode=VerifyFull")]
    [InlineData("postgres://h/d?ssl=true&sslcert=c&sslkey=k&sslsni=1", "SSL Mode=Require;SSL Certificate=c;SSL Key=k")]
    [InlineData("postgres://h/d?connect_timeout=2&application_name=x", "Timeout=2;Application Name=x")]
    [InlineData("postgres://h/d?connect_timeout=9999&options=-c%20a%3Db", "Timeout=5;Options=-c a=b")]
    [InlineData("postgres://h/d?sslmode=VerifyFull;Pooling=false", "SSL Mode=VerifyFull;Pooling=false")]
    [InlineData("postgres://h/d?Search%20Path=s", "Search Path=s")]
    [InlineData("host=h dbname=d user=u password=a;b=c", "Host=h;Database=d;Username=u;Password='a;b=c'")]
    [InlineData(@"password = 'a \'b\' \\ ://' host = h dbname=my\ d", @"Host=h;Password=a 'b' \ ://;Database=my d")]
    [InlineData("host=/run/pg port=6 fallback_application_name=x", "Host=/run/pg;Port=6;Application Name=x")]
    [InlineData("host=a,::1 port=6 target_session_attrs=read-write", "Host=a:6,[::1]:6;Target Session Attributes=read-write")]
    [InlineData("host=h hostaddr=10.0.0.1 gssencmode=prefer", "Host=10.0.0.1;GSS Encryption Mode=Prefer")]
    [InlineData("host=h require_auth=scram-sha-256,password,md5", "Require Auth=ScramSHA256,Password,MD5")]
    [InlineData("Host=h;Password=a user=b;Database=d", "Host=h;Password=a user=b;Database=d")]
    [InlineData("Server=a:1,b;Port=2;User Id=u;Pwd=\"a;b\";DB=d", "Host=a:1,b:2;Username=u;Password='a;b';Database=d")]
    [InlineData("Host=h;SSL Mode=Require;Root Certificate=r.crt", "SSL Mode=Require")]
    public void Each_form_gives_Npgsql_its_meaning(string text, string meaning)
    {
        var expected = new NpgsqlConnectionStringBuilder(meaning);

        var actual = (ConnectionSyntax.IsUrl(text) ? PostgresSetting.FromUrl(text) : PostgresSetting.FromPairs(text)).Npgsql;

        Assert.True(Database.Parse(text).IsPostgres);
        Assert.Equal(expected.Keys.Select(key => (key, expected[key])), expected.Keys.Select(key => (key, actual[key])));
    }

    [Theory]
    [InlineData("postgres://u:p@h/d?sslmode=verify", "'sslmode' must be disable, allow")]
    [InlineData("postgres://u:p@h/d?connect_timeout=5s", "'connect_timeout' must be a whole number")]
    [InlineData("postgres://u:p@h/d?sslcrl=x", "'sslcrl' is not supported")]
    [InlineData("postgres://u:p@h/d?pgbouncer=true", "unknown parameter 'pgbouncer'")]
    [InlineData("postgres://u:p@h/d?sslmode=require&sslrootcert=system", "'sslmode' must be verify-full")]
    [InlineData("postgres://u:a/b@h/d", "'port' must be a number from 1 to 65535; in a URL, a password's '/'")]
    [InlineData("postgres:///d", "'host' is missing")]
    [InlineData("service=jobs", "'service' is not supported")]
    [InlineData("host=h pasword=p", "did you mean 'password'")]
    [InlineData("Host=h;Databse=d;Password=p", "did you mean 'database'")]
    [InlineData("host=h password=a b=c", "the parameter after 'password' is unknown")]
    [InlineData("host=h password='a b", "expected KEY=VALUE as parameter 2")]
    [InlineData("host=a,b,c port=1,2", "'port' lists 2 ports for 3")]
    [InlineData("Host=h;Pooling=perhaps", "'pooling' is not valid")]
    [InlineData("postgres:/u:p@h/d", "expected a SQLite file, 'postgres://")]
    public void A_complaint_names_the_parameter(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<SettingException>(() => Database.Parse(text)).Message);

    [Theory]
    [InlineData("jobs")]
    [InlineData("me@10:30.db")]
    public void A_bare_name_is_a_file_in_the_current_folder(string name) =>
        Assert.Equal(Path.GetFullPath(name), Database.Parse(name).ToString());

    [Theory]
    [InlineData("jobs")]
    [InlineData("my jobs")]
    [InlineData("L=30")]
    [InlineData("10:30.sqlite")]
    [InlineData("passwords.db")]
    [InlineData("me@site=1/jobs")]
    [InlineData("there:already@1")]
    public void A_file_stays_a_file(string name)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Some of the names have a colon.");
        Directory.CreateDirectory(scratch["me@site=1"]);
        scratch.Write("there:already@1", "");

        Assert.Equal(scratch[name], Database.Parse(scratch[name]).ToString());
        Assert.Equal(scratch[name], Database.Parse($"Data Source={scratch[name]};Cache=Shared").ToString());
    }
}
