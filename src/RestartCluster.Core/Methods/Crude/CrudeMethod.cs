using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Methods.Crude;

/// <summary>The model as it is.</summary>
internal sealed class CrudeMethod : Method
{
    public override string Name => Plan.Crude;

    public override bool NeedsImportance => false;

    public override bool IsAutomatic => true;

    // Pilots send their crude plans to other nodes with an importance.
    public override Plan Read(PlanRequest request) =>
        new(request.Cut()) { Importance = ImportanceFunction.Read(request, ImportanceFunction.Importance) };
}
