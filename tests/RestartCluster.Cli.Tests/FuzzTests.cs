using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;
using RestartCluster.Formats.Results;

namespace RestartCluster.Cli.Tests;

/// <summary>Damaged examples must give an experiment or a located error, and nothing else.</summary>
public class FuzzTests
{
    private static readonly int Rounds = int.TryParse(Environment.GetEnvironmentVariable("FUZZ_ROUNDS"), out int rounds)
        ? rounds
        : 400;

    private static readonly string[] Pieces =
    [
        "{", "}", "[", "]", "(", ")", ",", ": ", "- ", "\n", "\t", "  ", "#", "'", "\"", "\\", "\"\\u", "\"\\U0011", "&a ", "*a",
        "<<: ",
        "!", "!!", "? ", "| ", ">", "%", "%YAML ", "---\n", "...\n", "~", "null", "true", "0", "-1", "1e308", "1e-320",
        "2147483647",
        "0/0", ".", "e", "&&", "min(", "é", "\uD83C", "\u00A0", "\u2028", "\uFEFF", "\f", "\0",
    ];

    [Theory]
    [MemberData(nameof(ExamplesTests.SelfContained), MemberType = typeof(ExamplesTests))]
    public void A_damaged_experiment_is_read_or_refused_with_its_place(string file)
    {
        var source = ExperimentLoader.Load(Path.Combine(Workplace.Repository, file), new());
        var random = new Random(file.Length);
        int refused = 0;
        for (int round = 0; round < Rounds; round++)
        {
            string text =
                Enumerable.Range(0, random.Next(1, 4)).Aggregate(source.Files[source.Main], (sound, _) => Damage(sound, random));
            var damaged = source with { Files = source.Files.SetItem(source.Main, text) };
            var error = Record.Exception(() => ExperimentSummary.Write(damaged.Split()[0].Open()));

            Assert.True(error is null or InputException { At.Line: > 0 }, $"{error}\n{text}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, Rounds / 10, Rounds - 1);
    }

    private static string Damage(string text, Random random)
    {
        int at = random.Next(text.Length + 1), length = Math.Min(random.Next(12), text.Length - at);
        string piece = Pieces[random.Next(Pieces.Length)];
        int digit = text.AsSpan(at).IndexOfAnyInRange('0', '9');
        return random.Next(6) switch
        {
            0 => text.Remove(at, length),
            1 => text.Insert(random.Next(text.Length + 1), text.Substring(at, length)),
            2 => text.Remove(at, length).Insert(at, piece),
            3 when digit >= 0 => text.Remove(at + digit, 1).Insert(at + digit, piece),
            4 when length == 0 => text[..at],
            _ => text.Insert(at, piece),
        };
    }
}
