using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Chains;
using static RestartCluster.Core.Tests.Models.Estimates;

namespace RestartCluster.Core.Tests.Models.Chains;

public class ChainTests
{
    private static readonly Variable State = new("state");

    private static readonly Chain FourStates =
        Of(true, (0, 1, 0.5), (0, 2, 0.5), (1, 2, 0.5), (1, 0, 0.5), (2, 3, 0.5), (2, 0, 0.5));

    [Fact]
    public void The_four_state_chain_reaches_its_end_three_times_in_eight() =>
        AssertEstimates(0.375, FourStates, new Reach(State.Is(3), State.Is(0)), 0.01);

    [Fact]
    public void Rates_give_shares_of_time() =>
        AssertEstimates(1e-8 / 1.0001, Of(false, (0, 5, 1e-4), (5, 0, 1), (5, 7, 1e-4), (7, 5, 1)), new SteadyState(State >= 7));

    [Fact]
    public void Importance_is_the_log_of_the_likeliest_path()
    {
        var importance = FourStates.SuggestImportance(State.Is(3)).Single();
        double[] chances =
            [.. Enumerable.Range(0, 4).Select(i => Math.Exp(importance.Evaluate(_ => i) - importance.Evaluate(_ => 3)))];
        Assert.Equal([0.25, 0.25, 0.5, 1], chances, (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Fact]
    public void Faults_are_named()
    {
        Assert.Equal("model/initial", FaultPlace(FourStates, new SteadyState(State.Is(3))));
        Assert.Equal("model/probabilities/1", FaultPlace(Of(true, (0, 1, 1), (1, 0, 0.9)), new SteadyState(State.Is(1))));
    }

    private static Chain Of(bool isDiscreteTime, params (int From, int To, double Weight)[] steps) =>
        new([.. steps.Select(s => new ChainStep(At(s.From), At(s.To), s.Weight))], At(0), isDiscreteTime);

    private static ChainState At(int number) => new($"{number}", number);
}
