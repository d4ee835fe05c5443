using RestartCluster.Core.Importance;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Solving;

namespace RestartCluster.Core.Methods;

/// <summary>A way to simulate: its settings, their checks, and how it makes a <see cref="Plan"/>.</summary>
internal abstract class Method
{
    /// <summary>What users type.</summary>
    public abstract string Name { get; }

    /// <summary>The settings that choose this method when a request names none.</summary>
    public virtual ImmutableArray<Setting> Settings => [];

    /// <summary>Whether the pilots must find it an importance function.</summary>
    public virtual bool NeedsImportance => true;

    /// <summary>Whether it is tried when the choice is left to the pilots.</summary>
    public virtual bool IsAutomatic => false;

    /// <summary>The settings of other methods that it takes as well.</summary>
    public virtual ImmutableArray<Setting> Borrows(PlanRequest request) => [];

    /// <summary>Whether it makes a plan. If not, it must <see cref="Solve"/>.</summary>
    public virtual bool Simulates => true;

    /// <summary>Whether it uses a function as a tilt, and not for levels.</summary>
    public virtual bool Tilts(PlanRequest request) => false;

    /// <summary>Why it cannot answer the question, or null if it can.</summary>
    public virtual string? Objection(PlanRequest request, CompiledModel model, Measure measure, PathCut cut) => null;

    /// <summary>Refuses settings that do not go together.</summary>
    public virtual void Validate(PlanRequest request, Model model)
    {
    }

    /// <summary>The plan that a request spells out, or null if it leaves one of the method's settings to the pilots.</summary>
    public abstract Plan? Read(PlanRequest request);

    /// <summary>
    /// The answer itself, if this method can compute it. It tells the user what it did through the pilots' notes.
    /// </summary>
    /// <param name="mostCost">In about nanoseconds; infinite if the user named the method, which must then answer or
    /// throw.</param>
    public virtual Solution? Solve(PilotContext pilots, double mostCost) => null;

    /// <summary>Makes a plan of a suggestion and runs it briefly. Null if the function does not lead to the event.</summary>
    public virtual Task<Candidate?> Try(PilotContext pilots, Suggestion suggestion) => Task.FromResult<Candidate?>(null);

    /// <summary>Tunes and sizes the candidate that was chosen.</summary>
    public virtual Task<Plan> Finish(PilotContext pilots, Candidate best) => Task.FromResult(best.Run.Sized());

    /// <summary>A plan whose paths follow a tilt, if this method has one.</summary>
    public virtual Plan? Following(PathCut cut, ChangeOfMeasure tilt) => null;
}
