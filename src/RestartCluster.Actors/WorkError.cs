using RestartCluster.Core.Validation;

namespace RestartCluster.Actors;

/// <summary>An exception as data, so that it can travel.</summary>
/// <param name="Place">Where the experiment is at fault; null if it is not.</param>
internal sealed record WorkError(string Cause, string? Place = null)
{
    public static WorkError Of(Exception exception) => exception is InvalidExperimentException invalid
        ? new(invalid.Message, invalid.Place)
        : new(exception.Message);

    public Exception ToException() =>
        Place is null ? new RunFailedException(Cause) : new InvalidExperimentException(Place, Cause);
}

/// <summary>A run failed through no fault of its experiment.</summary>
internal sealed class RunFailedException(string cause) : Exception(cause);
