using RestartCluster.Core.Expressions;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.General;

/// <summary>
/// One trial of a model without a Markov form. The caller loads a state into the two arrays, takes a step and stores them
/// again, so nothing else may carry over from step to step. Each thread has its own.
/// </summary>
internal abstract class Simulator(int variables, int hidden)
{
    /// <summary>The model's variables, in their order. Between steps they keep only single precision.</summary>
    public double[] Shown { get; } = new double[variables];

    /// <summary>
    /// The rest of the state, kept bit for bit. It is all zero at the start and wherever the model regenerates.
    /// </summary>
    public double[] Hidden { get; } = new double[hidden];

    /// <summary>Whether the first hidden word says how many are in use, so that the others need not be moved.</summary>
    public virtual bool IsPacked => false;

    /// <summary>For a step with many arrivals: the places at which it counts them, and what those who count must find.</summary>
    public ImmutableArray<(string Place, Expr Finding)> Counters { get; protected init; } = [];

    /// <summary>Those counts, for the last step.</summary>
    public double[] Counts { get; protected init; } = [];

    /// <summary>Whether steps are drawn from other laws than the model's, so that <see cref="Bias"/> matters.</summary>
    public virtual bool IsBiased => false;

    /// <inheritdoc cref="Dynamics.OutlivesEvent"/>
    public virtual bool OutlivesEvent => false;

    /// <summary>
    /// For the last step: its likelihood ratio, and a draw of the time that the model itself would have stayed.
    /// </summary>
    public (double Likelihood, double Sojourn) Bias { get; protected set; }

    /// <summary>The arrival in the last step, as the model numbers them from 1; 0 if there was none.</summary>
    public int Arrival { get; protected set; }

    /// <summary>How many kinds of step <see cref="Force"/> knows.</summary>
    public virtual int Kinds => 0;

    /// <summary>Takes a step of one kind, however rare. The chance is a draw whose mean is that of such a step here.</summary>
    public virtual (double Chance, double Time) Force(int kind, ref ScalarRandom random) => throw new NotSupportedException();

    /// <summary>For a model that also runs in lanes, where a trial has no hidden part: makes that from the variables.</summary>
    public virtual void HideAges() => throw new NotSupportedException();

    /// <summary>Sets one of the next step's uniform draws, counted from 0. False if the model does not allow that.</summary>
    public virtual bool TryFixDraw(int place, double value) => false;

    /// <summary>Moves on by one event.</summary>
    /// <param name="isCopy">Whether other trials share this state, so that whatever is scheduled must be drawn again.</param>
    /// <returns>The time spent in the old state; infinite if it lasts for ever.</returns>
    public abstract double Step(ref ScalarRandom random, bool isCopy);
}
