using RestartCluster.Core.Expressions;
using RestartCluster.Core.Lanes;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models;

/// <summary>
/// One step of a model, as formulas over a trial's columns. Measures and methods see a model through this alone, so each is
/// written once. Threads share it.
/// </summary>
internal abstract class Dynamics
{
    /// <summary>
    /// Set in a trial that spends this turn on being split, as after a jump over several thresholds. Its state must stay as
    /// it is; whatever else the step says of it is ignored.
    /// </summary>
    public static readonly Column Pause = new("#pause");

    /// <summary>The model's variables in their order, and then any hidden words.</summary>
    public abstract ImmutableArray<Column> Columns { get; }

    /// <summary>
    /// Each column after the step. Those left out do not change, or are changed in place by <see cref="Advance"/>.
    /// </summary>
    public abstract IReadOnlyDictionary<string, Expr> Updates { get; }

    /// <summary>Whether <see cref="Commit"/> makes the updates, which are then computed only if formulas read them.</summary>
    public virtual bool Commits => false;

    /// <summary>The time from this state to the next: infinite if there is no next.</summary>
    public abstract Expr Elapsed { get; }

    /// <summary>Anything with the mean of <see cref="Elapsed"/> in this state, at best that mean itself. It is finite.</summary>
    public virtual Expr Sojourn => Elapsed;

    /// <summary>Whether the state can never change again.</summary>
    public virtual Expr IsStuck => Expr.False;

    /// <summary>The probability of this step in the model, over its probability as simulated.</summary>
    public virtual Expr Likelihood => 1;

    /// <summary>ln of a further factor of <see cref="Likelihood"/>, for which a float has no room.</summary>
    public virtual Expr LogLikelihood => 0;

    /// <summary>The mean number of trials that should go on after this step, for RESTART driven by a likelihood ratio.</summary>
    public virtual Expr Offspring => 1;

    /// <summary>Whether only side branches of a path meet the event, so that the path goes on from before them.</summary>
    public virtual bool OutlivesEvent => false;

    /// <summary>Their conditions are formulas of the step already.</summary>
    public virtual ImmutableArray<ErrorState> ErrorStates => [];

    /// <summary>Columns that <see cref="Advance"/> fills in each turn for the formulas above. They are not kept.</summary>
    public virtual ImmutableArray<string> Scratch => [];

    /// <summary>About how many nanoseconds <see cref="Advance"/> takes for a trial. Pilots weigh plans by it.</summary>
    public virtual double AdvanceCost => 0;

    protected static Expr IsPaused => Pause.Value > 0;

    /// <summary>The arrivals at a place during this step that find a condition holding, or anything with their mean.</summary>
    public virtual Expr Arrivals(string place, Expr finding) => throw new NotSupportedException("This model has no arrivals.");

    /// <summary>A formula over the model's variables, before the step.</summary>
    public virtual Expr Now(Expr e) => e;

    /// <summary>Like <see cref="Now"/>, for an importance or a tilt, whose value need not be accurate.</summary>
    public virtual Expr Guide(Expr e) => e;

    /// <summary>A formula over the model's variables, after the step.</summary>
    public Expr Next(Expr e) => Now(e).Substitute(Updates);

    /// <summary>The value of a formula in a new main trial.</summary>
    public double AtStart(Expr e) => e.Evaluate(name => Columns.FirstOrDefault(column => column.Name == name)?.Initial ?? 0);

    /// <summary>The most that one step can add to a formula. It only saves work, so it may be too large.</summary>
    public virtual double LargestRise(Expr e) => double.PositiveInfinity;

    /// <summary>The part of the step that is code, for models whose step is no formula. It runs before the formulas.</summary>
    public virtual void Advance(Turn turn, ref ScalarRandom random)
    {
    }

    /// <summary>Code that runs after the formulas.</summary>
    public virtual void Commit(Turn turn)
    {
    }
}

/// <summary>The running trials, as <see cref="Dynamics.Advance"/> sees them: every span has a word for each.</summary>
internal readonly unsafe ref struct Turn(Block block, int firstScratch, int pause)
{
    public int Count => block.Count;

    /// <summary><see cref="Dynamics.Pause"/>: leave the trials alone where it is not zero.</summary>
    public ReadOnlySpan<float> Pause => block[pause];

    /// <summary>The first of <see cref="Dynamics.Columns"/>. Neighbouring columns lie a stride apart, and never move.</summary>
    public float* FirstState => block.Column(0);

    public float* FirstScratch => block.Column(firstScratch);

    /// <param name="index">The place in <see cref="Dynamics.Scratch"/>.</param>
    public Span<float> Scratch(int index) => block[firstScratch + index];
}
