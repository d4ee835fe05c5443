using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Particles.Sites;

namespace RestartCluster.Core.Particles.MeanField;

/// <summary>Particles for a Markov chain that falls into sites.</summary>
internal sealed class SiteSystem : ParticleSystem
{
    /// <summary>The usual promises are those of so many particles, within so many events.</summary>
    private const int Measuring = 64, MostMeasuring = 1 << 24;

    /// <summary>An alternative with a smaller share of the answer is not worth measuring.</summary>
    private const double LeastMeasured = 0.02;

    private readonly ImmutableArray<Expr> ways;
    private readonly SiteListings listings;
    private readonly Dormancy? dormancy;
    private readonly Once<Steering[]> steerings;

    public SiteSystem(RareSteps marked, Target target, CancellationToken token)
        : base(target, [.. marked.Model.Variables.Select(variable => variable.Name)], marked.Ways, marked.Model.ErrorStates)
    {
        (ways, listings, steerings) = (marked.Ways, new(marked.Model, target, token), new(target.Alternatives.Length + 1));
        dormancy = target.Time is null ? new(Chain, Equilibrium) : null;
    }

    private SiteChain Chain => listings.Shortest;

    private Equilibrium Equilibrium => listings.Equilibrium;

    /// <summary>Why the question does not have this form, or null if it does.</summary>
    public static string? Objection(MarkovModel model, Target target)
    {
        if (model.IsDiscreteTime || model.Transitions.IsEmpty)
            return "it needs a chain in continuous time";
        var partition = new Partition(new RareSteps(model, target).Model);
        var siteOf = partition.Sites.Index().SelectMany(site => site.Item, (site, v) => (v.Name, site.Index)).ToDictionary();
        return partition.Objection
            ?? (target.Alternatives.FirstOrDefault(alternative => !SiteEvent.Fits(alternative, name => siteOf[name])) is { } unfit
                ? $"'{unfit}' is not made of conditions on single variables and on sums"
                : SiteListings.Reaches(target) ? null : "the event lies too many steps away");
    }

    public override bool NeedsAudit(double estimate) => Chain.SiteOfMove.Index()
        .Any(move => Chain.Neighbours[move.Item].Length > 0 && Equilibrium.HasRareFactor(move.Index, estimate));

    public override Tally Run(int part, Workload work, long warmUp, CancellationToken token)
    {
        var steering = steerings.Get(AlternativeOf(part), () => Steer(AlternativeOf(part), token))[part % ways.Length];
        return Run(steering, work, warmUp / Equilibrium.TotalRate, token).Tally;
    }

    // Work whose paths leave the listing runs again on a longer one. It draws the same numbers, so it is as if that had no end.
    private (Tally Tally, double[] Promises) Run(Steering steering, Workload work, double warmUp, CancellationToken token)
    {
        (Tally, double[]) outcome = default;
        foreach (var (chain, alternatives) in listings.Nested)
        {
            var population = Target.Since is null
                ? new SitePopulation(this, steering, chain, work, token)
                : new PassagePopulation(this, steering, chain, work, new(chain, alternatives), token);
            outcome = (population.Run(warmUp), population.Promises);
            if (!population.HasLeft)
                break;
        }
        return outcome;
    }

    // For each way to an alternative, or for the base.
    private Steering[] Steer(int alternative, CancellationToken token)
    {
        bool isBase = alternative == Target.Alternatives.Length;
        double probability = isBase ? 1 : listings.Probabilities[alternative];
        double share = isBase || !(probability > 0) ? 1 : probability / listings.Probabilities.Sum();
        var read = ExprWalk.Nodes(isBase ? [Target.Base] : [Target.Reward, .. Target.Alternatives]).OfType<Variable>()
            .Select(variable => Chain.SiteOfName[variable.Name]).ToHashSet();
        Approach[] approaches = [.. (isBase ? [Expr.True] : ways.Select(way => Target.Alternatives[alternative] & way))
            .Select(goal => new Approach(Chain, Equilibrium, new(Chain, goal), (probability, share), Target.LatestEnd, token))];
        // The marks count over the same time for all ways, so that they share no path and miss none.
        double longest = approaches.Max(approach => approach.Time);
        Array.ForEach(approaches, approach => approach.Extend(longest, token));
        bool isMeasured = !isBase && share >= LeastMeasured && Target.Since is null;
        return [.. approaches.Select(approach => new SiteGuide(Chain, Equilibrium, approach, dormancy, read))
            .Select((guide, way) => new Steering((alternative * ways.Length) + way, guide))
            .Select(steering => isMeasured ? Measured(steering, token) : steering)];
    }

    private Steering Measured(Steering steering, CancellationToken token) =>
        Run(steering, new(1, Measuring, 0, MostMeasuring), 0, token) is ({ Overrun: false, Hits: > 0 }, var promises)
            ? steering with { UsualPromises = promises }
            : steering;
}
