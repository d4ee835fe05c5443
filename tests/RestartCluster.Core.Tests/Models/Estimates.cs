using CsCheck;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Tests.Models;

internal static class Estimates
{
    public static Result Run(Model model, Measure measure, double precision)
    {
        // The limit only turns a run that would never end into a failure.
        var stop = new StopRule(precision, TimeLimit: TimeSpan.FromMinutes(3));
        var experiment = new Experiment(model, measure) { Stop = stop, Catalog = Catalog.Simulating };
        experiment.Validate();
        return DirectDriver.Run(experiment, threads: 1, token: TestContext.Current.CancellationToken);
    }

    /// <summary>Runs with no hints, and allows about three and a half standard errors.</summary>
    public static void AssertEstimates(double exact, Model model, Measure measure, double precision = 0.03)
    {
        var result = Run(model, measure, precision);
        Assert.True(result.Converged, string.Join(' ', result.Warnings));
        Assert.InRange(result.Estimate.Value / exact, 1 - (1.75 * precision), 1 + (1.75 * precision));
    }

    public static string FaultPlace(Model model, Measure measure) =>
        Assert.Throws<InvalidExperimentException>(() => Run(model, measure, 0.5)).Place;

    /// <summary>The same samples in every run.</summary>
    public static void ForEach<T>(this Gen<T> generator, int count, Action<T> check)
    {
        var random = new PCG(1, 2009);
        for (int i = 0; i < count; i++)
            check(generator.Generate(random, null, out _));
    }
}
