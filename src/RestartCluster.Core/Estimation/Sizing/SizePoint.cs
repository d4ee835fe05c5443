namespace RestartCluster.Core.Estimation.Sizing;

/// <summary>What a run at one value of the parameter says about the target.</summary>
internal sealed record SizePoint
{
    /// <summary>A search looks at many intervals, and at some again and again, so it takes each as so much wider.</summary>
    public const double Margin = 1.5;

    /// <summary>By Markov's inequality, an estimate is this many times too high at most once in as many runs.</summary>
    private const double FarAbove = 1000;

    /// <param name="result">Null if the model is unstable there.</param>
    /// <param name="isCutShort">Whether the run was ended for its cost, and could go on.</param>
    public SizePoint(SizeGoal goal, SizeStep step, Result? result, bool isCutShort = false)
    {
        (Value, Result) = (step.Value, result);
        if (result is not { Estimate: var estimate })
        {
            (Excess, IsCertain, IsFinal) = (double.PositiveInfinity, true, true);
            return;
        }

        // An event that was never seen is presumably too rare to matter.
        bool isUnseen = result is { Converged: false, Estimate.Precision: null, Hits: 0 };
        double ratio = Ieee.Log(Math.Max(estimate.Value, 0)) - Ieee.Log(goal.Target);
        Excess = isUnseen ? double.NegativeInfinity : goal.IsLowerBound ? -ratio : ratio;
        Precision = estimate.Precision ?? 1;
        IsFarAbove = !goal.IsLowerBound && Precision < 1 && estimate.Value > FarAbove * goal.Target;
        IsCertain = IsFarAbove
            || (result.Converged && goal.IsMetBy(Widened(estimate.Low)) == goal.IsMetBy(Widened(estimate.High)));
        IsFinal = !isCutShort && (!result.Converged || Math.Min(Precision, step.Precision) <= goal.Finest);
        Meets = Excess <= 0 && (IsCertain || !IsFinal || !result.Converged);

        double Widened(double end) => end == estimate.Value ? end : estimate.Value + (Margin * (end - estimate.Value));
    }

    public double Value { get; }

    public Result? Result { get; }

    /// <summary>The log of the factor by which the estimate misses the target; negative if it meets it.</summary>
    public double Excess { get; }

    /// <summary>About the half-width of the excess.</summary>
    public double Precision { get; }

    /// <summary>The best guess. A value that stays too close to call is not relied on, so it counts as missing.</summary>
    public bool Meets { get; }

    public bool IsCertain { get; }

    /// <summary>Whether it misses the target by so much that its run need not converge.</summary>
    public bool IsFarAbove { get; }

    /// <summary>Whether running it again would tell no more.</summary>
    public bool IsFinal { get; }

    /// <summary>Whether its interval is sound, but holds the target.</summary>
    public bool Straddles => !IsCertain && Result!.Converged;

    /// <summary>How far its excess may be from zero.</summary>
    public double Distance => Math.Abs(Excess) + Precision;

    public bool DiffersFrom(SizePoint other) => Math.Abs(Excess - other.Excess) > (Margin * (Precision + other.Precision)) + 1e-9;
}

/// <summary>A run that the search asks for. If the value has run before, it may go on from there.</summary>
/// <param name="MostEvents">Beyond these it is better cut short, since the answer may not depend on this value.</param>
internal sealed record SizeStep(double Value, double Precision, long MostEvents = long.MaxValue);
