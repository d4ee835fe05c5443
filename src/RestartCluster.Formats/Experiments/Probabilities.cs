using RestartCluster.Core.Models.Networks;
using RestartCluster.Formats.Documents;

namespace RestartCluster.Formats.Experiments;

/// <summary>Scales probabilities that miss a sum of 1 by rounding. The models refuse any that are further off.</summary>
internal static class Probabilities
{
    /// <summary>What rounding to three decimals can do to the sum of five, or of six sixths.</summary>
    private const double MostRounding = 0.0025;

    /// <summary>PRISM's tolerance. A smaller change than this is not worth a warning.</summary>
    private const double Slight = 1e-5;

    /// <summary>The models take such a sum as it is.</summary>
    private const double Accepted = 1e-6;

    public static ImmutableArray<double> AddingUpToOne(Entry list, ImmutableArray<double> given) =>
        Math.Abs(given.Sum() - 1) < Accepted ? given : Scaled(list, given);

    /// <summary>For those of which the rest has a meaning of its own, however small it is.</summary>
    public static ImmutableArray<double> AddingUpToAtMostOne(Entry list, ImmutableArray<double> given) =>
        given.Sum() > 1 + Route.RoundingSlack ? Scaled(list, given) : given;

    private static ImmutableArray<double> Scaled(Entry list, ImmutableArray<double> given)
    {
        double sum = given.Sum(), off = Math.Abs(sum - 1);
        if (off > MostRounding)
            return given;
        if (off > Slight)
            list.Scope.Warnings.Add([$"{list.At}: the probabilities of '{list.Name}' sum to {sum:G6}, and were scaled to 1."]);
        return [.. given.Select(probability => probability / sum)];
    }
}
