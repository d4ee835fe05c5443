using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Laws;

/// <summary>
/// The distribution of a length of time, given by its cumulative hazard H(t) = -ln P(X > t). H(X) is a unit exponential
/// whatever the law, and has no memory, so one inversion draws a remaining time at any age and far into the tail.
/// </summary>
internal abstract record Law
{
    public abstract double Mean { get; }

    /// <summary>The squared coefficient of variation, which may be infinite.</summary>
    public abstract double Variability { get; }

    /// <summary>The law as exponential phases in a row (its Coxian form), or null if it has none.</summary>
    public virtual ImmutableArray<Phase>? Phases => null;

    public bool IsMemoryless => Phases is { Length: 1 };

    /// <summary>Whether the tail falls more slowly than any exponential, so that one long time can cause a rare event.</summary>
    public virtual bool IsHeavyTailed => false;

    /// <summary>Whether averages of such times settle too slowly for a confidence interval.</summary>
    public virtual bool IsWild => IsHeavyTailed && Variability > 25;

    /// <summary>
    /// Whether it is random and yet gives single times a probability. H then jumps, and two such times can end together.
    /// </summary>
    public virtual bool HasAtoms => false;

    /// <param name="place">The keys that lead to this law in an experiment file.</param>
    public abstract void Validate(string place);

    /// <summary>H(t).</summary>
    public abstract double Hazard(double time);

    /// <summary>H(t) roughly, for importance functions. It suits heavy tails and the exponential one.</summary>
    public virtual Expr HazardFormula(Expr time) => time / Mean;

    /// <summary>The time at which H reaches <paramref name="hazard"/>, which is above zero.</summary>
    public abstract double TimeAt(double hazard);

    /// <summary><see cref="Remaining"/> as a formula that holds in single precision, or null if the law has none.</summary>
    public virtual Expr? RemainingFormula(Expr age, Expr exposure) => IsMemoryless ? exposure * Mean : null;

    /// <summary>The time left to a clock that has run for <paramref name="age"/>.</summary>
    /// <param name="exposure">A draw from the unit exponential law.</param>
    public virtual double Remaining(double age, double exposure) =>
        age == 0 ? TimeAt(exposure) : Math.Max(0, TimeAt(Hazard(age) + exposure) - age);
}

/// <param name="Continues">The probability that the next phase follows; otherwise the time is over.</param>
internal readonly record struct Phase(double Rate, double Continues);
