using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Plans;
using static RestartCluster.Core.Validation.InvalidExperimentException;
using ByName = System.Collections.Immutable.ImmutableSortedDictionary<string, RestartCluster.Core.Expressions.Expr>;

namespace RestartCluster.Core.Importance;

/// <summary>A tilt as a plan holds it.</summary>
/// <param name="LogValue">ln V, the log of what a state is expected to contribute. A rate takes V(to) / V(from).</param>
/// <param name="Rates">Tilted rates, by the name of the transitions.</param>
/// <param name="Factors">Factors on the model's rates, by the name of the transitions.</param>
internal sealed record ChangeOfMeasure(ImportanceFunction? LogValue, ByName? Rates = null, ByName? Factors = null)
{
    public static readonly Setting<ByName?> RatesSetting = new("rates"), FactorsSetting = new("factors");

    public static readonly ImmutableArray<Setting> Settings = [ImportanceFunction.Tilt, RatesSetting, FactorsSetting];

    public static bool IsAskedBy(PlanRequest request) => Settings.Any(request.Has);

    /// <summary>Null if the request has none, or names a way to find it.</summary>
    public static ChangeOfMeasure? Read(PlanRequest request) =>
        ImportanceFunction.Read(request, ImportanceFunction.Tilt) is { } logValue ? new(logValue)
        : request.Has(ImportanceFunction.Tilt) || !IsAskedBy(request) ? null
        : new(null, request.Get(RatesSetting), request.Get(FactorsSetting));

    public static void Validate(PlanRequest request, Model model)
    {
        foreach (var setting in new[] { RatesSetting, FactorsSetting }.Where(request.Has))
        {
            Require(!request.Has(ImportanceFunction.Tilt), setting.Place, $"give either 'tilt' or '{setting.Key}', not both");
            string[] known = [.. ((MarkovModel)model.Compile()).Transitions.Select(t => t.Name).Distinct()];
            foreach (var (name, value) in request.Get(setting)!)
            {
                string place = $"{setting.Place}/{name}";
                RequireKnown(name, known, place, "transition");
                model.RequireVariables(value, place);
                Require(value is not Constant { Value: <= 0 }, place, "it must be above zero, or some paths would never be seen");
            }
        }
    }

    public PlanRequest Write(PlanRequest request) =>
        LogValue?.Write(request, ImportanceFunction.Tilt) ?? request.With(RatesSetting, Rates).With(FactorsSetting, Factors);

    /// <summary>The tilt as the model's step takes it, and ln V if there is one.</summary>
    public (Tilt Tilt, Expr? LogValue) Resolve(MarkovModel model, Measure measure, PathCut cut) =>
        LogValue?.Resolve() is { } logValue
            ? (Towards(logValue, model, measure, cut), logValue)
            : (Named(model, measure), null);

    // The zero-variance tilt of the 2006 paper, with an approximate V: a step counts for its reward and the V that follows it.
    private static Tilt Towards(Expr logValue, MarkovModel model, Measure measure, PathCut cut)
    {
        var plain = new MarkovDynamics(model, cut.Start(model));
        var atOnce = logValue.Substitute(new Dictionary<string, Expr> { [PathClock.Time.Name] = 0 });

        // V falls with time at a rate by which each state is left sooner.
        var discount = -logValue.Change(new Dictionary<string, Expr> { [PathClock.Time.Name] = PathClock.Time.Value + 1 });
        return new(Factor, (total, _) => discount is Constant { Value: 0 } ? total : total + Expr.Max(discount, 0));

        // Without a balance equation nothing says which steps are worthless, so all stay possible.
        Expr Factor(Transition transition, Expr logShare)
        {
            var onward = Tilt.Exp(logValue.Change(transition.Updates) + logShare);
            if (measure.Timeless?.Rules(plain.Given(transition), cut, Expr.True) is not { } rules)
                return onward;

            var reward = rules.RewardsFollowStep ? Expr.Of(Operator.Abs, rules.Rewards[0]) * Tilt.Exp(-atOnce + logShare) : 0;
            return Expr.If(rules.Ends, 0, onward) + reward;
        }
    }

    private Tilt Named(MarkovModel model, Measure measure)
    {
        var namesakes = model.Transitions.ToLookup(transition => transition.Name);
        return new(Shifted, (total, tilted) => measure.Horizon is null ? total : tilted)
        {
            Until = measure.IsLongRun ? measure.Event : null,
        };

        Expr Shifted(Transition t, Expr logShare) => logShare is Constant ? Factor(t) : Tilt.Exp(Expr.Log(Factor(t)) + logShare);

        Expr Factor(Transition t) => Rates?.GetValueOrDefault(t.Name) is { } rate
            ? rate / Expr.Max(Expr.Sum(namesakes[t.Name].Select(namesake => namesake.GuardedRate)), 1e-30)
            : Factors?.GetValueOrDefault(t.Name) ?? 1;
    }
}
