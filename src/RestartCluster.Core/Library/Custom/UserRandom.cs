using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Library.Custom;

/// <summary>
/// A trial's stream behind the standard interface, so that a user's model can hand it to any library of samplers.
/// </summary>
internal sealed class UserRandom() : Random(0)
{
    private ScalarRandom stream;

    public ref ScalarRandom Stream => ref stream;

    /// <summary>How many more draws come before the one that is <see cref="Fixed"/>; negative if none is.</summary>
    public long UntilFixed { get; set; } = -1;

    public double Fixed { get; set; }

    public override double NextDouble() => Sample();

    // The base class derives every other draw from Sample; these would use a generator of its own.
    public override int Next() => Next(int.MaxValue);

    public override int Next(int minValue, int maxValue) => (int)NextInt64(minValue, maxValue);

    public override void NextBytes(byte[] buffer) => NextBytes(buffer.AsSpan());

    protected override double Sample() => stream.Uniform() is var drawn && UntilFixed-- == 0 ? Fixed : drawn;
}
