using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Particles.Sites;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Particles.MeanField;

/// <summary>Particles for a Markov chain that falls into sites.</summary>
internal sealed class SiteSystem : ParticleSystem
{
    /// <summary>How far from its initial value a variable is listed: at first, beyond twice the event's numbers, and at most.</summary>
    private const double LeastReach = 100, MostReach = 100_000;

    private readonly List<Lazy<(SiteChain Chain, SiteEvent[] Parts)>> listings = [];
    private readonly Equilibrium equilibrium;
    private readonly Dormancy? dormancy;
    private readonly double[] probabilities;

    public SiteSystem(MarkovModel model, Target target, CancellationToken token)
        : base(target, [.. model.Variables.Select(variable => variable.Name)], model.ErrorStates)
    {
        for (double reach = FirstReach(target); reach <= MostReach; reach *= 4)
            listings.Add(Listing(reach));
        equilibrium = new(Chain, token);
        probabilities = [.. listings[0].Value.Parts.Select(part => part.Probability(equilibrium.Laws))];
        dormancy = target.Time is null ? new(Chain, equilibrium) : null;

        Lazy<(SiteChain, SiteEvent[])> Listing(double reach) => new(() => new SiteChain(model, reach) is var chain
            ? (chain, [.. target.Parts.Select(part => new SiteEvent(chain, part))])
            : default);
    }

    private SiteChain Chain => listings[0].Value.Chain;

    /// <summary>Why the question does not have this form, or null if it does.</summary>
    public static string? Objection(MarkovModel model, Target target)
    {
        if (model.IsDiscreteTime || model.Transitions.IsEmpty)
            return "it needs a chain in continuous time";
        var partition = new Partition(model);
        var siteOf = partition.Sites.Index().SelectMany(site => site.Item, (site, v) => (v.Name, site.Index)).ToDictionary();
        return partition.Objection ?? (target.Parts.FirstOrDefault(part => !SiteEvent.Fits(part, name => siteOf[name])) is { } unfit
            ? $"'{unfit}' is not made of conditions on single variables and on sums"
            : FirstReach(target) > MostReach ? "the event lies too many steps away" : null);
    }

    public override bool NeedsAudit(double estimate) => Chain.SiteOfMove.Index()
        .Any(move => Chain.Neighbours[move.Item].Length > 0 && equilibrium.HasRareFactor(move.Index, estimate));

    // Work whose paths leave the listing runs again on a longer one. It draws the same numbers, so it is as if that had no end.
    public override Tally Run(int part, Workload work, long warmUp, CancellationToken token)
    {
        var guide = Guide(part, () => Solve(part, token));
        for (int tried = 0; ; tried++)
        {
            var (chain, parts) = listings[tried].Value;
            var population = Target.Since is null
                ? new SitePopulation(this, part, chain, guide, work, token)
                : new PassagePopulation(this, part, chain, guide, work, new(chain, parts), token);
            var tally = population.Run(warmUp / equilibrium.TotalRate);
            if (!population.HasLeft || tried + 1 == listings.Count || !listings[tried + 1].Value.Chain.Extends(chain))
                return tally;
        }
    }

    private static double FirstReach(Target target) => Math.Ceiling(
        LeastReach + (2 * ExprWalk.Nodes(target.Parts).OfType<Constant>().Select(c => Math.Abs(c.Value)).DefaultIfEmpty().Max()));

    private SiteGuide Solve(int part, CancellationToken token)
    {
        var (events, isBase) = (listings[0].Value.Parts, part == Target.Parts.Length);
        double share = isBase || !(probabilities.Sum() > 0) ? 1 : probabilities[part] / probabilities.Sum();
        var approach = new Approach(Chain, equilibrium, isBase ? new(Chain, Expr.True) : events[part], share, Target.LatestEnd, token);
        var read = ExprWalk.Nodes(isBase ? [Target.Base] : [Target.Reward, .. Target.Parts]).OfType<Variable>();
        return new(Chain, equilibrium, approach, dormancy, read.Select(variable => Chain.SiteOfName[variable.Name]).ToHashSet());
    }
}
