using RestartCluster.Core.CutSets;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Methods.CutSets;

/// <summary>Simulates a fault tree, and forces the failures of one minimal cut set on each path if they are rare.</summary>
internal sealed class CutSetMethod : DirectMethod
{
    public const string Word = "cut-sets";

    public static readonly Setting<bool?> Forcing = new("forcing");

    public override string Name => Word;

    public override ImmutableArray<Setting> Settings => [Forcing];

    public override string? Objection(PlanRequest request, CompiledModel model, Measure measure, PathCut cut) =>
        TreeTarget.Of(model, measure) is null ? "it estimates the failure of one event or gate of a fault tree"
        : request.Cut().IsCut || request.Has(ImportanceFunction.Importance) ? "it has no cycles, warm-up or importance function"
        : null;

    public override Plan? Read(PlanRequest request) => request.Get(Forcing) is { } forces ? new CutSetPlan(forces) : null;

    public override Task<Candidate?> Try(PilotContext pilots) => new CutSetPilot(pilots).Run();
}
