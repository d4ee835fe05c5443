using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Markov;

/// <summary>
/// A Markov chain as integer variables and guarded transitions. A state without an enabled transition is absorbing.
/// The kernel holds variables as 32-bit floats, so they must stay within ±<see cref="LargestValue"/>.
/// </summary>
internal sealed record MarkovModel(ImmutableArray<StateVariable> Variables, ImmutableArray<Transition> Transitions)
    : CompiledModel(Variables)
{
    public const int LargestValue = 1 << 24;

    // Every pilot needs the same step, which takes long to build for a large model.
    private static readonly ConditionalWeakTable<MarkovModel, ConcurrentDictionary<(string, bool), Dynamics>> Built = [];

    /// <summary>
    /// In discrete time each step takes one unit, and the rates of a state are in proportion to its probabilities.
    /// </summary>
    public bool IsDiscreteTime { get; init; }

    /// <summary>Whether it is known that no state is absorbing, which spares each step the test.</summary>
    public bool NeverStops { get; init; }

    public ImmutableArray<ArrivalStream> Arrivals { get; init; } = [];

    public override IEnumerable<string> ArrivalPlaces => Arrivals.Select(stream => stream.Place).Distinct();

    /// <summary>How many times faster the fastest transition is than the slowest, by <see cref="UsualRates"/>.</summary>
    public double RateSpread => UsualRates() is { Length: > 0 } rates ? rates.Max() / rates.Min() : 1;

    /// <summary>
    /// The size of each transition's rate, guard aside, in the initial state or with every variable just off its least.
    /// </summary>
    public double[] UsualRates()
    {
        var variables = Variables.ToDictionary(variable => variable.Name);
        Func<string, double>[] states =
            [name => variables[name].Initial, name => Math.Min(variables[name].Min + 1, variables[name].Max)];
        return [.. Transitions.Select(
            t => states.Select(t.Rate.Evaluate).Where(rate => rate > 0 && double.IsFinite(rate)).DefaultIfEmpty(1).Min())];
    }

    /// <summary>The rate of the arrivals at a place that find a condition holding.</summary>
    public Expr ArrivalRate(string place, Expr finding) =>
        Expr.Sum(Arrivals.Where(stream => stream.Place == place).Select(s => Expr.If(finding.Substitute(s.Seen), s.Rate, 0)));

    /// <summary>Holds unless the state is absorbing.</summary>
    public Expr CanMove => Expr.Any(Transitions.Select(t =>
        t.Guard & (t.Rate > 0) & Expr.Any(t.Updates.Select(u => !new Variable(u.Key).Is(u.Value)))));

    public MarkovModel StartedIn(double[] state) =>
        this with { Variables = [.. Variables.Zip(state, (variable, value) => variable with { Initial = value })] };

    public override bool Regenerates(IReadOnlyList<double> state) => true;

    public override Dynamics CreateDynamics(Observation observation, ImmutableArray<double> start) =>
        Built.GetOrCreateValue(this).GetOrAdd(
            (string.Join(' ', start), observation.DrawsTimes),
            _ => ThinnedDynamics.OrElse(new MarkovDynamics(this, start), this, observation.DrawsTimes));
}

/// <param name="Name">What a user calls it, as in <c>q1.service</c>. Several transitions may share a name.</param>
/// <param name="Updates">The new value of each variable that changes, in terms of the old state.</param>
internal sealed record Transition(string Name, Expr Guard, Expr Rate, ImmutableDictionary<string, Expr> Updates)
{
    /// <summary>Whether it differs from a common transition only in what it keeps for a measure.</summary>
    public bool IsBookkeeping { get; init; }

    /// <summary>The rate, or zero where the guard fails.</summary>
    public Expr GuardedRate => Expr.If(Guard, Rate, 0);
}

/// <param name="Seen">The variables that an arriving customer sees changed: it has left its last node and not yet joined.</param>
internal sealed record ArrivalStream(string Place, Expr Rate, ImmutableDictionary<string, Expr> Seen);
