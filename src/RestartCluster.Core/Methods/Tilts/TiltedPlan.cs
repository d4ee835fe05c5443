using RestartCluster.Core.Expressions;
using RestartCluster.Core.Importance;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods.Thresholds;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Solving;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Methods.Tilts;

/// <summary>A plan that draws its steps from a tilt or, unless it <see cref="Plan.ChangesRates"/>, splits as if it did.</summary>
internal abstract record TiltedPlan(PathCut Cut, ChangeOfMeasure Tilt) : Plan(Cut)
{
    public static readonly Setting<double?> BasePathsSetting =
        new("base-paths", n => n is > 0 and <= 1000 ? null : "base-paths must be above 0 and at most 1000");

    /// <summary>The ordinary paths that measure the length of a cycle, for each tilted path.</summary>
    public double? BasePaths { get; init; }

    protected override ImportanceFunction? Tabulated => Tilt.LogValue;

    public override Plan WithValues(ValueTable values) =>
        this with { Tilt = Tilt with { LogValue = Tilt.LogValue! with { Values = values } } };

    public static string? Objection(CompiledModel model, Measure measure, PathCut cut) =>
        model is not MarkovModel
            ? "it changes the rates of a Markov chain, and this model's laws are not all exponential, Erlang or hyperexponential"
        : !measure.Others.IsEmpty ? "its tilt serves one event, and this measure has several"
        : !measure.MayBeTilted ? "this measure depends on a fixed time, which a tilt does not aim for"
        : cut.WarmUp is not null ? "it needs cycles, and no state of this model recurs often enough"
        : null;

    /// <param name="ofLevels">The method's further settings that a tilt leaves no room for.</param>
    public static void Validate(PlanRequest request, Model model, params Setting[] ofLevels)
    {
        Setting[] levels = [ImportanceFunction.Importance, SplittingLevels.ThresholdsSetting, SplittingLevels.RetrialsSetting];
        InvalidExperimentException.Require(
            !ChangeOfMeasure.IsAskedBy(request) || !levels.Concat(ofLevels).Any(request.Has),
            "method",
            "give either a tilt or levels of importance, not both");
        ChangeOfMeasure.Validate(request, model);
    }

    public override TrialProgram Compile(CompiledModel model, Measure measure, bool isStage)
    {
        var (tilt, logValue) = Tilt.Resolve((MarkovModel)model, measure, Cut);
        var dynamics = new MarkovDynamics((MarkovModel)model, Cut.Start(model), tilt with { Splits = !ChangesRates });
        return new(
            dynamics, isLow => Rules(measure, dynamics, isLow, isStage), Branching(dynamics, 0, isStage), 0,
            ChangesRates ? logValue : null);
    }

    public override Expr? LogTrials(CompiledModel model, Measure measure)
    {
        if (Tilt.LogValue?.Resolve() is not { } logValue)
            return null;

        // A step that ends the path in the event is tilted by its reward of 1, and not by the V of where it leads.
        var atOnce = logValue.Substitute(new Dictionary<string, Expr> { [PathClock.Time.Name] = 0 });
        bool endsInEvent = measure.Timeless is Reach or { Form: AnswerForm.Reciprocal };
        return logValue - Expr.If(endsInEvent ? measure.Event : Expr.False, atOnce, 0)
            - Dynamics(model, measure).AtStart(logValue);
    }

    // A tilted path says little about how long an ordinary one is, so those are run as well.
    public override Replication Replication()
    {
        var (tilted, untilted) = (base.Replication(), new Plan(Cut) { EventBudget = EventBudget }.Replication());
        return BasePaths is not { } perPath ? tilted : async (rounds, paths, countsLevels, mostEvents) =>
        {
            var main = tilted(rounds, paths, countsLevels, mostEvents);
            long basePaths = (long)Math.Ceiling(perPath * paths);
            var (plain, tally) = (await untilted(rounds, basePaths, countsLevels: false, mostEvents), await main);
            return tally with
            {
                Base = plain.Base * paths / basePaths,
                Events = tally.Events + plain.Events,
                Turns = tally.Turns + plain.Turns,
                Overrun = tally.Overrun || plain.Overrun,
            };
        };
    }

    protected override PlanRequest Write(PlanRequest request) => Tilt.Write(request).With(BasePathsSetting, BasePaths);
}
