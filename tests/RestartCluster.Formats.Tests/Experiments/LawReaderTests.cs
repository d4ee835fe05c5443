using System.Text;
using RestartCluster.Core.Models.Components;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Tests.Experiments;

public class LawReaderTests
{
    [Fact]
    public void A_data_file_lies_beside_the_experiment_and_travels_with_it()
    {
        var folder = Directory.CreateTempSubdirectory("restartsim-tests-");
        File.WriteAllText(Path.Combine(folder.FullName, "times.csv"), "id\tms\r\n1\t2,5\r\n2\t3,5\r\n", Encoding.Unicode);
        File.WriteAllText(Path.Combine(folder.FullName, "e.yaml"), Text("{law: empirical, file: times.csv, column: 2}"));
        string sent = ExperimentLoader.Load(Path.Combine(folder.FullName, "e.yaml"), new()).ToJson();
        folder.Delete(recursive: true);

        var source = ExperimentSource.FromJson(sent);

        Assert.Equal(3, Repair(source).Mean);
        Assert.Same(Repair(source), Repair(source));
    }

    [Theory]
    [InlineData("{law: empirical, values: [0, 1, 2*4]}", 3)]
    [InlineData("{law: weibull, shape: 0.5, scale: 3}", 6)]
    public void A_law_has_its_mean(string law, double mean) =>
        Assert.Equal(mean, Repair(ExperimentSource.Of(Text(law))).Mean, 1e-12);

    [Theory]
    [InlineData("{law: empirical, file: times.csv}", "was not sent")]
    [InlineData("{law: empirical}", "'values' or a 'file'")]
    [InlineData("{law: empirical, values: [1], file: times.csv}", "not both")]
    [InlineData("{law: empirical, values: [1], column: 2}", "belongs to a 'file'")]
    [InlineData("{law: empirical, values: []}", "at least one")]
    [InlineData("{law: empirical, values: [0]}", "above zero")]
    [InlineData("{law: empirical, values: [3, -1]}", "negative")]
    [InlineData("{law: weibull, shape: 2, scale: 3, mean: 1}", "not both")]
    [InlineData("{law: weibull, shape: 0, scale: 3}", "shape must be")]
    public void A_faulty_law_is_refused_at_its_line(string law, string cause)
    {
        var error = Assert.Throws<InputException>(() => ExperimentSource.Of(Text(law)).Read());
        Assert.Contains(cause, error.Cause);
        Assert.Equal(4, error.At.Line);
    }

    private static Law Repair(ExperimentSource source) => ((ComponentSystem)source.Read().Model).Groups[0].Repair!;

    private static string Text(string law) => $$"""
        model:
          type: components
          groups:
            unit: {count: 2, failure: {mean: 100}, repair: {{law}} }
        measure: {type: steady-state, event: unit >= 2}
        """;
}
