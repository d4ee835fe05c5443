using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Importance.Learning;

/// <summary>Learns ln V for one alternative of the event, on a worker. Only the formula comes back.</summary>
/// <param name="Alternative">Its place among <see cref="ImportancePilot.Events"/>.</param>
/// <param name="Key">Seeds all its units, so that a task which goes further first repeats the one that did not.</param>
/// <param name="GoesFurther">Whether it goes on with more states and more hinges, for a long run.</param>
internal sealed record LearningTask(int Alternative, ulong Key, bool GoesFurther) : PilotTask
{
    private const int FewestRounds = 2, MostRounds = 6;

    public override Outcome Run(
        Model model, Measure measure, Plan plan, Func<WorkRequest, Outcome> answer, CancellationToken token)
    {
        var rounds = new Rounds(WorkRequestId.Pilot, Key);
        var pilots = new PilotContext(model, measure, new(), Precision: 1, rounds, token) { Plain = plan };
        if (plan.Cut.CountsMisses)
            pilots.CountMisses();
        var learned = rounds.Start(() => Learn(pilots));
        while (rounds.TryNext(out var next))
            rounds.Absorb(next.Id, answer(next));
        return new(new() { Events = pilots.Events }, SavedStates.None, SavedStates.None)
        {
            Learned = learned.GetAwaiter().GetResult(),
            Progress = pilots.Progress,
        };
    }

    private async Task<Expr?> Learn(PilotContext pilots)
    {
        var alternatives = new ImportancePilot(pilots);
        var way = await alternatives.Run(alternatives.Events[Alternative]);
        var learner = new AlternativeLearner(pilots, pilots.Measure.Timeless! with { Event = way.Event }, way.Levels);
        var budget = new LearningBudget(States: 1200, Hinges(6), Iterations: 20, LevelPilot.SmallEffort);
        if (!learner.Begin(way, budget))
            return null;
        for (int round = 0; round < FewestRounds || (round < MostRounds && !learner.IsConfirmed); round++)
            await learner.Refine(budget);
        budget = new(States: 2500, Hinges(10), Iterations: 30, 4 * LevelPilot.SmallEffort);
        for (int round = 0; GoesFurther && round <= FewestRounds; round++)
            await learner.Refine(budget);
        return learner.Formula;

        // Many alternatives are each simple, as a rule, and the kernel pays for them all.
        int Hinges(int most) => Math.Clamp(2 * most / alternatives.Events.Length, 2, most);
    }
}

/// <summary>How much one round of learning may do.</summary>
/// <param name="States">Where the balance equation is fitted.</param>
/// <param name="Events">For each level of a level pilot.</param>
internal sealed record LearningBudget(int States, int Hinges, int Iterations, long Events);
