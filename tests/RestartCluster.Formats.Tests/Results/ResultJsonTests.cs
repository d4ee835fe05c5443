using System.Text.Json.Nodes;
using RestartCluster.Core.Methods.Thresholds;
using RestartCluster.Formats.Results;

namespace RestartCluster.Formats.Tests.Results;

public class ResultJsonTests
{
    private const string Version1 = """
        {
          "version": 1, "quantity": "P(q >= 3)", "estimate": 0.125, "interval": [0.12, 0.13], "precision": 0.04,
          "confidence": 0.95, "converged": true, "method": "restart", "seed": 18446744073709551615, "events": 1200,
          "pilotEvents": 200, "replications": 40, "hits": 500, "wallSeconds": 0.5, "warnings": ["w"], "notes": ["n"],
          "others": [{"name": "rarer", "estimate": 0, "interval": [0, null], "precision": null}],
          "plan": {"type": "restart", "importance": "q", "thresholds": [2], "retrials": [4]},
          "levels": [
            {"threshold": null, "retrials": 1, "entries": 9, "hits": 0, "conditionalProbability": 1, "effortShare": 0.4},
            {"threshold": 2, "retrials": 4, "entries": 5, "hits": 500, "conditionalProbability": 0.25, "effortShare": 0.6}
          ]
        }
        """;

    internal static NamedResult Stored => ResultJson.Read(Version1);

    [Fact]
    public void A_stored_result_of_version_1_still_opens()
    {
        var result = Stored.Result;

        Assert.Equal(
            (new(0.125, 0.12, 0.13, 0.04), "restart", ulong.MaxValue), (result.Estimate, result.Method, result.Seed));
        Assert.Equal(double.PositiveInfinity, result.Others[0].Estimate.High);
        Assert.Equal([4.0], result.Plan!.Get(SplittingLevels.RetrialsSetting)!.Value);
    }

    [Fact]
    public void Writing_keeps_all_that_was_read() =>
        AssertHolds(JsonNode.Parse(Version1), JsonNode.Parse(ResultJson.Write(Stored)));

    [Fact]
    public void A_later_version_is_refused() =>
        Assert.Throws<InvalidDataException>(() => ResultJson.Read(Version1.Replace("\"version\": 1", "\"version\": 2")));

    private static void AssertHolds(JsonNode? part, JsonNode? whole)
    {
        if (part is JsonObject fields)
            Assert.All(fields, field => AssertHolds(field.Value, whole![field.Key]));
        else if (part is JsonArray items)
            Assert.All(items, (item, i) => AssertHolds(item, whole![i]));
        else
            Assert.Equal(part?.ToJsonString(), whole?.ToJsonString());
    }
}
