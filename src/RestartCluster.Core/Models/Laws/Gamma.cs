using MathNet.Numerics;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Laws;

/// <param name="Rate">One over the mean of the whole time.</param>
internal record Gamma(double Shape, double Rate) : SmoothLaw
{
    protected const int MostPhases = 1000;

    // Below this the first term of the series is the whole distribution function, which the library would round to zero.
    private const double Tiny = 1e-14;

    private readonly double logGamma = SpecialFunctions.GammaLn(Shape);

    public override double Mean => 1 / Rate;

    public override double Variability => 1 / Shape;

    public override ImmutableArray<Phase>? Phases => double.IsInteger(Shape) && Shape <= MostPhases
        ? [.. Enumerable.Range(1, (int)Shape).Select(phase => new Phase(Shape * Rate, phase < Shape ? 1 : 0))]
        : null;

    public override void Validate(string place)
    {
        Require(Shape is >= 0.01 and <= 1e6, $"{place}/shape", $"the shape must be from 0.01 to 1e6, but is {Shape}");
        RequirePositive(Rate, $"{place}/rate", "the rate");
    }

    public override double Hazard(double time)
    {
        double x = Shape * Rate * time;
        if (x > Shape + 1)
            return -Ieee.Log(SpecialFunctions.GammaUpperRegularized(Shape, x));
        return Hazards.OfChance(
            x < Tiny ? Ieee.Exp((Shape * Ieee.Log(x)) - logGamma) / Shape : SpecialFunctions.GammaLowerRegularized(Shape, x));
    }

    protected override double LogDensity(double time)
    {
        double x = Shape * Rate * time;
        return (Shape * Ieee.Log(x)) - x - logGamma - Ieee.Log(time);
    }

    // The cube root of a gamma variable is nearly normal (Wilson and Hilferty); near zero the series serves better.
    protected override double Guess(double hazard)
    {
        double root = 1 - (1 / (9 * Shape)) + (Hazards.NormalAt(hazard) / (3 * Math.Sqrt(Shape)));
        double series = Ieee.Exp((Ieee.Log(Shape * Hazards.Chance(hazard)) + logGamma) / Shape) / Shape;
        return Math.Max(root * root * root, series) / Rate;
    }
}
