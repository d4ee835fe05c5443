using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Solving;

public class ValueTableTests
{
    [Fact]
    public void Two_models_under_one_measure_get_their_own_tables()
    {
        var measure = new Reach(Q(1) >= 10, Before: Q(1).Is(0));
        double ValueAt(double service) => Math.Exp(SolvedTable.Of(
            (MarkovModel)Tandem(service).Compile(), measure, PathCut.None, new(), 100, default)!.AtStart);

        Assert.Equal(1 / 1023.0, ValueAt(2), 1e-9);
        Assert.Equal(2 / 59048.0, ValueAt(3), 1e-9);
    }
}
