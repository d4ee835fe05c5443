using System.Data.Common;
using CsCheck;
using Npgsql;
using RestartCluster.Cli.Startup;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Storage;

public class PasswordTests
{
    // Two halves, so that a password which is cut at an odd character shows too.
    private const string Head = "Zqxjwv", Tail = "kyzgfq", Secret = Head + Tail;
    private const string Odd = " ;:@/?&=#%'\"\\,[]$+-\n";

    private static readonly Func<string, string>[] Forms =
    [
        password => $"postgres://me:{Uri.EscapeDataString(password)}@db/jobs",
        password => $"postgresql://me:{Uri.EscapeDataString(password)}@a:1,[::1]:2/jobs?sslmode=require",
        password => $"postgres://db/jobs?user=me&password={Uri.EscapeDataString(password)}&application_name=x",
        password => $"postgres://db?password={Uri.EscapeDataString(password)}",
        password => $"host=db dbname=jobs password='{password.Replace(@"\", @"\\").Replace("'", @"\'")}' user=me",
        password => $"user=me host=/run/pg password={Escaped(password)}",
        password => $"password={Escaped(password)} host=db",
        password => new NpgsqlConnectionStringBuilder { Host = "db", Database = "jobs", Password = password }.ConnectionString,
        password => new NpgsqlConnectionStringBuilder { Password = password, Host = "db" }.ConnectionString,
    ];

    private static readonly Gen<Func<string, string>> Form = Gen.Int[0, Forms.Length - 1].Select(index => Forms[index]);

    private static readonly Gen<string> Password =
        Gen.Char[Odd].Array[0, 2].Select(middle => Head + new string(middle) + Tail);

    /// <summary>A character dropped, added, changed, doubled or swapped with the next, or a few dropped.</summary>
    private static readonly Gen<Func<string, string>> Typo =
        Gen.Select(Gen.Int[0, 5], Gen.Int[0, 9999], Gen.Char[Odd + "ps1."], Func<string, string> (kind, place, letter) => text =>
        {
            int at = place % (text.Length - 1);
            return kind switch
            {
                0 => text.Remove(at, 1),
                1 => text.Insert(at, $"{letter}"),
                2 => text.Remove(at, 1).Insert(at, $"{letter}"),
                3 => text.Insert(at, $"{text[at]}"),
                4 => text.Remove(at, 1).Insert(at + 1, $"{text[at]}"),
                _ => text.Remove(at, Math.Min(3, text.Length - at)),
            };
        });

    [Fact]
    public void No_typo_shows_a_part_of_the_password() => AssertHidden(
        Gen.Select(Form, Password, Typo, (form, password, typo) => typo(form(password))), Head, Tail);

    [Fact]
    public void Nor_does_a_password_that_lacks_its_quotes_or_escapes() => AssertHidden(
        Gen.Select(Form, Password, (form, password) => form(Secret).Replace(Secret, password)), Head, Tail);

    [Fact]
    public void Nor_do_several_typos_show_the_whole() => AssertHidden(
        Gen.Select(Form, Typo.Array[2, 3], (form, typos) => typos.Aggregate(form(Secret), (at, typo) => typo(at))),
        Secret);

    [Fact]
    public void Nor_does_a_typo_in_the_file()
    {
        using var scratch = new Scratch();
        string text = $"restartsim {{\n  http = \"127.0.0.1:1\"\n  database = \"{Forms[0](Secret)}\"\n  threads = 1\n}}\n";
        var variants = Enumerable.Range(0, text.Length).SelectMany(at => new[] { text.Remove(at, 1), text.Insert(at, "\"") });

        var outcomes = variants.Select(variant => Read(() => Settings($"config={scratch.Write("a.conf", variant)}").Database!));

        Assert.All(outcomes, outcome => Assert.DoesNotContain(Secret, outcome.Shown, StringComparison.OrdinalIgnoreCase));
    }

    [Theory]
    [InlineData("node", "--database", "host=db", $"password={Secret}")]
    [InlineData("node", $"postgres://me:{Secret}@db/jobs")]
    [InlineData("node", "-database", $"postgres://me:{Secret}@db/jobs")]
    [InlineData("node", $"--databse:postgres://me:{Secret}@db/jobs")]
    [InlineData("node", "--config", $"host=db password={Secret}")]
    [InlineData("--database", $"postgres://me:{Secret}@db/jobs", "node")]
    [InlineData($"node --database postgres://me:{Secret}@db/jobs")]
    public async Task Nor_does_a_mistake_on_the_command_line(params string[] arguments)
    {
        using var said = new StringWriter();

        Assert.Equal(2, await Tool.RunAsync(arguments, new(said, said), Token));
        Assert.DoesNotContain(Secret, $"{said}");
    }

    [Theory]
    [InlineData("user", "check 'user' and 'password'")]
    [InlineData("dbname", "'dbname' does not exist")]
    [InlineData("options", "a setting in 'options'")]
    public async Task Nor_does_the_server_s_refusal_of_a_value_that_has_swallowed_it(string key, string cause)
    {
        string? given = Environment.GetEnvironmentVariable("RESTARTSIM_TEST_POSTGRES");
        Assert.SkipWhen(given is null, "Needs PostgreSQL: eval \"$(.ci/steps/postgres up)\"");
        var server = new NpgsqlConnectionStringBuilder(given);
        var database = Database.Parse(
            $"host={server.Host} port={server.Port} dbname={server.Database} user={server.Username} " +
            $"password={server.Password} {key}= sslpassword={Secret}");

        // Another test may have stopped the server for a while.
        var error = await Eventually.Get(
            () => Assert.ThrowsAnyAsync<DbException>(() => database.RunAsync("select 1")), Database.IsMisconfigured);

        Assert.Contains(cause, error.Message);
        Assert.DoesNotContain(Secret, $"{database} {error}");
    }

    [Fact]
    public void Nor_does_a_missing_file_whose_name_has_swallowed_it()
    {
        var settings = PostgresSetting.FromPairs($"host=db sslcert= password={Secret}").Npgsql;
        var missing = Assert.Throws<FileNotFoundException>(() => File.ReadAllText(settings.SslCertificate!));

        var error = ConnectionException.Of(new NpgsqlException("handshake", missing), settings);

        Assert.Equal(("the file of 'sslcert' is missing or cannot be used", null), (error.Message, error.InnerException));
    }

    private static string Escaped(string password) =>
        string.Concat(password.Select(letter => letter is ' ' or '\n' or '\\' or '\'' ? $"\\{letter}" : $"{letter}"));

    private static void AssertHidden(Gen<string> settings, params string[] parts)
    {
        var random = new PCG(1, 2019);
        HashSet<bool> outcomes = [];
        for (int sample = 0; sample < 3000; sample++)
        {
            string text = settings.Generate(random, null, out _);
            var (isAccepted, shown) = Read(() => Database.Parse(text));
            outcomes.Add(isAccepted);
            Assert.False(parts.Any(part => shown.Contains(part, StringComparison.OrdinalIgnoreCase)), $"{text}\nshows\n{shown}");
        }

        Assert.Equal(2, outcomes.Count);
    }

    /// <returns>The database's name, which for SQLite is its file, or the complaint.</returns>
    private static (bool IsAccepted, string Shown) Read(Func<Database> parse)
    {
        try
        {
            return (true, parse().ToString());
        }
        catch (SettingException error)
        {
            return (false, error.Message + error.InnerException);
        }
    }
}
