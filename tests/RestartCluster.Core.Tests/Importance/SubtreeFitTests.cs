using RestartCluster.Core.Estimation;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Importance.Learning;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Importance;

public class SubtreeFitTests
{
    // In M/D/1 at load 1/2 the worth of a state is exp(1.256 (customers - age of the service)).
    [Fact]
    public void From_the_queue_alone_it_finds_the_decay_and_most_of_what_age_is_worth()
    {
        var token = TestContext.Current.CancellationToken;
        var experiment =
            new Experiment(new Network([new Node("q1", new Deterministic(1)).Fed(0.5)]), new SteadyState(Q(1) >= 20));
        var (rounds, runner) = (new Rounds(WorkRequestId.Pilot, 1), experiment.CreateRunner());
        var pilots = new PilotContext(experiment.Model, experiment.Measure, new(), 0.05, rounds, token);
        var learning = rounds.Start(async () =>
        {
            pilots.Plain = new(await WarmUpPilot.Run(pilots));
            return await SubtreeFit.Improve(pilots, Q(1), await new LevelPilot(pilots, Q(1)).Run());
        });
        while (rounds.TryNext(out var next))
            rounds.Absorb(next.Id, runner.RunAll(next, token));

        var weights = LinearForm.Of(Completed(learning)!)!.Weights;
        Assert.InRange(weights["q1"], 1.15, 1.36);
        Assert.InRange(weights["q1.age"], -1.4, -0.75);
    }

    private static T Completed<T>(Task<T> task) =>
        task.IsCompleted ? task.Result : throw new InvalidOperationException("It still waits.");
}
