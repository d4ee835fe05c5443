using MathNet.Numerics.LinearAlgebra;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Methods;

/// <summary>A small question and its exact answer.</summary>
internal sealed record Known(Model Model, Measure Measure, double Value)
{
    /// <summary>The share of time with so many in an M/M/1 queue at load 1/2.</summary>
    public static Known Queue(int level) => new(Tandem(2), new SteadyState(Q(1) >= level), Math.Pow(0.5, level));

    /// <summary>The gambler's ruin: that its busy cycle reaches the level.</summary>
    public static Known Overflow(int level, double service = 2) =>
        new(Tandem(service), new Reach(Q(1) >= level, Before: Q(1).Is(0)), (service - 1) / (Math.Pow(service, level) - 1));

    /// <summary>The way from k to k + 1 takes 2^(k + 1) - 1 on average.</summary>
    public static Known TimeToOverflow(int level) =>
        new(Tandem(2), new MeanTime(Q(1) >= level), Math.Pow(2, level + 1) - 2 - level);

    /// <summary>The second of two queues in tandem, by the product form.</summary>
    public static Known SecondQueue(int level) => new(Tandem(2, 3), new SteadyState(Q(2) >= level), Math.Pow(3, -level));

    /// <summary>That the M/M/1 queue reaches the level in time, by uniformisation at rate 3.</summary>
    public static Known OverflowWithin(int level, double time)
    {
        var step = Matrix<double>.Build.Dense(level + 1, level + 1, (from, to) =>
            from == level ? (to == level ? 1 : 0) : to == from + 1 ? 1 / 3.0 : to == Math.Max(0, from - 1) ? 2 / 3.0 : 0);
        double value = Enumerable.Range(0, 100)
            .Sum(n => MathNet.Numerics.Distributions.Poisson.PMF(3 * time, n) * step.Power(n)[0, level]);
        return new(Tandem(2), new Reach(Q(1) >= level, Within: time), value);
    }

    public Experiment Under(Hints hints, double precision) => Under((PlanRequest)hints, precision);

    public Experiment Under(PlanRequest plan, double precision)
    {
        var experiment = new Experiment(Model, Measure) { Request = plan, Stop = new(precision), Catalog = Catalog.Simulating };
        experiment.Validate();
        return experiment;
    }

    public Result Run(Hints plan, double precision, int threads = 1) =>
        DirectDriver.Run(Under(plan, precision), threads, token: TestContext.Current.CancellationToken);

    /// <summary>The tolerance is about four standard errors.</summary>
    public Result AssertEstimated(Hints plan, double tolerance = 0.01)
    {
        var result = Run(plan, tolerance / 2);
        Assert.True(result.Converged, string.Join(' ', result.Warnings));
        Assert.Equal(1, result.Estimate.Value / Value, tolerance);
        return result;
    }
}
