using System.Runtime.CompilerServices;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.Particles.Clocks;

/// <summary>
/// Cells of a clock's law, given that it runs out within a span. They are known by the chance that is left beyond them, and
/// grow finer towards the end of the span, where a tilt changes fastest.
/// </summary>
internal static class Quantiles
{
    public const int Count = 60;

    /// <summary>So many cells may be taken as one where only their sum matters.</summary>
    public const int Coarse = 2;

    private const int Even = 20;
    private const double EvenWidth = 1.0 / 24, Shrinking = 0.75;

    private static readonly double[] Edges = [.. Enumerable.Range(0, Count + 1).Select(
        cell => cell == Count ? 0 : (1 - (Math.Min(cell, Even) * EvenWidth)) * Ieee.Pow(Shrinking, Math.Max(0, cell - Even)))];

    public static double Width(int cell, int cells = 1) => Edges[cell] - Edges[cell + cells];

    public static double Middle(int cell, int cells = 1) => (Edges[cell] + Edges[cell + cells]) / 2;

    public static double Within(int cell, double uniform) => Edges[cell + 1] + (uniform * Width(cell));

    /// <summary>The time after which so much of the chance is left.</summary>
    /// <param name="whole">The hazard that the clock gathers over the span.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Time(ClockBank bank, double age, double span, double whole, double left) =>
        Math.Min(span, bank.TimeToGather(age, Hazards.OfChance(Hazards.Chance(whole) * (1 - left)), span, whole));
}
