using RestartCluster.Core.Expressions;
using RestartCluster.Core.Pilots;

namespace RestartCluster.Core.Importance;

/// <summary>The first few functions that the model's structure suggests, or else the event's wording.</summary>
internal sealed class StructuralImportance(int most) : IImportanceSource
{
    public const string Name = "an importance from the model's structure";

    public async Task Suggest(IImportanceSearch search)
    {
        foreach (var (i, importance) in search.Alternatives.Suggestions(search.Pilots.Measure.Event).Take(most).Index())
        {
            if (i == 0 || search.Cost > Candidate.Instant)
                await search.Try(new(Name, importance) { Penalty = 2 + i });
        }
    }
}

/// <summary>The one of those functions that the importance pilot found best.</summary>
internal sealed class PilotedImportance : IImportanceSource
{
    // Without the audit nothing checks such a function, so unless it was made for this kind of event, learning should.
    public async Task Suggest(IImportanceSearch search)
    {
        if (!search.MaySplit)
            return;

        var (pilots, isUnion) = (search.Pilots, search.Alternatives.Events.Length > 1);
        Expr[] suggested = [.. pilots.Source.SuggestImportance(pilots.Measure.Event)];
        var importance = isUnion
            ? search.Alternatives.Suggestions(pilots.Measure.Event).First()
            : (await search.Alternatives.Run())[0].Importance;
        var uncertain = search.Audit is null
            ? new Suggestion(StructuralImportance.Name, importance) { Penalty = Candidate.Unchecked, IsCompared = false }
            : new Suggestion(StructuralImportance.Name, importance) { Penalty = 4 };
        bool isSound = suggested.Contains(importance) && !pilots.HasRareSteps;
        await search.Try(isSound ? uncertain with { Penalty = isUnion ? 4 : 2, IsCompared = true } : uncertain);
        if (!isSound && !pilots.HasRareSteps && suggested is [var other, ..] && search.Best is not { Run.IsInformative: true })
            await search.Try(uncertain with { Importance = other });
    }
}
