using CsCheck;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Lanes;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Tests.Models.Networks;

public class NetworkDynamicsTests
{
    private static readonly Law[] Laws =
    [
        new Weibull(2, 1), new Weibull(0.6, 30), new Weibull(7.5, 0.02),
        new Pareto(4.5, 2), new Uniform(0.5, 1.5), new Deterministic(2),
    ];

    [Fact]
    public void Formulas_give_the_time_left_to_single_precision() =>
        Gen.Select(Gen.Int[0, Laws.Length - 1], Gen.Double[0.01, 4], Gen.Double[-12, 1]).ForEach(300, sample =>
        {
            var (law, hazard, logExposure) = (Laws[sample.Item1], sample.Item2, sample.Item3);
            float age = (float)(0.9 * law.TimeAt(hazard)), exposure = (float)Math.Exp(logExposure);
            var program =
                new LaneProgram(["age", "exposure"], [law.RemainingFormula(new Variable("age"), new Variable("exposure"))!]);
            using var block = new Block(program.Width) { Count = 1 };
            (block[0][0], block[1][0]) = (age, exposure);

            program.Run(block);

            Assert.Equal(1, block[program.OutputColumns[0]][0] / law.Remaining(age, exposure), 2e-3);
        });

    [Theory]
    [InlineData(null)]
    [InlineData("b")]
    public void Lanes_agree_with_the_simulator(string? atArrivals)
    {
        var network = new Network([
            new Node("a", new Weibull(0.7, 2)) { Arrivals = new Exponential(0.8), Routes = [new("b", 0.6), new("c", 0.3)] },
            new Node("b", new Lognormal(0.6, 1)) { Capacity = 4, Routes = [new("b", 0.2), new("c", 0.7)] },
            new Node("c", new Deterministic(0.6)) { Routes = [new("a", 0.25)] },
        ]);
        var measure = new SteadyState((new Variable("b") >= 3) & (new Variable("c") >= 1), atArrivals);

        Assert.NotNull(((GeneralModel)network.Compile()).InLanes);
        Assert.Equal(1, Estimate(network, measure) / Estimate(new Scalar(network), measure), 0.02);
    }

    private static double Estimate(Model model, Measure measure) => DirectDriver.Run(
        new(model, measure) { Request = new(Plan.Crude), Stop = new(0.007) }, token: TestContext.Current.CancellationToken)
            .Estimate.Value;

    private sealed record Scalar(Network Network) : Model
    {
        public override void Validate() => Network.Validate();

        public override CompiledModel Compile() => (GeneralModel)Network.Compile() with { InLanes = null };
    }
}
