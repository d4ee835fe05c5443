using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;

namespace RestartCluster.Core.Solving;

/// <summary>
/// ln V of the states of a <see cref="Listing"/>, as plain data that can be sent to a worker. The table only guides the
/// simulation, which runs the model as it is.
/// </summary>
/// <param name="logValues">By the <see cref="Key"/> of the state.</param>
/// <param name="unlisted">ln V of every other state.</param>
/// <param name="discount">The rate at which V falls with time.</param>
internal sealed class ValueTable(
    ImmutableArray<string> variables, Dictionary<ulong, float> logValues, float unlisted, double discount)
{
    public const int MostStates = 500_000;

    public ImmutableArray<string> Variables => variables;

    public IReadOnlyDictionary<ulong, float> LogValues => logValues;

    public float Unlisted => unlisted;

    public double Discount => discount;

    // Two states that shared a key would only be guided less well.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Key(ReadOnlySpan<double> state)
    {
        ulong key = 0;
        foreach (double value in state)
            key = (key + (ulong)double.ConvertToIntegerNative<long>(value)) * 0x9e3779b97f4a7c15;
        return key;
    }

    public Expr Formula(Listing listing) =>
        new Call(At, [.. variables.Select(name => listing.Inside(name, new Variable(name)))]) - (discount * PathClock.Time.Value);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double At(double[] state) =>
        logValues.TryGetValue(Key(state.AsSpan(0, variables.Length)), out float value) ? value : unlisted;
}
