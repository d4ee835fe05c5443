namespace RestartCluster.Core.Validation;

/// <summary>Ends a computation that has proved its expectation to be infinite. That is a result, not a fault.</summary>
/// <param name="proof">Why, as a clause.</param>
internal sealed class InfiniteValueException(string proof) : Exception(proof);
