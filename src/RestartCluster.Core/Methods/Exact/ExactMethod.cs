using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Methods.Exact;

/// <summary>Lists a finite chain and solves it.</summary>
internal sealed class ExactMethod : Method
{
    public const string Word = "exact";

    public override string Name => Word;

    public override bool NeedsImportance => false;

    public override bool Simulates => false;

    public override bool IsAutomatic => true;

    public override Plan? Read(PlanRequest request) => null;
}
