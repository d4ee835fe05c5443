using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Particles.Sites;

/// <summary>
/// Groups a chain's variables into sites, so that each rate is a product with one factor for each site, and each update reads
/// only its own site. A site has at most one wide variable, such as a queue, and a few narrow ones, such as its phase.
/// </summary>
internal sealed class Partition
{
    /// <summary>The most sites that one transition may read or change.</summary>
    public const int MostTouched = 3;

    /// <summary>The combinations of a site's narrow variables: where there is a choice, and at most.</summary>
    private const double FewValues = 16, MostValues = 64;

    private readonly Dictionary<string, List<StateVariable>> siteOf;

    public Partition(MarkovModel model)
    {
        siteOf = model.Variables.ToDictionary(variable => variable.Name, variable => new List<StateVariable> { variable });
        foreach (var transition in model.Transitions)
        {
            foreach (var factor in Factors(transition))
                Join(factor.VariableNames(), double.PositiveInfinity);
            foreach (var (name, value) in Updates(transition))
                Join(value.VariableNames().Prepend(name), double.PositiveInfinity);
        }
        // Variables that switch a step on together, or change together, depend on each other most.
        foreach (var transition in model.Transitions)
            Join(transition.GuardedRate.VariableNames(), FewValues);
        foreach (var transition in model.Transitions)
            Join(Names(transition), FewValues);
        Sites = [.. model.Variables.Select(variable => siteOf[variable.Name]).Distinct()
            .Select(site => site.OrderByDescending(Width).ToImmutableArray())];
        Objection =
            Sites.FirstOrDefault(site => Narrow(site) > MostValues) is { IsDefault: false } tied
                ? $"a rate or an update ties {tied[0].Name} to {tied[1].Name}, and they have too many values together"
            : model.Transitions.FirstOrDefault(
                t => Names(t).Select(name => siteOf[name]).Distinct().Count() > MostTouched) is { } wide
                ? $"the transition {wide.Name} involves too many variables"
            : null;
    }

    /// <summary>The variables of each site, the widest first.</summary>
    public ImmutableArray<ImmutableArray<StateVariable>> Sites { get; }

    /// <summary>Why the chain does not fall into small sites, or null if it does.</summary>
    public string? Objection { get; }

    /// <summary>The conditions and numbers whose product is the guarded rate.</summary>
    public static IEnumerable<Expr> Factors(Transition transition) =>
        Factors(Alternatives.Positive(transition.Guard.AsCondition())).Concat(Factors(transition.Rate));

    /// <summary>The conditions and numbers whose product is a formula.</summary>
    public static IEnumerable<Expr> Factors(Expr e) => e switch
    {
        Operation { Operator: Operator.And or Operator.Multiply } product => product.Operands.SelectMany(Factors),
        Operation { Operator: Operator.Divide, Operands: [var a, var b] } => Factors(a).Append(1 / b),
        Operation { Operator: Operator.If, Operands: [var condition, var then, Constant { Value: 0 }] } =>
            Factors(condition).Concat(Factors(then)),
        _ => [e],
    };

    public static IEnumerable<KeyValuePair<string, Expr>> Updates(Transition transition) =>
        transition.Updates.OrderBy(update => update.Key, StringComparer.Ordinal);

    public static IEnumerable<string> Names(Transition transition) =>
        transition.GuardedRate.VariableNames().Concat(Updates(transition).Select(update => update.Key));

    private static double Width(StateVariable variable) => 1 + variable.Max - variable.Min;

    private static double Narrow(IEnumerable<StateVariable> site) =>
        site.Select(Width).OrderDescending().Skip(1).Aggregate(1.0, (a, b) => a * b);

    // Each joins the first one's site, as far as there is room.
    private void Join(IEnumerable<string> names, double room)
    {
        List<StateVariable>? first = null;
        foreach (var site in names.Select(name => siteOf[name]))
        {
            first ??= site;
            if (site == first || (double.IsFinite(room) && !Fit(first, site, room)))
                continue;
            first.AddRange(site);
            site.ForEach(variable => siteOf[variable.Name] = first);
        }
    }

    // Two short queues would fit, but solving them as one costs more than it gains.
    private static bool Fit(List<StateVariable> a, List<StateVariable> b, double room) =>
        Narrow(a.Concat(b)) <= room && Math.Min(a.Max(Width), b.Max(Width)) <= room / 2;
}
