namespace RestartCluster.Core.Estimation.Sizing;

/// <param name="Meeting">The value nearest the crossing that is known to meet the target.</param>
/// <param name="Beyond">The nearest on the other side, which misses the target or is too close to call.</param>
internal sealed record SizeAnswer(SizeVerdict Verdict, SizePoint? Meeting, SizePoint? Beyond)
{
    public bool Converged => Verdict is SizeVerdict.Found or SizeVerdict.MetThroughout;
}

internal enum SizeVerdict
{
    /// <summary>The search has not ended.</summary>
    Unfinished,
    Found,
    MetThroughout,
    MetNowhere,

    /// <summary>A run next to the crossing is too close to call, or did not converge.</summary>
    Undecided,
    SeveralCrossings,
}
