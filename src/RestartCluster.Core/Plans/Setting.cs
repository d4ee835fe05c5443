using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Plans;

/// <summary>A key of an experiment's <c>method</c> section.</summary>
internal abstract class Setting(string key)
{
    public string Key => key;

    public string Place => $"method/{key}";

    /// <summary>Words that may stand in place of a value.</summary>
    public ImmutableArray<string> Words { get; init; } = [];

    /// <exception cref="InvalidExperimentException">The value makes no sense by itself.</exception>
    public abstract void Validate(PlanRequest request);
}

/// <typeparam name="T">Nullable, since a request may leave it open.</typeparam>
/// <param name="objection">What is wrong with a value that was given, or null.</param>
internal sealed class Setting<T>(string key, Func<T, string?>? objection = null) : Setting(key)
{
    public override void Validate(PlanRequest request)
    {
        if (request.Get(this) is { } value && objection?.Invoke(value) is { } cause)
            throw new InvalidExperimentException(Place, cause);
    }
}
