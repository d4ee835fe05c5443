using RestartCluster.Core.Kernel;
using RestartCluster.Core.Lanes;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Tests.Methods;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Kernel;

public class TrialLoopTests
{
    private static readonly Hints Restart = new()
    {
        Type = "restart",
        Importance = Q(1),
        Thresholds = [2, 3, 4, 5, 6, 7, 8, 9],
        Retrials = [2],
    };

    [Fact]
    public void A_unit_allocates_the_same_however_many_events_it_runs()
    {
        var (runner, plan) = (Known.Overflow(10).Under(Restart, 0.1).CreateRunner(), Restart.ToPlan());
        Allocated(100);

        var (few, many) = (Allocated(100), Allocated(100_000));

        Assert.InRange(many.Events, 500 * few.Events, long.MaxValue);
        Assert.InRange(many.Bytes, 0, few.Bytes + 1000);

        (long Bytes, long Events) Allocated(long paths)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            var result = runner.Run(new(plan, 1, paths, SavedStates.None), CancellationToken.None);
            return (GC.GetAllocatedBytesForCurrentThread() - before, result.Outcome.Tally.Events);
        }
    }

    [Fact]
    public void Retrials_that_explode_stop_at_the_limit_of_a_pilot()
    {
        var plan = Restart with { Retrials = [1000] };
        var unit = new WorkUnit(plan.ToPlan(), 1, 100, SavedStates.None) { MostEvents = 100_000 };

        var tally = Known.Overflow(10).Under(plan, 0.1).CreateRunner().RunAll(new UnitTree(unit), CancellationToken.None).Tally;

        Assert.True(tally.Overrun);
        Assert.InRange(tally.Events, 100_000, 101_000);
    }

    // No run could see such a step often enough, so this measures the set of draws that would take it: the lowest cell of
    // the coarse draw, which has probability 2^-30, and within it a share of the fine draws.
    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e-15)]
    public void A_very_rare_step_has_its_probability(double probability)
    {
        var question = Known.Overflow(2, service: (1 / probability) - 1);
        var program = new Plan(PathCut.None).Compile(question.Model.Compile(), question.Measure, isStage: false);
        using var block = new Block(program.Lanes.Width) { Count = 1 };
        double cell = Math.Pow(2, -30), low = 0, high = 1;
        for (int i = 0; i < 40; i++)
            (low, high) = Arrives(cell / 2, (low + high) / 2) ? ((low + high) / 2, high) : (low, (low + high) / 2);

        Assert.Equal(1, low * cell / probability, 1e-5);
        Assert.False(Arrives(1.5 * cell, cell / 2));

        bool Arrives(double coarse, double fine)
        {
            Assert.Equal(2, program.Draws.Length);
            (block[0][0], block[program.Draws[0]][0], block[program.Draws[1]][0]) = (1, (float)coarse, (float)fine);
            program.Lanes.Run(block);
            return block[0][0] == 2;
        }
    }

    [Fact]
    public void A_step_of_one_in_a_million_is_drawn_as_often_as_it_should_be() =>
        Known.Overflow(2, service: 1e6).AssertEstimated(Restart with { Thresholds = [1], Retrials = [1e6], Paths = 1 }, 0.25);
}
