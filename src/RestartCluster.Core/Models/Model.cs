using RestartCluster.Core.Expressions;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Models;

/// <summary>A system as its user describes it.</summary>
internal abstract record Model
{
    /// <exception cref="InvalidExperimentException">The description is faulty.</exception>
    public abstract void Validate();

    /// <summary>Refuses a model that has no long-run behaviour.</summary>
    public virtual void RequireSteadyState()
    {
    }

    /// <summary>The variables that come to rest for good, with their last values, and the model of the others, if any.</summary>
    public virtual (Model? Others, ImmutableDictionary<string, Expr> Values) Settled() => (this, []);

    /// <summary>The form that the kernel runs.</summary>
    public abstract CompiledModel Compile();

    /// <summary>
    /// A time within which the model may seem to have forgotten its start, and has not. Null if nothing says that it ever does.
    /// </summary>
    public virtual double? SettlingTime(Observation observation) => null;

    /// <summary>A proof from the structure, as a clause, that some paths never meet the event. Null if there is none.</summary>
    public virtual string? WhyPathsMayMiss(Expr @event) => null;

    /// <summary>Importance functions that the model's structure suggests, the best guess first. The pilots try them.</summary>
    public virtual IEnumerable<Expr> SuggestImportance(Expr @event) => [];

    /// <summary>Reasons why no estimate can be called converged, each with what to do.</summary>
    /// <param name="importance">What trials are split by, if they are.</param>
    public virtual IEnumerable<string> Warnings(Observation observation, Expr? importance) => [];

    /// <summary>Refuses an expression that names something which this model lacks.</summary>
    public void RequireVariables(Expr e, string place)
    {
        string[] known = [.. Compile().Variables.Select(variable => variable.Name)];
        foreach (string name in e.VariableNames())
            InvalidExperimentException.RequireKnown(name, known, place, "variable");
    }
}
