using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Importance;

/// <summary>The formula or the rates that the user gave.</summary>
internal sealed class GivenImportance : IImportanceSource
{
    public Task Suggest(IImportanceSearch search) =>
        search.Try(search.Pilots.Given.Get(ImportanceFunction.Importance) is { } formula
            ? new("the importance given", formula) { IsCompared = false }
            : new("the tilt given", null) { Tilt = ChangeOfMeasure.Read(search.Pilots.Given) });
}
