using static RestartCluster.Distribution;

namespace RestartCluster.Core.Tests.Library;

public class ServiceTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    // Those who pre-empt all others see an M/M/1 queue of their own, whose response time is exponential.
    [Fact]
    public void The_first_class_is_delayed_as_if_it_were_alone()
    {
        var network = new QueueingNetwork(["urgent", "routine"])
            .Node("desk", Exponential(rate: 3)).Discipline("desk", QueueDiscipline.Preemptive)
            .Arrivals("desk", Exponential(rate: 1), "urgent").Arrivals("desk", Exponential(rate: 1), "routine");

        var answer = (network.DelayExceeds(3, @class: "urgent", curve: true) with { Precision = 0.03 }).Estimate(null, Token);

        Assert.True(answer.Converged);
        Assert.Equal(1, answer.Value / Math.Exp(-6), 0.06);
        Assert.Equal(1, answer.Curve.Single(point => point.Time == 1.5).Value / Math.Exp(-3), 0.06);
    }

    // Patience at the rate of service makes the number present Poisson, and each of those who wait gives up at that rate.
    [Fact]
    public void The_loss_of_impatient_customers()
    {
        var network = new QueueingNetwork()
            .Node("desk", Exponential(rate: 1), arrivals: Exponential(rate: 2), servers: 12).Patience("desk", Exponential(rate: 1));
        double waiting = Enumerable.Range(1, 40).Sum(k => k * MathNet.Numerics.Distributions.Poisson.PMF(2, 12 + k));

        var answer = (network.Loss() with { Precision = 0.02 }).Estimate(null, Token);

        Assert.Equal(1, answer.Value / (waiting / 2), 0.04);
    }

    [Fact]
    public void A_class_that_was_not_declared_is_refused_at_once() => Assert.Throws<ArgumentException>(
        () => new QueueingNetwork(["a"]).Node("desk", Exponential(rate: 1)).Arrivals("desk", Exponential(rate: 1), "b"));
}
