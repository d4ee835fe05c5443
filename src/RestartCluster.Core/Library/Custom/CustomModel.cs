using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.General;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Library.Custom;

/// <summary>A model that its user wrote in C#.</summary>
internal sealed record CustomModel<TState>(StepModel<TState> Code) : Model
    where TState : unmanaged
{
    private const int MostBytes = 32_000;
    private const string ImportanceName = "Importance";

    public override void Validate()
    {
        string name = typeof(TState).Name;
        Require(StateView<TState>.Names.Length > 0, "model", $"{name} has no public field or property that is a number");
        Require(Unsafe.SizeOf<TState>() <= MostBytes, "model", $"{name} is larger than the limit of {MostBytes} bytes");
        Require(SharedState.Replays(Code), "model", SharedState.ReplayFailure(Code));
    }

    public override CompiledModel Compile()
    {
        const string Away = "state.away";
        const double Lowest = double.NegativeInfinity;
        var variables = StateView<TState>.Names.Append(Away)
            .Zip(new CustomSimulator<TState>(Code).Shown, (name, start) => new StateVariable(name, start, Lowest));
        return new GeneralModel([.. variables], new Variable(Away).Is(0), _ => () => new CustomSimulator<TState>(Code));
    }

    public override IEnumerable<Expr> SuggestImportance(Expr @event) =>
        StateView<TState>.Names.Contains(ImportanceName) ? [new Variable(ImportanceName)] : [];
}
