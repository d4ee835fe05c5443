using RestartCluster.Core.Kernel;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Tests.Methods;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Plans;

public class UnitTreeTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2000)]
    public void The_total_depends_on_neither_the_order_of_the_answers_nor_repeats(long budget)
    {
        var plan = new Hints

        {
            Type = "restart",
            Importance = Q(1),
            Thresholds = [2, 3, 4, 5],
            Retrials = [2.3],
            EventBudget = budget,
        };
        var runner = Known.Overflow(6).Under(plan, 0.1).CreateRunner();
        var root = new WorkUnit(plan.ToPlan(), 5, 3000, SavedStates.None);
        var inOrder = runner.RunAll(new UnitTree(root), CancellationToken.None).Tally;

        var (tree, random, open, units) = (new UnitTree(root), new Random(1), new List<WorkUnit>(), 0);
        for (; tree.Total is null; units++)
        {
            while (tree.TryNext(out var next))
                open.Add(next);
            var unit = open[random.Next(open.Count)];
            open.Remove(unit);
            var result = runner.Run(unit, CancellationToken.None);
            Assert.True(tree.Absorb(unit.Key, result));
            Assert.False(tree.Absorb(unit.Key, result));
        }

        var shuffled = tree.Total.Tally;
        Assert.InRange(units, 10, int.MaxValue);
        Assert.Equal((inOrder.Events, inOrder.Reward, 3000), (shuffled.Events, shuffled.Reward, shuffled.Roots));
    }
}
