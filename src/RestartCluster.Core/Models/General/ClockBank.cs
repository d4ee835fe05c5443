using System.Runtime.CompilerServices;
using MathNet.Numerics.Interpolation;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.General;

/// <summary>Up to <paramref name="most"/> clocks under one law. Threads share it.</summary>
internal sealed class ClockBank(Law law, int most)
{
    /// <summary>The difference of two hazards loses its digits over a span below this share of the age.</summary>
    private const double Shortest = 1e-5;

    // Powers, error functions and Newton's method would cost more than all the rest of an event.
    private static readonly ConditionalWeakTable<Law, Tables> TablesByLaw = [];

    private readonly Tables? tables = law.IsMemoryless || law is Deterministic or Empirical
        ? null
        : TablesByLaw.GetValue(law, key => new(key));

    // No polynomial follows a hazard that jumps.
    private readonly Empirical? measured = law as Empirical;

    private readonly Lazy<IInterpolation> growth = new(() => CountGrowth.Of(law));

    public Law Law => law;

    /// <summary>
    /// Whether a long time is interrupted by ticks, steps in which only the ages change. Growing very old is then a series
    /// of likely steps, between which a trial can be split. A law with atoms has none: a tick would fall on an atom,
    /// and the clock would then outlive it for certain.
    /// </summary>
    public bool Ticks { get; init => field = value && !law.HasAtoms; }

    /// <summary>The rate of a clock without memory; otherwise zero.</summary>
    public double Rate { get; } = law.IsMemoryless ? 1 / law.Mean : 0;

    /// <summary>Clocks without memory are only counted.</summary>
    public int Stored => Rate > 0 ? 0 : most;

    /// <summary>The age at which a clock with memory runs out, given the age that it has reached.</summary>
    /// <param name="exposure">A draw from the unit exponential law.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Due(double age, double exposure) =>
        tables is null ? measured?.Due(age, exposure) ?? law.Mean : tables.Time.At(Hazard(age) + exposure);

    /// <summary>H at an age, for a law that has memory and is not deterministic.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Hazard(double age) => age == 0 ? 0 : tables is null ? law.Hazard(age) : tables.Hazard.At(age);

    /// <summary>The hazard that a clock gathers over a span. Fixed and measured times, having no density, gather none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Gathered(double age, double span) =>
        tables is null ? Rate * span
        : span < Shortest * age ? (Hazard(age) - Hazard(age - (Shortest * age))) * span / (Shortest * age)
        : Hazard(age + span) - Hazard(age);

    /// <summary>The time in which it gathers a hazard, given what it would gather over a whole span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TimeToGather(double age, double hazard, double span, double whole) =>
        tables is null || span < Shortest * age ? span * hazard / whole : Math.Max(0, Due(age, hazard) - age);

    /// <summary>The rate at which E exp(η N) grows, for the count N of such times one after the other.</summary>
    public double Growth(double eta) => Rate > 0 ? Rate * (Ieee.Exp(eta) - 1) : growth.Value.Interpolate(eta);

    /// <summary>The time left to a clock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Remaining(double age, double exposure) => Rate > 0 ? exposure / Rate : Math.Max(0, Due(age, exposure) - age);

    /// <summary>The age found at a random instant: a uniform part of a time that is drawn in proportion to its length.</summary>
    public double TypicalAge(ref ScalarRandom random)
    {
        // By rejection, from a law whose hazard is twice as long.
        while (tables is not null)
        {
            double hazard = 2 * random.Exponential(), length = hazard < Tables.LastHazard ? tables.Time.At(hazard) : 0;
            if (random.Uniform() * tables.LargestWeight.Value < length * Ieee.Exp(-hazard / 2))
                return length * random.Uniform();
        }
        return (measured?.LengthBiased(random.Uniform()) ?? law.Mean) * random.Uniform();
    }

    private sealed class Tables(Law law)
    {
        public const double LastHazard = 64;

        public Lazy<double> LargestWeight { get; } = new(() => 1.07 * Enumerable.Range(1, 8 * (int)LastHazard)
            .Max(eighths => law.TimeAt(eighths / 8.0) * Ieee.Exp(-eighths / 16.0)));

        public Interpolant Hazard { get; } = new(law.Hazard, law.Mean);

        public Interpolant Time { get; } = new(law.TimeAt, 1);
    }
}
