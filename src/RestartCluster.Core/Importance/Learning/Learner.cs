using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Importance.Learning;

/// <summary>
/// Learns ln V for a Markov model of any size. The alternatives of an event are learned apart, side by side on the workers, and
/// their values added, so that a likely way to it cannot hide another.
/// </summary>
internal sealed class Learner : IImportanceSource
{
    public const string Word = "learned", Name = "a learned importance";

    private LearningTask[] fruitful = [];

    /// <summary>Goes on with more states and more hinges, for a long run.</summary>
    public IImportanceSource Further => new FurtherLearning(this);

    public Task Suggest(IImportanceSearch search) => Learn(
        search, [.. search.Alternatives.Events.Select((_, i) => new LearningTask(i, search.Pilots.Rounds.NextKey(), false))]);

    private async Task Learn(IImportanceSearch search, LearningTask[] tasks)
    {
        var pilots = search.Pilots;
        var outcomes = await Task.WhenAll(
            tasks.Select(task => pilots.Rounds.Run(new WorkUnit(pilots.Plain, 0, 0, SavedStates.None) { Task = task })));
        pilots.Progress = outcomes.LastOrDefault()?.Progress ?? pilots.Progress;
        fruitful = [.. tasks.Where((_, i) => outcomes[i].Learned is not null)];
        Expr[] parts = [.. outcomes.Select(outcome => outcome.Learned).OfType<Expr>()];
        if (parts.Length == 0)
            return;
        await search.Try(Suggestion.OfLogValue(Name, parts is [var only] ? only : Expr.Log(Expr.Sum(parts.Select(Expr.Exp)))));
    }

    private sealed class FurtherLearning(Learner first) : IImportanceSource
    {
        public Task Suggest(IImportanceSearch search) =>
            first.Learn(search, [.. first.fruitful.Select(task => task with { GoesFurther = true })]);
    }
}
