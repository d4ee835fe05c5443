using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Markov;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Components;

/// <summary>Groups of alike components that fail and are repaired. A group's name stands for its failed components.</summary>
/// <param name="Repairers">
/// Null gives each component its own. Earlier groups pre-empt later ones, whose repairs resume; within a group the first to
/// fail is served first.
/// </param>
internal sealed record ComponentSystem(ImmutableArray<ComponentGroup> Groups, int? Repairers = null) : Model
{
    public int Crew => Repairers ?? int.MaxValue;

    /// <summary>With nothing but fixed times the components stay in step for ever, and the start does matter.</summary>
    public bool ForgetsAges => !Groups.All(group => group is { Failure: Deterministic, Repair: Deterministic });

    /// <summary>The groups that are repaired.</summary>
    public IEnumerable<ComponentGroup> Repaired => Groups.Where(group => group.Repair is not null);

    public bool RepairsAll => Groups.All(group => group.Repair is not null);

    private bool HasMeasuredRepairs => Repaired.Any(group => group.Repair!.HasAtoms);

    public override void Validate()
    {
        Require(Groups.Length > 0, "model/groups", "a system needs at least one group of components");
        Require(!(Repairers < 1), "model/repairers", $"there must be at least one repairer, but there are {Repairers}");
        foreach (var group in Groups)
        {
            Require(Groups.Count(other => other.Name == group.Name) == 1, group.Place, $"two groups are called '{group.Name}'");
            group.Validate();

            // Clocks are drawn again given their ages, which is right only if no measured time ends together with another time.
            // Lives with a density see to that, since every repair then begins at an instant of its own.
            Require(
                !group.Failure.HasAtoms, $"{group.Place}/failure",
                "a life cannot be empirical, since rare failures are forced by their density; fit a law such as weibull to it");
            Require(
                group.Failure is not Deterministic || !HasMeasuredRepairs, $"{group.Place}/failure",
                "a life cannot be deterministic where a repair is empirical; give it a narrow uniform law");
        }

        if (!ComponentChain.Exists(this))
            Race.RequireRoom(ComponentSimulator.BanksOf(this), "model/groups");
    }

    public override CompiledModel Compile()
    {
        if (ComponentChain.Exists(this))
            return ComponentChain.Of(this) with { Stations = RepairsAll ? AsStations() : null };

        // Once every component is up, only their ages can tell of the past.
        var regenerates = Expr.All(Groups.Select(group => group.Failure.IsMemoryless ? group.Failed.Is(0) : Expr.False));
        return new GeneralModel(
            [.. Groups.Select(group => group.Variable)],
            regenerates,
            seen => ForcedFailures.For(this, seen) ?? (() => new ComponentSimulator(this, seen.IsLongRun)))
        {
            // Particles tilt the density of each time.
            Stations = HasMeasuredRepairs || !RepairsAll ? null : AsStations(),
        };
    }

    // Long repairs fill slowly. Lives that age take a while as well, unless they start at typical ages, as in the long run.
    public override double? SettlingTime(Observation observation) => !RepairsAll ? null : Groups.Max(group =>
        (5 * group.Repair!.Mean * (1 + Math.Min(group.Repair.Variability, 25)))
        + (observation.IsLongRun || group.Failure.IsMemoryless ? 0 : 3 * group.Failure.Mean));

    public override (Model? Others, ImmutableDictionary<string, Expr> Values) Settled() => (
        RepairsAll ? this : Repaired.Any() ? this with { Groups = [.. Repaired] } : null,
        Groups.Where(group => group.Repair is null).ToImmutableDictionary(group => group.Name, Expr (group) => group.Count));

    /// <summary>Each group's failures, weighed by how unlikely the rest of the way to the event is.</summary>
    public override IEnumerable<Expr> SuggestImportance(Expr @event) =>
        LogProbability.Of(@event, unit: 1,
            form => LogProbability.Linear(form, LogProbability.UnitCost(form, name => Cost(name, form)))) is { } e
            ? [e]
            : [];

    public override IEnumerable<string> Warnings(Observation observation, Expr? importance) =>
        ComponentWarnings.Of(this, observation, importance);

    private Stations AsStations() => new(
        [
            .. Groups.Select((group, i) => new Station(group.Name, group.Repair!, [(Groups.Length + i, 1)])
            {
                IsPooled = Crew < Groups.Sum(any => (long)any.Count),
            }),
            .. Groups.Select(
                (group, i) => new Station(null, group.Failure, [(i, 1)]) { Initial = group.Count, StartsAged = ForgetsAges }),
        ],
        Crew);

    // The mean of -ln(failures / repairs) over the failures that the form asks of this group.
    private double Cost(string name, LinearForm form)
    {
        const double LeastCost = 0.1;
        if (Groups.FirstOrDefault(group => group.Name == name) is not { Repair: not null } group)
            return 1;
        return Math.Max(LeastCost, Enumerable.Range(0, group.FailuresFor(form))
            .Average(failed => Ieee.Log(Math.Min(failed + 1, Crew) / ((group.Count - failed) * group.Strain))));
    }
}

/// <param name="Repair">Null if its components are never repaired. They then take no repairer.</param>
internal sealed record ComponentGroup(string Name, int Count, Law Failure, Law? Repair)
{
    public string Place => $"model/groups/{Name}";

    public Variable Failed => new(Name);

    public StateVariable Variable => new(Name, 0, Max: Count);

    /// <summary>The mean repair over the mean life.</summary>
    public double Strain => Repair?.Mean / Failure.Mean ?? double.PositiveInfinity;

    /// <summary>With every component up.</summary>
    public double FailureRate => Count / Failure.Mean;

    /// <summary>The failures with which this group alone would raise the form to zero; none if it does not raise it.</summary>
    public int FailuresFor(LinearForm form) => form.Weights.GetValueOrDefault(Name) is > 0 and var weight
        ? (int)Math.Clamp(Math.Ceiling(-form.Offset / weight), 1, Count)
        : 0;

    public void Validate()
    {
        const int Most = MarkovModel.LargestValue;
        Require(Count is >= 1 and <= Most, $"{Place}/count", $"the count must be from 1 to {Most}, but is {Count}");
        Failure.Validate($"{Place}/failure");
        Repair?.Validate($"{Place}/repair");
    }
}
