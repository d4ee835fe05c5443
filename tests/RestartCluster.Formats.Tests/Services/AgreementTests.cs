using MathNet.Numerics.Statistics;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Models.Services;
using RestartCluster.Formats.Input;
using RestartCluster.Formats.Tests.Trust;
using static System.FormattableString;

namespace RestartCluster.Formats.Tests.Services;

/// <summary>Combinations that have no formula, against the <see cref="PlainSimulator"/> at levels that are not rare.</summary>
public class AgreementTests
{
    private const int Batches = 20, Events = 250_000;

    /// <summary>RESTARTSIM_TEST_NETWORKS=FIRST,COUNT tries others.</summary>
    public static TheoryData<int> Seeds =>
        Environment.GetEnvironmentVariable("RESTARTSIM_TEST_NETWORKS")?.Split(',').Select(int.Parse).ToArray()
            is [var first, var count]
            ? [.. Enumerable.Range(first, count)]
            : [.. Enumerable.Range(0, 8)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Delays_and_losses_are_those_of_a_plain_simulation(int seed)
    {
        var (model, scope, own, onlyWaiting, time) = Draw(seed);
        string of = onlyWaiting ? "waiting" : "response", method = seed % 2 == 0 ? "crude" : "restart";

        AssertAgrees(
            Invariant($"{model}measure: {{type: delay, of: {of}, exceeds: {time}{scope}}}\nmethod: {method}"),
            [.. Delays(own, onlyWaiting).Select(delay => IsLate(delay, time))]);
        if (own.Count(record => record.IsLost) > own.Length / 50)
            AssertAgrees($"{model}measure: {{type: loss{scope}}}\nmethod: {method}", [.. own.Select(record => record.IsLost)]);
    }

    private static double[] Delays(PlainSimulator.Record[] records, bool onlyWaiting) =>
        [.. records.Where(record => !record.IsLost).Select(record => onlyWaiting ? record.Waiting : record.Response)];

    private static bool IsLate(double delay, double time) => delay > time + 1e-7;

    private static (string Model, string Scope, PlainSimulator.Record[] Own, bool OnlyWaiting, double Time) Draw(int seed)
    {
        for (var drawn = new DrawnNetworks(seed); ;)
        {
            var (model, (at, @class, onlyWaiting)) = (drawn.Model(), drawn.Scope());
            string scope = (at is null ? "" : $", at: {at}") + (@class is null ? "" : $", class: {@class}");
            Experiment experiment;
            try
            {
                experiment = Runs.Yaml(
                    $"{model}measure: {{type: delay, of: {(onlyWaiting ? "waiting" : "response")}, exceeds: 1{scope}}}");
            }
            catch (InputException)
            {
                continue;
            }

            var network = ServiceNetwork.Of(experiment.Model)!;
            PlainSimulator.Record[] own = [.. new PlainSimulator(network, seed).Run(Events).Records.Skip(1000)
                .Where(record => record.Node == at && (@class is null || network.Classes[record.Class] == @class))];
            double[] delays = Delays(own, onlyWaiting);
            double time = Math.Round(delays.Quantile(0.85), 3);
            if (delays.Count(delay => IsLate(delay, time)) > Events / 200)
                return (model, scope, own, onlyWaiting, time);
        }
    }

    private static void AssertAgrees(string text, bool[] outcomes)
    {
        double[] shares = [.. outcomes.Chunk((outcomes.Length / Batches) + 1).Select(some => some.Average(hit => hit ? 1.0 : 0))];
        var (mean, deviation) = shares.MeanStandardDeviation();
        var result = Runs.Yaml(text).Run(precision: 0.02);

        double error = double.Hypot(deviation / Math.Sqrt(Batches), (result.Estimate.High - result.Estimate.Low) / 4);
        Assert.True(Math.Abs(result.Estimate.Value - mean) < 4 * error, $"{result.Estimate} is not {mean} ± {error} for\n{text}");
    }
}
