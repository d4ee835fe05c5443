using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Importance;

/// <summary>The formula of the 2009 paper, for networks.</summary>
internal sealed class JacksonImportance : IImportanceSource
{
    /// <summary>The paper's correction factors k.</summary>
    private static readonly double[] Corrections = [1, 0.9, 0.8, 0.7, 0.6];

    public async Task Suggest(IImportanceSearch search)
    {
        var (network, @event) = (search.Pilots.Source as Network, search.Pilots.Measure.Event);
        InvalidExperimentException.Require(
            network?.JacksonImportance(@event, 1) is not null,
            ImportanceFunction.Importance.Place,
            "the Jackson function needs a network and an event that is a long queue at one node; try 'importance: learned'");

        // The formula is derived for exponential laws, and needs correcting for others.
        foreach (double k in network.Laws.All(law => law.IsMemoryless) || network.Nodes.Length == 1 ? [1] : Corrections)
            await search.Try(new($"the Jackson function at k = {k}", network.JacksonImportance(@event, k)!));
    }
}
