namespace RestartCluster.Core.Plans;

/// <summary>
/// The <c>method</c> section of an experiment: what the user asks for, with gaps that the pilots fill. A <see cref="Plan"/> is
/// written down as a request without gaps.
/// </summary>
internal sealed record PlanRequest(string Method = PlanRequest.Auto)
{
    public const string Auto = "auto";

    /// <summary>Each holds a value of its setting's type, or a word.</summary>
    public ImmutableList<(Setting Setting, object Value)> Given { get; private init; } = [];

    public bool Has(Setting setting) => this[setting] is not null;

    public T? Get<T>(Setting<T> setting) => this[setting] is T value ? value : default;

    public string? Word(Setting setting) => this[setting] as string;

    public PlanRequest With<T>(Setting<T> setting, T? value) => Set(setting, value);

    /// <param name="value">A value or a word; null leaves the setting open.</param>
    public PlanRequest Set(Setting setting, object? value) => this with
    {
        Given = Given.RemoveAll(given => given.Setting == setting).AddRange(value is null ? [] : [(setting, value)]),
    };

    private object? this[Setting setting] => Given.Find(given => given.Setting == setting).Value;
}
