namespace RestartCluster.Core.Tests.Library;

public class FaultTreeTests
{
    private static readonly CancellationToken Token = TestContext.Current.CancellationToken;

    [Fact]
    public void A_tree_gives_its_unavailability_and_how_it_fails()
    {
        var (life, repair) = (Distribution.Exponential(1e-6), Distribution.Deterministic(1));
        var answer = new FaultTree("down")
            .Or("down", "pair", "third").And("pair", "a", "b").Dependency("shock", "c", ["third"], probability: 3e-6)
            .Event("a", life, repair).Event("b", life, repair).Event("c", life, repair).Event("third")
            .Unavailability().Estimate(cancellation: Token);

        Assert.Equal(4, answer.Value * 1e12, 0.2);
        Assert.Equal(["c", "shock"], answer.CutSets[0].Components);
        Assert.Equal(0.25, answer.Components.Single(component => component.Name == "a").Share, 0.04);
    }

    [Fact]
    public void Dynamic_gates_give_their_mean_times()
    {
        var life = Distribution.Exponential(1);
        FaultTree Pair() => new FaultTree("top").Event("a", life).Event("b", life, dormancy: 0);

        Assert.Equal(2, Pair().Spare("top", "a", "b").MeanTimeToFailure().Estimate(cancellation: Token).Value, 1e-3);
        Assert.Equal(0.5, Pair().PriorityAnd("top", "a", "b").Unreliability().Estimate(cancellation: Token).Value, 1e-3);
        Assert.Equal(double.PositiveInfinity, Pair().PriorityOr("top", "a", "b").MeanTimeToFailure().Estimate(cancellation: Token).Value);
        Assert.Contains("model/gates/top", Assert.Throws<ModelException>(() => Pair().Vote("top", 3, "a", "b").Unreliability(1)).Message);
    }
}
