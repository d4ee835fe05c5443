using RestartCluster.Core.Particles.Sites;

namespace RestartCluster.Core.Particles.MeanField;

/// <summary>
/// When each site must start to run. One that can affect nothing which matters yet stays in its initial state, until just
/// long enough before it matters to forget that state. A slow queue is then not paid for in the events of fast ones behind it.
/// </summary>
internal sealed class Dormancy
{
    /// <summary>A factor that varies less than this has no effect, and a mean that changes less than that is as usual.</summary>
    private const double NoEffect = 1e-9, Usual = 0.05;

    private readonly SiteChain chain;
    private readonly Equilibrium equilibrium;
    private readonly int[][] affected;
    private readonly double[] leads;

    public Dormancy(SiteChain chain, Equilibrium equilibrium)
    {
        (this.chain, this.equilibrium) = (chain, equilibrium);
        Changes = [.. chain.SiteOfMove.Select((i, move) => Column(i, move).Any(entry => entry.To != entry.From))];
        int[][] next = [.. chain.Sites.Select((_, i) => chain.MovesOf(i).Where(Varies).SelectMany(move => chain.Users[move])
            .SelectMany(k => chain.Transitions[k].Moves).Where(move => Changes[move]).Select(move => chain.SiteOfMove[move])
            .Distinct().ToArray())];
        affected = [.. next.Select((_, i) => SiteChain.Closure(next, [i]))];
        bool isNeedless = affected.All(sites => sites.Length == affected.Length);
        double[] own = [.. chain.Sites.Select((site, i) => isNeedless ? double.PositiveInfinity
            : equilibrium.ForgettingTime(i, [.. site.States.Select((_, x) => (double)Math.Abs(x - site.Start))]))];
        leads = [.. affected.Select(sites => sites.Sum(i => own[i]))];
    }

    /// <summary>Whether each move changes its site.</summary>
    public bool[] Changes { get; }

    /// <summary>How long before the end each site starts to run; minus infinity if never.</summary>
    /// <param name="read">The sites that the measure reads at the end.</param>
    public double[] Wakings(Approach approach, Func<int, double> tiltedFrom, ISet<int> read)
    {
        double[] matters =
            [.. chain.Sites.Select((_, i) => Math.Max(tiltedFrom(i), read.Contains(i) ? 0 : double.NegativeInfinity))];
        double[] unusual = [.. chain.Sites.Select((_, i) => UnusualFrom(approach, i))];
        return [.. affected.Select((sites, i) => sites.Max(j => matters[j]) is >= 0 and var first
            ? Math.Max(first, sites.Max(j => unusual[j])) + leads[i]
            : double.NegativeInfinity)];
    }

    private double UnusualFrom(Approach approach, int site)
    {
        int first = approach.Slices.FindLastIndex(slice => approach.Courses[site] is not null && chain.MovesOf(site)
            .Any(move => Math.Abs(slice.Plain[move] - equilibrium.Means[move]) > Usual * equilibrium.Means[move]));
        return approach.Slices.Take(first + 1).Sum(slice => slice.Length);
    }

    private IEnumerable<(int From, double Rate, int To)> Column(int i, int move)
    {
        var (site, own) = (chain.Sites[i], move - chain.FirstMove[i]);
        return site.States.Select((_, x) => (x, site.Rates[(x * site.Moves) + own], site.Targets[(x * site.Moves) + own]));
    }

    // Whether the move's factor is ever, to speak of, another than in the initial state.
    private bool Varies(int move)
    {
        int i = chain.SiteOfMove[move];
        double first = Column(i, move).ElementAt(chain.Sites[i].Start).Rate;
        return Column(i, move).Sum(entry => equilibrium.Laws[i][entry.From] * Math.Abs(entry.Rate - first)) > NoEffect * first;
    }
}
