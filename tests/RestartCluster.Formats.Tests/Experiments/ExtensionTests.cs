using RestartCluster.Core.Estimation;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Importance;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods;
using RestartCluster.Core.Methods.Restart;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Tests.Experiments;

/// <summary>A model, a measure, a method and an importance source from outside, each one class and one registration.</summary>
public class ExtensionTests
{
    private static readonly SectionTypes Extended = new(
        ModelReader.Types.Add(new("walk", model => new Walk(model.Section("type", "up").Required("up").Number()))),
        MeasureReader.Types.Add(new("excursion", m => new Excursion(m.Section("type", "event").Required("event").Expression()))),
        Catalog.Standard with
        {
            Methods = Catalog.Standard.Methods.Add(new EveryStepMethod()),
            Sources = Catalog.Standard.Sources.Add(new(ImportanceFunction.Importance, "height", () => new HeightImportance())),
        });

    // The gambler's ruin at odds of 1 to 2.
    [Theory]
    [InlineData("{type: every-step, importance: x, copies: 2}", "every-step")]
    [InlineData("{type: every-step, importance: height}", "every-step")]
    [InlineData("{type: restart, importance: height}", "restart")]
    public void New_parts_work_with_each_other_and_with_the_old(string method, string name)
    {
        var experiment = Read(method);

        var result = DirectDriver.Run(experiment, token: TestContext.Current.CancellationToken);

        Assert.Equal((true, name), (result.Converged, result.Method));
        Assert.Equal(1, result.Estimate.Value * (Math.Pow(2, 20) - 1), 0.04);
        Assert.Equal(name, experiment.Catalog.PlanOf(result.Plan!)!.Method);
    }

    [Fact]
    public void A_new_setting_is_checked_like_the_rest()
    {
        Assert.Contains("at least 1", Assert.Throws<InputException>(() => Read("{copies: 0}")).Message);
        Assert.Contains("belongs to every-step", Assert.Throws<InputException>(() => Read("{type: crude, copies: 2}")).Message);
    }

    private static Experiment Read(string method) => new ExperimentReader(
        ExperimentSource.Of($$"""
            model: {type: walk, up: 0.5}
            measure: {type: excursion, event: x >= 20}
            method: {{method}}
            stop: {precision: 2%}
            """),
        Extended).Read().Experiment;

    private sealed record Walk(double Up) : Model
    {
        public static readonly Variable X = new("x");

        public override void Validate() => InvalidExperimentException.RequirePositive(Up, "model/up", "the rate");

        public override CompiledModel Compile() =>
            new MarkovModel([new(X.Name, 1)], [Step("up", Expr.True, Up, X + 1), Step("down", X > 0, 1, X - 1)]);

        private static Transition Step(string name, Expr guard, double rate, Expr next) =>
            new(name, guard, rate, ImmutableDictionary<string, Expr>.Empty.Add(X.Name, next));
    }

    /// <summary>The chance of the event before the walk is at zero.</summary>
    private sealed record Excursion(Expr Event) : Measure(Event)
    {
        public override PathRules Rules(Dynamics dynamics, PathCut cut, Expr isLow) =>
            new([dynamics.Next(Event).AsNumber()], dynamics.Next(Event | Walk.X.Is(0))) { RewardsFollowStep = true };
    }

    private sealed class HeightImportance : IImportanceSource
    {
        public Task Suggest(IImportanceSearch search) => search.Try(new("the height", (Expr)Walk.X));
    }

    /// <summary>Every rise makes so many trials of one, and every fall spares one in so many.</summary>
    private sealed class EveryStepMethod : Method
    {
        private static readonly Setting<double?> Copies = new("copies", n => n >= 1 ? null : "copies must be at least 1");

        public override string Name => "every-step";

        public override ImmutableArray<Setting> Settings => [Copies];

        public override ImmutableArray<Setting> Borrows(PlanRequest request) => [ImportanceFunction.Importance];

        public override Plan? Read(PlanRequest request) =>
            (request.Get(ImportanceFunction.Importance), request.Get(Copies)) is ({ } importance, { } copies)
                ? new EveryStepPlan(request.Cut(), copies) { Importance = importance }
                : null;

        public override async Task<Candidate?> Try(PilotContext pilots, Suggestion suggestion) => new(
            Name,
            await PilotRun.Compare(
                pilots, new EveryStepPlan(pilots.Cut, pilots.Given.Get(Copies) ?? 2) { Importance = suggestion.Importance }));

        private sealed record EveryStepPlan(PathCut Cut, double Ratio) : Plan(Cut)
        {
            public override string Method => "every-step";

            public override TrialProgram Compile(CompiledModel model, Measure measure, bool isStage)
            {
                var tilt = new Tilt(
                    (t, shift) => Tilt.Exp((Math.Log(Ratio) * Importance!.Formula!.Change(t.Updates)) + shift),
                    (rate, _) => rate);
                var dynamics = new MarkovDynamics((MarkovModel)model, Cut.Start(model), tilt with { Splits = true });
                return new(dynamics, isLow => measure.Rules(dynamics, Cut, isLow), new RatioBranching(dynamics.Offspring), 0);
            }

            protected override PlanRequest Write(PlanRequest request) => request.With(Copies, Ratio);
        }
    }
}
