using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using Measures = RestartCluster.Core.Measures;

namespace RestartCluster;

/// <summary>A system to ask questions of: a built-in one, or your own <see cref="StepModel{TState}"/>.</summary>
public abstract class SimulationModel
{
    /// <summary>A variable of the model: a node's customers, or a public field or property of the state.</summary>
    public Quantity this[string variable] => new(new Variable(variable));

    /// <summary>The long-run share of time in which the condition holds.</summary>
    public Question SteadyState(Condition condition) => new(Describe(), new Measures.SteadyState(condition.Formula));

    /// <summary>The probability that the condition comes to hold in time. Give either limit, or both.</summary>
    /// <param name="before">The path fails when it enters these states from outside.</param>
    /// <param name="within">The path fails after this time.</param>
    public Question Reach(Condition condition, Condition? before = null, double? within = null) =>
        new(Describe(), new Measures.Reach(condition.Formula, before?.Formula, within));

    /// <summary>The expected time until the condition first holds.</summary>
    public Question MeanTime(Condition condition) => new(Describe(), new Measures.MeanTime(condition.Formula));

    internal abstract Model Describe();
}
