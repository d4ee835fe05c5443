using System.Text.Json.Nodes;
using RestartCluster.Core.Estimation;
using RestartCluster.Node.Tests.Support;

namespace RestartCluster.Node.Tests.Compatibility;

/// <summary>The files that release 3674909 wrote, and what every later release must make of them.</summary>
internal static class OldRelease
{
    public const long PausedEvents = 492_865_491, StateFileEvents = 473_553_497;

    public static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, "Fixtures", "release-3674909", file);

    /// <summary>Opening a database changes it.</summary>
    public static string Copy(string file, Scratch scratch)
    {
        File.Copy(PathOf(file), scratch[file]);
        return scratch[file];
    }

    /// <summary>Every value of the file but the time is there. A later release may add fields.</summary>
    public static void AssertWhole(string file, string json)
    {
        var expected = JsonNode.Parse(File.ReadAllText(PathOf(file)))!.AsObject();
        expected.Remove("wallSeconds");
        Assert.Empty(Values(expected).Except(Values(JsonNode.Parse(json)!)));
    }

    /// <summary>The digits are not compared, since a later release may simulate the rest in another way.</summary>
    public static void AssertResumed(Result result, long storedEvents)
    {
        Assert.True(result.Converged);
        Assert.InRange(result.Events, storedEvents, long.MaxValue);

        // The stored work alone gives about 0.1%.
        Assert.InRange(result.Estimate.Precision!.Value, 0, 0.002);

        // Twice the half-width, which chance exceeds less than once in 10,000 times.
        Assert.Equal(Math.Pow(3, -30), result.Estimate.Value, result.Estimate.High - result.Estimate.Low);
    }

    private static IEnumerable<string> Values(JsonNode json) => json switch
    {
        JsonObject fields => fields.Select(field => field.Value).OfType<JsonNode>().SelectMany(Values),
        JsonArray items => items.OfType<JsonNode>().SelectMany(Values),
        _ => [$"{json.GetPath()} = {json}"],
    };
}
