using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Multiplexers;
using static RestartCluster.Core.Tests.Models.Estimates;

namespace RestartCluster.Core.Tests.Models.Multiplexers;

public class OnOffTests
{
    private static readonly Variable Queue = new("queue");

    [Theory]
    [InlineData(1, 4, 16, 6)]
    [InlineData(0.5, 1, 2, 6)]
    [InlineData(0.6, 3, 9, 12)]
    public void The_share_of_cells_lost_is_that_of_sources_followed_one_by_one(double chance, double on, double off, int room) =>
        AssertEstimates(
            Loss(chance, on, off, room), new Multiplexer(3, chance, room) { Periods = new(on, off) },
            new SteadyState(Queue >= room, AtArrivals: "queue"), precision: 0.05);

    // Sources that forget their state in every slot are Bernoulli sources, here with p = 1/4.
    [Fact]
    public void Sources_without_memory_give_a_geometric_tail() =>
        AssertEstimates(Math.Pow(9, -3), new Multiplexer(2, 0.5) { Periods = new(2, 2) }, new SteadyState(Queue >= 4));

    [Fact]
    public void The_load_counts_only_the_time_on()
    {
        new Multiplexer(9, 1) { Periods = new(2, 18) }.RequireSteadyState();
        var full = new SteadyState(Queue > 9);
        Assert.Equal("model/probability", FaultPlace(new Multiplexer(10, 1) { Periods = new(2, 18) }, full));
        Assert.Equal("model/mean-on", FaultPlace(new Multiplexer(2, 1) { Periods = new(0.5, 18) }, full));
    }

    // Iterates the law of the queue and of three sources, each a bit of its own.
    private static double Loss(double probability, double on, double off, int capacity)
    {
        var steps = (
            from before in Enumerable.Range(0, 8)
            from after in Enumerable.Range(0, 8)
            from sending in Enumerable.Range(0, 8)
            let chance = Chance(before, after, sending) * Chance(before / 2, after / 2, sending / 2)
                * Chance(before / 4, after / 4, sending / 4)
            where chance > 0
            select (before, after, cells: int.PopCount(sending), chance)).ToArray();
        var law = new double[8, capacity + 1];
        law[0, 0] = 1;
        double lost = 0;
        for (int slot = 0; slot < 1500; slot++)
        {
            var next = new double[8, capacity + 1];
            lost = 0;
            foreach (var (before, after, cells, chance) in steps)
            {
                for (int queue = 0; queue <= capacity; queue++)
                {
                    int offered = Math.Max(queue - 1, 0) + cells;
                    next[after, Math.Min(offered, capacity)] += law[before, queue] * chance;
                    lost += law[before, queue] * chance * Math.Max(offered - capacity, 0);
                }
            }

            law = next;
        }

        return lost / (3 * probability * on / (on + off));

        double Chance(int before, int after, int sends)
        {
            double switches = before % 2 == 1 ? 1 / on : 1 / off, sending = after % 2 * probability;
            return (before % 2 == after % 2 ? 1 - switches : switches) * (sends % 2 == 1 ? sending : 1 - sending);
        }
    }
}
