using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Plans;

/// <summary>A function that grows towards the event: a formula, or else ln V from the table of a listing.</summary>
internal sealed record ImportanceFunction(Expr? Formula, Listing? Listing = null)
{
    /// <summary>What a request calls a table, under <see cref="Importance"/> and under <see cref="Tilt"/>.</summary>
    public const string Exact = "exact", ZeroVariance = "zero-variance";

    public static readonly Setting<Expr?> Importance = new("importance"), Tilt = new("tilt");

    public static readonly Setting<ImmutableSortedDictionary<string, ImmutableArray<double>>?> Box = new("box");

    public static readonly Setting<int?> Listed = new(
        "listed", n => n is > 0 and <= ValueTable.MostStates ? null : $"from 1 to {ValueTable.MostStates} states can be listed");

    /// <summary>The table of the listing. A function that was read from a request has none yet.</summary>
    public ValueTable? Values { get; init; }

    public static implicit operator ImportanceFunction(Expr formula) => new(formula, null);

    /// <summary>Null if the request leaves it open, or names a way to find it.</summary>
    public static ImportanceFunction? Read(PlanRequest request, Setting<Expr?> setting) =>
        request.Get(setting) is { } formula ? formula
        : request.Word(setting) is Exact or ZeroVariance ? new(null, new(request.Get(Box), request.Get(Listed)))
        : (ImportanceFunction?)null;

    public static void Validate(PlanRequest request, Model model, Measure measure)
    {
        foreach (var setting in new[] { Importance, Tilt }.Where(setting => request.Get(setting) is not null))
        {
            var (formula, time, place) = (request.Get(setting)!, PathClock.Time.Name, setting.Place);
            bool lacksClock = measure.Horizon is null && formula.VariableNames().Contains(time);
            Require(!lacksClock, place, $"'{time}' needs a measure with a time bound");
            model.RequireVariables(formula.Substitute(measure.Clocks.ToDictionary(clock => clock.Name, Expr (_) => 0)), place);
            Require(
                !formula.IsCondition, place, $"'{formula}' is a condition, but a number is needed that grows towards the event");
        }

        const string Owners = $"'importance: {Exact}' or 'tilt: {ZeroVariance}'";
        bool isListed = (Read(request, Importance)?.Listing ?? Read(request, Tilt)?.Listing) is not null;
        Require(isListed || !request.Has(Box), Box.Place, $"a box belongs to {Owners}");
        Require(isListed || !request.Has(Listed), Listed.Place, $"'listed' belongs to {Owners}");
        Require(
            !isListed || (model.Compile() is MarkovModel && measure.Timeless is not null),
            Importance.Place,
            "an exact importance needs a Markov model, whose laws are all exponential, Erlang or hyperexponential");
        foreach (var (name, side) in request.Get(Box) ?? Enumerable.Empty<KeyValuePair<string, ImmutableArray<double>>>())
        {
            RequireKnown(name, model.Compile().Variables.Select(v => v.Name), $"{Box.Place}/{name}", "variable");
            bool isRange = side is [var low, var high] && low <= high && side.All(double.IsInteger);
            Require(isRange, $"{Box.Place}/{name}", "give the least and the most whole value, as in [0, 50]");
        }
    }

    public PlanRequest Write(PlanRequest request, Setting<Expr?> setting) => Listing is null
        ? request.With(setting, Formula)
        : request.Set(setting, setting == Tilt ? ZeroVariance : Exact).With(Box, Listing.Box).With(Listed, Listing.Listed);

    /// <summary>The function as the kernel computes it.</summary>
    public Expr Resolve() => Formula?.WithoutOverflow() ?? Values!.Formula(Listing!);
}
