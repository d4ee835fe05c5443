namespace RestartCluster.Core.Pilots.Forcing;

/// <summary>A transition, or for a model whose step is code, a set of variables that change together.</summary>
/// <param name="Changed">The variables, with commas between them.</param>
internal sealed record StepKind(int Number, string Changed);

/// <param name="IsRare">Whether it is too rare in this state for a pilot to wait for.</param>
/// <param name="Apply">Changes a row of columns from before the step to after it.</param>
internal sealed record PossibleStep(StepKind Kind, double Probability, bool IsRare, double Elapsed, Action<float[]> Apply);

/// <summary>Tells which steps a model can take from a state, however rare, and how likely each is.</summary>
internal abstract class PossibleSteps
{
    /// <summary>How many states of a sample are worth looking at.</summary>
    public abstract int States { get; }

    /// <param name="row">A trial's columns.</param>
    /// <param name="timeLeft">A step that comes later does not count.</param>
    public abstract IEnumerable<PossibleStep> From(float[] row, double timeLeft, ulong key);
}
