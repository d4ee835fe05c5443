using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Validation;
using Laws = RestartCluster.Core.Models.Laws;

namespace RestartCluster;

/// <summary>The law of a length of time. A parameter out of range throws <see cref="ArgumentException"/>.</summary>
public sealed class Distribution
{
    private Distribution(Laws.Law law)
    {
        try
        {
            law.Validate("");
        }
        catch (InvalidExperimentException fault)
        {
            throw new ArgumentException(fault.Message);
        }

        Law = law;
    }

    public double Mean => Law.Mean;

    internal Laws.Law Law { get; }

    /// <param name="rate">One over the mean, above zero.</param>
    public static Distribution Exponential(double rate) => new(new Laws.Exponential(rate));

    /// <param name="phases">From 1 to 1000.</param>
    /// <param name="mean">Of the whole time, not of a phase.</param>
    public static Distribution Erlang(int phases, double mean) => new(new Laws.Erlang(phases, RateOf(mean)));

    /// <summary>With probability <c>weights[i]</c>, an exponential time of rate <c>rates[i]</c>.</summary>
    public static Distribution Hyperexponential(IEnumerable<double> weights, IEnumerable<double> rates) =>
        new(new Laws.Hyperexponential([.. weights], [.. rates]));

    public static Distribution Deterministic(double time) => new(new Laws.Deterministic(time));

    public static Distribution Uniform(double min, double max) => new(new Laws.Uniform(min, max));

    /// <param name="shape">From 0.01 to 1e6.</param>
    public static Distribution Gamma(double shape, double mean) => new(new Laws.Gamma(shape, RateOf(mean)));

    /// <param name="shape">From 0.05 to 1000; above 1 the hazard rises with age.</param>
    public static Distribution Weibull(double shape, double mean) => new(new Laws.Weibull(shape, RateOf(mean)));

    /// <param name="cv">The standard deviation over the mean.</param>
    public static Distribution Lognormal(double cv, double mean) => new(new Laws.Lognormal(cv, RateOf(mean)));

    /// <param name="shape">α, above 1: the tail falls as t^-α.</param>
    public static Distribution Pareto(double shape, double mean) => new(new Laws.Pareto(shape, RateOf(mean)));

    /// <summary>One of the measured times, each as likely as any other.</summary>
    /// <param name="values">None is negative, and their mean is above zero.</param>
    public static Distribution Empirical(IEnumerable<double> values) => new(new Laws.Empirical(values));

    /// <summary>Draws a time, or what is left of one that has already lasted for <paramref name="age"/>.</summary>
    public double Sample(Random random, double age = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(age);
        return Law.Remaining(age, Math.Max(double.Epsilon, -Ieee.Log(1 - random.NextDouble())));
    }

    private static double RateOf(double mean)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(mean);
        return 1 / mean;
    }
}
