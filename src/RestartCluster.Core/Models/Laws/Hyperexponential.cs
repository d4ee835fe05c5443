using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Laws;

/// <summary>With probability <c>Weights[i]</c>, an exponential time of rate <c>Rates[i]</c>.</summary>
internal sealed record Hyperexponential(ImmutableArray<double> Weights, ImmutableArray<double> Rates) : SmoothLaw
{
    public override double Mean { get; } = Moment(Weights, Rates, 1);

    public override double Variability { get; } = (2 * Moment(Weights, Rates, 2) / Ieee.Pow(Moment(Weights, Rates, 1), 2)) - 1;

    // A slow exponential time is a faster one, followed with probability 1 - slow / fast by the slow one again.
    public override ImmutableArray<Phase>? Phases
    {
        get
        {
            var phases = new List<Phase>();
            (double Weight, double Rate)[] left = [.. Weights.Zip(Rates).Where(branch => branch.First > 0)];
            while (left.Length > 0)
            {
                double fastest = left.Max(branch => branch.Rate), total = left.Sum(branch => branch.Weight);
                left = [.. left.Where(b => b.Rate < fastest).Select(b => (b.Weight / total * (1 - (b.Rate / fastest)), b.Rate))];
                phases.Add(new Phase(fastest, left.Sum(branch => branch.Weight)));
            }

            return [.. phases];
        }
    }

    public override void Validate(string place)
    {
        Require(
            Weights.Length == Rates.Length, $"{place}/rates", $"there are {Weights.Length} weights but {Rates.Length} rates");
        Require(Weights.All(weight => weight >= 0), $"{place}/weights", "a weight cannot be negative");
        Require(
            Math.Abs(Weights.Sum() - 1) < 1e-6, $"{place}/weights", $"the weights must sum to 1, but sum to {Weights.Sum():G6}");
        foreach (double rate in Rates)
            RequirePositive(rate, $"{place}/rates", "each rate");
    }

    public override double Hazard(double time)
    {
        double over = 0, left = 0;
        for (int i = 0; i < Rates.Length; i++)
        {
            over += Weights[i] * Hazards.Chance(Rates[i] * time);
            left += Weights[i] * Ieee.Exp(-Rates[i] * time);
        }

        return over < left ? Hazards.OfChance(over / (over + left)) : -Ieee.Log(left / (over + left));
    }

    protected override double LogDensity(double time)
    {
        double density = 0;
        for (int i = 0; i < Rates.Length; i++)
            density += Weights[i] * Rates[i] * Ieee.Exp(-Rates[i] * time);
        return Ieee.Log(density);
    }

    protected override double Guess(double hazard) => hazard * Mean;

    private static double Moment(ImmutableArray<double> weights, ImmutableArray<double> rates, int order) =>
        weights.Zip(rates, (weight, rate) => weight / Ieee.Pow(rate, order)).Sum();
}
