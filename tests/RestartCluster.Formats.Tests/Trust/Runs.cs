using RestartCluster.Core.Estimation;
using RestartCluster.Core.Planning;
using RestartCluster.Formats.Experiments;

namespace RestartCluster.Formats.Tests.Trust;

internal static class Runs
{
    public static Experiment Yaml(string text) => ExperimentSource.Of(text).Read();

    public static Experiment By(this Experiment experiment, string method) => experiment with { Request = new(method) };

    /// <summary>As if the model were too large to list.</summary>
    public static Experiment Unlisted(this Experiment experiment) => experiment with { Catalog = Catalog.WithoutListing };

    public static Result Run(this Experiment experiment, double precision = 0.03)
    {
        // The limit only turns a run that would never end into a failure.
        experiment = experiment with { Stop = new(precision, TimeLimit: TimeSpan.FromMinutes(3)) };
        experiment.Validate();
        return DirectDriver.Run(experiment, token: TestContext.Current.CancellationToken);
    }

    /// <summary>Allows about four standard errors.</summary>
    public static Result AssertGives(this Experiment experiment, double truth, double precision = 0.03)
    {
        var result = experiment.Run(precision);
        Assert.True(result.Converged, string.Join(' ', result.Warnings));
        Assert.Equal(1, result.Estimate.Value / truth, 2 * precision);
        return result;
    }
}
