using RestartCluster.Core.Library.Custom;
using RestartCluster.Core.Models;

namespace RestartCluster;

/// <summary>
/// Your own model: a state, and a function that moves it on by one event. Trials are split by copying the state, and run on
/// many threads, so everything that changes must be in the state and every random number must come from the given generator.
/// </summary>
/// <typeparam name="TState">Its public fields and properties that are numbers or truth values are the variables.</typeparam>
public abstract class StepModel<TState> : SimulationModel
    where TState : unmanaged
{
    /// <summary>The state at time zero. If the model often returns to exactly this state, long-run questions use that.</summary>
    public virtual TState Start => default;

    /// <summary>Moves the state on by one event. The variables count as constant until that event.</summary>
    /// <returns>The time that passed: 1 in discrete time, or infinity if nothing will ever happen.</returns>
    public abstract double Advance(ref TState state, Random random);

    /// <summary>
    /// Called on a new copy before its first step. If the state holds times that were drawn in advance, draw them again given
    /// their ages, or the copies will be nearly the same trial. It affects speed only.
    /// </summary>
    public virtual void Redraw(ref TState state, Random random)
    {
    }

    /// <summary>Simulates briefly, and describes each sign that copies of a state share something. Call it from a test.</summary>
    public IReadOnlyList<string> FindSharedState() => SharedState.Find(this);

    internal override Model Describe() => new CustomModel<TState>(this);
}
