using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Models;

/// <summary>A model in one of the forms that the kernel runs.</summary>
internal abstract record CompiledModel(ImmutableArray<StateVariable> Variables)
{
    /// <summary>The places whose arrivals a measure may count.</summary>
    public virtual IEnumerable<string> ArrivalPlaces => [];

    public ImmutableArray<ErrorState> ErrorStates { get; init; } = [];

    /// <summary>The same model as stations, if it is made of those.</summary>
    public Stations? Stations { get; init; }

    /// <summary>The same model as a fault tree, if it is one.</summary>
    public TreeGraph? Tree { get; init; }

    /// <param name="start">The value of each variable in a new main trial.</param>
    public abstract Dynamics CreateDynamics(Observation observation, ImmutableArray<double> start);

    /// <summary>
    /// Whether a step that ends with these values of the variables leaves nothing of the past, so that the path goes on
    /// exactly like a new one started there.
    /// </summary>
    public virtual bool Regenerates(IReadOnlyList<double> state) => false;
}

/// <summary>A quantity that expressions may name. Those the user did not name have a dot, as in <c>q1.phase</c>.</summary>
internal sealed record StateVariable(string Name, double Initial, double Min = 0, double Max = double.PositiveInfinity)
{
    /// <summary>Whether it only serves a measure. It then has no effect on the model, and the audit need not follow it.</summary>
    public bool IsBookkeeping { get; init; }
}

/// <summary>A fault of the model that shows only in some states. A run that meets one stops with this place and cause.</summary>
internal sealed record ErrorState(Expr When, string Place, string Cause)
{
    /// <summary>Whether it is a limit of the simulator, which level pilots may pass as they look far beyond the event.</summary>
    public bool SparesPilots { get; init; }

    /// <summary>Whether it is no fault, but shows that the measure's value is infinite.</summary>
    public bool ProvesInfinite { get; init; }

    /// <param name="state">The state in words, if it is known.</param>
    public Exception ToException(string? state = null)
    {
        string cause = state is null ? Cause : $"{Cause} in the state {state}";
        return ProvesInfinite ? new InfiniteValueException(cause) : new InvalidExperimentException(Place, cause);
    }
}
