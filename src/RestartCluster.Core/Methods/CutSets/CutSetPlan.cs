using RestartCluster.Core.CutSets;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Statistics;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Methods.CutSets;

/// <param name="Forces">False runs the tree as it is.</param>
internal sealed record CutSetPlan(bool Forces) : Plan(PathCut.None)
{
    public override string Method => CutSetMethod.Word;

    public override bool ChangesRates => Forces;

    // The few paths that make most of the variance take a while to show.
    public override int FewestContributors => Forces ? 128 : base.FewestContributors;

    public override (string Cause, string Remedy) ExplainSkew =>
        ("The weights of the paths are heavy-tailed", "Run longer, or try '--method restart'.");

    public override Outcome RunWhole(CompiledModel model, Measure measure, TrialSet unit, CancellationToken token)
    {
        var system = CutSetSystem.Of(model, measure)!;
        if (Forces && system.Objection is { } objection)
            throw new InvalidExperimentException(CutSetMethod.Forcing.Place, $"failures cannot be forced, since {objection}");
        var tally = (Forces ? new ForcedTrials(system) : new TreeTrials(system))
            .Run(unit.Roots, unit.Key, unit.MostEvents > 0 ? unit.MostEvents : UnitTree.MostEvents, token);
        return new(tally, SavedStates.None, SavedStates.None);
    }

    public override Breakdown? Breakdown(CompiledModel model, Measure measure, Tally total, double confidence) =>
        CutSetSystem.Of(model, measure) is { Family: not null } system ? system.Parts.Estimated(total.Rewards[1..], confidence) : null;

    protected override PlanRequest Write(PlanRequest request) => request.With(CutSetMethod.Forcing, Forces);
}
