using RestartCluster.Core.Expressions;
using RestartCluster.Core.Pilots;

namespace RestartCluster.Core.Importance.Learning;

/// <summary>
/// Learns ln V for a Markov model of any size. The alternatives of an event are learned one by one and their values added, so
/// that a likely way to it cannot hide another.
/// </summary>
internal sealed class Learner : IImportanceSource
{
    public const string Word = "learned", Name = "a learned importance";

    private const int FewestRounds = 2, MostRounds = 6;

    private readonly List<AlternativeLearner> parts = [];

    /// <summary>Goes on with more states and more hinges, for a long run.</summary>
    public IImportanceSource Further => new FurtherLearning(this);

    public async Task Suggest(IImportanceSearch search)
    {
        var budget = new LearningBudget(States: 1200, Hinges(search, 6), Iterations: 20, LevelPilot.SmallEffort);
        foreach (var way in await search.Alternatives.Run())
        {
            var part =
                new AlternativeLearner(search.Pilots, search.Pilots.Measure.Timeless! with { Event = way.Event }, way.Levels);
            if (!part.Begin(way, budget))
                continue;

            parts.Add(part);
            for (int round = 0; round < FewestRounds || (round < MostRounds && !part.IsConfirmed); round++)
                await part.Refine(budget);
        }

        await Try(search);
    }

    // Many alternatives are each simple, as a rule, and the kernel pays for them all.
    private static int Hinges(IImportanceSearch search, int most) =>
        Math.Clamp(2 * most / search.Alternatives.Events.Length, 2, most);

    private Task Try(IImportanceSearch search) => parts.Count == 0 ? Task.CompletedTask : search.Try(Suggestion.OfLogValue(
        Name, parts is [var only] ? only.Formula : Expr.Log(Expr.Sum(parts.Select(part => Expr.Exp(part.Formula))))));

    private sealed class FurtherLearning(Learner first) : IImportanceSource
    {
        public async Task Suggest(IImportanceSearch search)
        {
            var budget = new LearningBudget(States: 2500, Hinges(search, 10), Iterations: 30, 4 * LevelPilot.SmallEffort);
            foreach (var part in first.parts.SelectMany(part => Enumerable.Repeat(part, FewestRounds + 1)))
                await part.Refine(budget);
            await first.Try(search);
        }
    }
}

/// <summary>How much one round of learning may do.</summary>
/// <param name="States">Where the balance equation is fitted.</param>
/// <param name="Events">For each level of a level pilot.</param>
internal sealed record LearningBudget(int States, int Hinges, int Iterations, long Events);
