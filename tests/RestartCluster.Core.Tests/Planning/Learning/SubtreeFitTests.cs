using RestartCluster.Core.Experiments;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Planning.Learning;
using RestartCluster.Core.Planning.Pilots;
using RestartCluster.Core.Work;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Planning.Learning;

public class SubtreeFitTests
{
    // In M/D/1 at load 1/2 the worth of a state is exp(1.256 (customers - age of the service)).
    [Fact]
    public void From_the_queue_alone_it_finds_the_decay_and_most_of_what_age_is_worth()
    {
        var token = TestContext.Current.CancellationToken;
        var experiment =
            new Experiment(new Network([new Node("q1", new Deterministic(1)).Fed(0.5)]), new SteadyState(Q(1) >= 20));
        var (rounds, runner) = (new Rounds(0, 1), new UnitRunner(experiment));
        var pilots = new PilotContext(experiment, rounds, token);
        var learning = rounds.Start(async () =>
        {
            var plan = await WarmUpPilot.Run(pilots) with { Importance = Q(1) };
            return await SubtreeFit.Improve(pilots, plan, await new LevelPilot(pilots, plan).Run());
        });
        while (rounds.TryNext(out var next))
            rounds.Absorb(next.Id, runner.RunTree(next.Unit, token));

        var weights = LinearForm.Of(Completed(learning)!)!.Weights;
        Assert.InRange(weights["q1"], 1.15, 1.36);
        Assert.InRange(weights["q1.age"], -1.4, -0.75);
    }

    private static T Completed<T>(Task<T> task) =>
        task.IsCompleted ? task.Result : throw new InvalidOperationException("It still waits.");
}
