using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Measures;

/// <summary>The number that an experiment asks for.</summary>
/// <param name="Event">The rare thing, at which the plan aims: where rewards are earned.</param>
internal abstract record Measure(Expr Event)
{
    /// <summary>Further events to estimate from the same run. The plan is made for <see cref="Event"/>.</summary>
    public ImmutableArray<NamedEvent> Others { get; init; } = [];

    /// <summary>Its value, if that is known without simulating or solving.</summary>
    public ProvedValue? Proved { get; init; }

    /// <summary>Why a simulation would get it wrong, as a clause. It is then solved, whatever that costs, or refused.</summary>
    public string? MustBeSolved { get; init; }

    public virtual AnswerForm Form => AnswerForm.Probability;

    /// <summary>The time after which no path goes on, if there is one.</summary>
    public virtual double? Horizon => null;

    /// <summary>Whether it describes the long run, so that its paths are cycles or segments of one endless path.</summary>
    public virtual bool IsLongRun => false;

    /// <summary>
    /// This measure without its clock and its other events, from which importance is learned. Null if there is none;
    /// the pilots then aim for <see cref="Event"/> by its distance alone.
    /// </summary>
    public virtual Measure? Timeless => Horizon is null ? this with { Others = [] } : null;

    /// <summary>Whether a step that ends the <see cref="Timeless"/> measure without reward does the same to this one.</summary>
    public virtual bool MayBeTilted => Horizon is null && Others.IsEmpty;

    /// <summary>Whether the steps near the event earn again and again, so that a few stray hits say little.</summary>
    public virtual bool EarnsOften => IsLongRun;

    /// <summary>Whether each path counts as 0 or 1.</summary>
    public bool IsPathProbability => Form is AnswerForm.Probability or AnswerForm.Complement && !IsLongRun;

    /// <summary>Whether its paths are so long that they are cut, if they can be.</summary>
    public bool MayBeCut => IsLongRun || Form == AnswerForm.Reciprocal;

    /// <summary>The event's alternatives, if it has several and the answer is made of where it holds.</summary>
    public virtual ImmutableArray<Expr> Alternatives =>
        Form != AnswerForm.Amount && Measures.Alternatives.Of(Event) is { Length: > 1 } several ? several : [];

    /// <summary>For each alternative, its share of what a state earns: 1 / N if it is among the N that hold.</summary>
    public ImmutableArray<Expr> Shares => Alternatives is var all && 1 / Expr.Max(Expr.Sum(all), 1) is var each
        ? [.. all.Select(alternative => Expr.If(alternative, each, 0)), .. FurtherShares]
        : [];

    /// <summary>Shares that are not those of alternatives. Each is 0 where the event does not hold.</summary>
    public ImmutableArray<Expr> FurtherShares { get; init; } = [];

    /// <summary>As in <c>P(q2 >= 30)</c>.</summary>
    public virtual string Symbol => $"P({Event})";

    public virtual string Words => Symbol;

    protected IEnumerable<Expr> AllEvents => Others.Select(other => other.Event).Prepend(Event);

    /// <summary>Times that it keeps for each path, which an importance function may name.</summary>
    public virtual ImmutableArray<Column> Clocks => Horizon is null ? [] : [PathClock.Time];

    /// <summary>The model with whatever it must keep for this measure, and the measure as it is for that model.</summary>
    /// <exception cref="InvalidExperimentException">The two do not go together.</exception>
    public virtual (Model Model, Measure Measure) Apply(Model model) => (model, this);

    /// <summary>The model as this measure's trials run it.</summary>
    public virtual CompiledModel Prepare(CompiledModel model) => model;

    /// <summary>What the model is told of this measure.</summary>
    public virtual Observation Observe(PathCut cut) =>
        new(Event) { Others = [.. Others.Select(other => other.Event)], IsLongRun = IsLongRun };

    /// <param name="isLow">Whether the step ends below the first threshold, where no retrial lives.</param>
    public abstract PathRules Rules(Dynamics dynamics, PathCut cut, Expr isLow);

    /// <summary>The same measure in other units of time and of reward, and the unit that its value then has.</summary>
    public virtual (Measure Measure, double Unit) InUnits(double time, double amount) => (this, 1);

    public virtual void Validate(Model model)
    {
        RequireCondition(model, Event, "measure/event");
        foreach (var other in Others)
            RequireCondition(model, other.Event, $"measure/others/{other.Name}");
    }

    protected static void RequireCondition(Model model, Expr e, string place)
    {
        model.RequireVariables(e, place);
        InvalidExperimentException.Require(
            e.IsCondition, place, $"'{e}' is a number, but a condition is needed, such as '{e} >= 10'");
    }
}

/// <param name="Note">Tells the user the value and its proof.</param>
internal sealed record ProvedValue(double Value, string Note)
{
    /// <param name="proof">Why, as a clause.</param>
    public static ProvedValue Infinite(string proof) => new(double.PositiveInfinity, $"The value is infinite: {proof}.");
}

/// <param name="X">For a point of a tail curve, the value that is reached.</param>
internal sealed record NamedEvent(string Name, Expr Event, double? X = null);

/// <summary>How the ratio of rewards to base becomes the answer.</summary>
internal enum AnswerForm
{
    /// <summary>The ratio, from 0 to 1.</summary>
    Probability,

    /// <summary>The ratio, of any size.</summary>
    Amount,

    /// <summary>One minus the ratio.</summary>
    Complement,

    /// <summary>One over the ratio.</summary>
    Reciprocal,
}
