using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Particles.Sites;

/// <summary>
/// Tells apart the paths on which a site takes a rare step. A product of tables describes one way to an event. A way through a
/// rare mode needs other rates at all the sites before it than the usual way does, so each is given a guide of its own.
/// </summary>
internal sealed class RareSteps
{
    /// <summary>A transition is rare if each site that it changes has one that is so many times faster.</summary>
    private const double Rare = 1e3;

    private const string Prefix = "#rare.";

    public RareSteps(MarkovModel model, Target target)
    {
        var sites = new Partition(model).Sites;
        var siteOf = sites.SelectMany(site => site, (site, v) => (v.Name, Site: site[0].Name)).ToDictionary();
        var steps = model.Transitions.Zip(model.UsualRates(), (t, rate) => (
            Transition: t,
            Rate: rate,
            Changed: Partition.Updates(t).Select(update => siteOf[update.Key]).Distinct().ToArray(),
            Touched: Partition.Names(t).Select(name => siteOf[name]).Distinct().ToArray())).ToArray();
        var rates = steps.SelectMany(step => step.Changed, (step, site) => (site, step.Rate))
            .ToLookup(own => own.site, own => own.Rate);
        // The table of a site that stands alone is exact.
        var tied = steps.Where(step => step.Touched.Length > 1).SelectMany(step => step.Touched).ToHashSet();
        bool[] isRare = [.. steps.Select(step => step.Changed.All(site => Rare * step.Rate < rates[site].Max()))];
        // Where only rare steps raise a variable of the event, as with failures, there is no way without them.
        var needed = ExprWalk.Nodes(target.Alternatives).OfType<Variable>().Select(variable => variable.Name)
            .Except(model.Transitions.Where((_, k) => !isRare[k]).SelectMany(t => t.Updates)
                .Where(update => !(ExprChange.Shift(update.Key, update.Value) < 0)).Select(update => update.Key))
            .ToHashSet();
        string?[] marked = [.. steps.Select((step, k) =>
            isRare[k] && !needed.Overlaps(step.Transition.Updates.Keys) ? step.Changed.FirstOrDefault(tied.Contains) : null)];
        Sites = [.. marked.OfType<string>().Distinct()];
        Model = Sites.IsEmpty ? model : model with
        {
            Variables = [.. model.Variables, .. Sites.Select(site => new StateVariable(Prefix + site, 0, Max: 1))],
            Transitions = [.. model.Transitions.Zip(
                marked, (t, site) => site is null ? t : t with { Updates = t.Updates.Add(Prefix + site, 1) })],
        };
        Expr[] marks = [.. Sites.Select(site => new Variable(Prefix + site) > 0)];
        Ways = [Expr.All(marks.Select(mark => !mark)), .. marks.Select((mark, i) => mark & Expr.All(marks[..i].Select(m => !m)))];
    }

    /// <summary>The same chain with a mark for each of the sites, which its rare steps set.</summary>
    public MarkovModel Model { get; }

    /// <summary>Those with rare steps, by their widest variables.</summary>
    public ImmutableArray<string> Sites { get; }

    /// <summary>Conditions of which exactly one holds: that no mark is set, and for each that it is the first.</summary>
    public ImmutableArray<Expr> Ways { get; }

    public static bool IsMark(string variable) => variable.StartsWith(Prefix, StringComparison.Ordinal);
}
