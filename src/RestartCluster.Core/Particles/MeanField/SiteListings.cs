using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Particles.Sites;

namespace RestartCluster.Core.Particles.MeanField;

/// <summary>A chain listed to several lengths, each four times the last, and its mean field in the shortest.</summary>
internal sealed class SiteListings
{
    /// <summary>
    /// How far from its initial value a variable is listed: at first, beyond twice the event's numbers, and at most.
    /// </summary>
    private const double LeastReach = 100, MostReach = 100_000;

    /// <summary>
    /// The shortest is dropped, twice at most, while the event's sites are at its end for this share of the event's time.
    /// </summary>
    private const double MostAtEdge = 1e-4;

    private readonly List<Lazy<SiteListing>> listings = [];

    public SiteListings(MarkovModel model, Target target, CancellationToken token)
    {
        for (double reach = FirstReach(target); reach <= MostReach; reach *= 4)
            listings.Add(Listing(reach));
        for (int dropped = 0; ; dropped++, listings.RemoveAt(0))
        {
            var (chain, alternatives) = listings[0].Value;
            Equilibrium = new(chain, token);
            Probabilities = [.. alternatives.Select(alternative => alternative.Probability(Equilibrium.Laws))];
            double atEdge = alternatives.SelectMany(alternative => alternative.Sites).Distinct().Sum(Equilibrium.AtEdge);
            if (dropped == 2 || listings.Count == 1 || chain.IsClosed || target.Time is not null
                || atEdge <= MostAtEdge * Probabilities.Sum())
                break;
        }

        Lazy<SiteListing> Listing(double reach) => new(() =>
        {
            var chain = new SiteChain(model, reach);
            return new(chain, [.. target.Alternatives.Select(alternative => new SiteEvent(chain, alternative))]);
        });
    }

    public SiteChain Shortest => listings[0].Value.Chain;

    public Equilibrium Equilibrium { get; }

    /// <summary>Of each alternative, in the mean field's long run.</summary>
    public double[] Probabilities { get; }

    /// <summary>The listings, for as long as each begins with the states of the last.</summary>
    public IEnumerable<SiteListing> Nested =>
        listings.Select(listing => listing.Value).TakeWhile((next, i) => i == 0 || next.Chain.Extends(Shortest));

    public static bool Reaches(Target target) => FirstReach(target) <= MostReach;

    private static double FirstReach(Target target)
    {
        var numbers = ExprWalk.Nodes(target.Alternatives).OfType<Constant>().Select(constant => Math.Abs(constant.Value));
        return Math.Ceiling(LeastReach + (2 * numbers.DefaultIfEmpty().Max()));
    }
}

internal sealed record SiteListing(SiteChain Chain, SiteEvent[] Alternatives);
