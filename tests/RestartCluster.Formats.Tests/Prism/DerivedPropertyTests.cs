using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Results;
using RestartCluster.Formats.Tests.Trust;
using static RestartCluster.Formats.Tests.Automata.ModelTexts;
using static RestartCluster.Formats.Tests.Automata.PreparationTests;
using static RestartCluster.Formats.Tests.Prism.PrismPropertyTests;

namespace RestartCluster.Formats.Tests.Prism;

/// <summary>Thresholds, arithmetic, filters, and the values that are put together from several.</summary>
public class DerivedPropertyTests
{
    /// <summary>A queue of load 1/2 with chance 1/4, and else of load 1/4. It has no bound, so it cannot be listed.</summary>
    private const string Modes = """
        ctmc
        module mode m:[0..2]; [] m=0 -> 1:(m'=1) + 3:(m'=2); endmodule
        module queue q:int; [] true -> (q'=q+1); [] q>0 -> (m=1 ? 2 : 4):(q'=q-1); endmodule
        rewards m=0 & q>=12 : 1; endrewards
        rewards m=1 : 1; endrewards
        """;

    private const string Walk =
        "dtmc module m s:[0..4]; [] s>0 & s<4 -> 0.5:(s'=s-1) + 0.5:(s'=s+1); endmodule init s>0 & s<4 endinit";

    private const string Rare = "dtmc module m s:[0..2]; [] s=0 -> 1e-30:(s'=1) + 1:(s'=2); endmodule";

    [Theory]
    [InlineData(Stages, "R{\"steps\"}=? [ C ]", 15.5)]
    [InlineData(Stages, "R{\"level\"}=? [ C ]", double.PositiveInfinity)]
    [InlineData(Stages, "2 * T=? [ F false ] + 1", double.PositiveInfinity)]
    [InlineData(Stages, "R{\"level\"}=? [ F s=2 ] / T=? [ F s=2 ]", 1.0 / 3)]
    [InlineData(Stages, "s - min(T=? [ F s=2 ])", -1.5)]
    [InlineData(Coin, "R{\"steps\"}=? [ C ]", 6)]
    [InlineData(Switch, "LRA=? [ on ] + R=? [ LRA ]", 3.75)]
    [InlineData(Forks, "S=? [ s=1 ]", 0.125)]
    [InlineData(Forks, "R=? [ S ]", 3.375)]
    [InlineData(Forks, "filter(count, S>0.3 [ s=3 | s=1 ])", 5)]
    [InlineData(Rare, "100 - 100 * P=? [ F s=2 ]", 1e-28)]
    [InlineData(Walk, "filter(max, T=? [ F s=0 | s=4 ], \"init\")", 4)]
    [InlineData(Walk, "filter(avg, P=? [ F s=4 ], s>=2)", 0.75)]
    [InlineData(Walk, "filter(+, P=? [ F s=4 ])", 2.5)]
    [InlineData(Walk, "filter(first, P=? [ F s=4 ], s>0)", 0.25)]
    [InlineData(Walk, "P=? [ F s=4 {s>1}{min} ]", 0.5)]
    [InlineData(Walk, "P=? [ F s=4 ] - s/4 + 1", 1)]
    [InlineData(Walk, "P=? [ F \"deadlock\" ]", 1)]
    public void A_value_worked_out_by_hand_is_found(string model, string property, double value)
    {
        var result = Read(model, property).Run();
        Assert.True(result.Converged);
        Assert.Equal(value, result.Estimate.Value, double.IsFinite(value) ? 1e-9 * Math.Abs(value) : 0);
        Assert.InRange(value, result.Estimate.Low, result.Estimate.High);
    }

    [Theory]
    [InlineData(Coin, "P>=1 [ F s=2 ]", true)]
    [InlineData(Coin, "P>0.7 [ F<=2 s=1 ] & !(R{\"steps\"}>=7 [ C ])", true)]
    [InlineData(Coin, "R{\"level\"}<1e300 [ C ]", false)]
    [InlineData(Coin, "P>0.75 [ F<=2 s=1 ]", null)]
    [InlineData(Rare, "P>=1 [ F s=2 ]", false)]
    [InlineData(Rare, "P>0 [ F s=1 ]", true)]
    [InlineData(Walk, "P>0.3 [ F s=4 ]", false)]
    [InlineData(Walk, "filter(exists, P>0.7 [ F s=4 ], \"init\")", true)]
    public void A_threshold_is_decided_unless_the_value_is_on_it(string model, string property, bool? holds)
    {
        var answer = ResultJson.Read(ResultJson.Write(new(property, Read(model, property).Run())));
        Assert.Equal(new Verdict(holds), answer.Result.Verdict);
        Assert.Equal(holds is null, !answer.Result.Warnings.IsEmpty);
    }

    [Theory]
    [InlineData("P=? [ F s=4 ]", "it runs from 0.25 to 0.75")]
    [InlineData("P=? [ F false ] / P=? [ G false ]", "has no value")]
    public void An_answer_that_is_not_defined_is_refused(string property, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidExperimentException>(() => Read(Walk, property).Run()).Message);

    [Fact]
    public void Random_chains_agree_with_powers_of_their_matrices()
    {
        const int States = 6;
        var rows = Gen.Select(Gen.Int[0, States - 1], Gen.Int[0, States - 1], Gen.Int[1, 3], (a, b, p) => (A: a, B: b, P: p))
            .Array[States];
        foreach (var (moves, earns) in Gen.Select(rows, Gen.Int[-3, 3].Select(n => Math.Max(n, 0)).Array[States]).Samples(30))
        {
            string model = $"dtmc module m s:[0..{States - 1}];"
                + string.Concat(moves.Select((m, s) => $"[] s={s} -> {m.P}/4:(s'={m.A}) + 1-{m.P}/4:(s'={m.B});"))
                + $"endmodule init s<3 endinit rewards {string.Concat(earns.Select((r, s) => $"s={s}:{r};"))} endrewards";

            // Staying put half of the time takes out periods, and doubles the visits.
            var step = Matrix<double>.Build.Dense(States, States, (s, to) => (s == to ? 0.5 : 0)
                + (moves[s].A == to ? moves[s].P / 8.0 : 0) + (moves[s].B == to ? 0.5 - (moves[s].P / 8.0) : 0));
            var rewards = Vector<double>.Build.Dense(States, s => earns[s]);
            var total = rewards / 2;
            for (int doubling = 0; doubling < 20; doubling++)
                (total, step) = (total + (step * total), step * step);
            double[] longRun = [.. (step * rewards).Take(3)];

            Assert.Equal(longRun.Average(), Value("avg, R=? [ S ]"), 1e-7);
            Assert.Equal(longRun.Max() > 1e-9 ? double.PositiveInfinity : total.Take(3).Max(), Value("max, R=? [ C ]"), 1e-6);

            double Value(string filtered) => Read(model, $"filter({filtered}, \"init\")").Run().Estimate.Value;
        }
    }

    [Fact]
    public void The_long_run_of_a_large_chain_weighs_its_closed_sets() =>
        (Read(Modes, "1 - S=? [ q<2 ]") with { Request = new PlanRequest("crude").With(PathSettings.Audit, false) })
            .AssertGives((0.25 / 4) + (0.75 / 16), precision: 0.01);

    [Fact]
    public void A_rare_total_reward_of_a_large_chain_is_simulated()
    {
        // At an exponential time of rate 4, the queue is geometric, with the smaller root of 4z² - 9z + 1.
        Read(Modes, "R=? [ C ]").AssertGives(Math.Pow((9 - Math.Sqrt(65)) / 8, 12) / 4, precision: 0.01);
        Assert.True(Read(Modes, "R{2}=? [ C ]").Run().Estimate.IsInfinite);
    }

    [Fact]
    public void A_large_chain_that_comes_to_rest_has_the_long_run_of_its_last_state()
    {
        const string Model = """
            ctmc module m x:[0..999999]; over:bool;
            [] !over & x<999999 -> (x'=x+1); [] !over & x>0 -> 2:(x'=x-1); [] !over -> 0.5:(over'=true); endmodule
            rewards true : x; endrewards
            """;

        // At an exponential time of rate 1/2, the queue is geometric, with the smaller root of 2z² - 3.5z + 1.
        double z = (3.5 - Math.Sqrt(4.25)) / 4;
        Read(Model, "R=? [ S ]").Unlisted().AssertGives(z / (1 - z), precision: 0.01);
        Assert.True(Read(Model, "P>=1 [ F over ]").Run().Verdict!.Holds);
    }

    [Theory]
    [InlineData("[] x<999 -> (x'=x+1); [] x>0 -> 2:(x'=x-1)&(y'=min(y+1,999)); [] y>0 -> 3:(y'=y-1);", true)]
    [InlineData("[] x>0 & y<999 -> (x'=x-1)&(y'=y+1); [] y>0 & x<999 -> (x'=x+1)&(y'=y-1);", false)]
    public void Very_many_initial_states_need_a_proof_of_one_long_run(string commands, bool hasOne)
    {
        var source = Source($"ctmc module m x:[0..999]; y:[0..999]; {commands} endmodule init true endinit", "S=? [ y>2 ]");
        if (hasOne)
            Assert.True(source.Read().Measure.IsLongRun);
        else
            AssertRefused("--property", "so many initial states", source);
    }

    [Fact]
    public void A_clear_threshold_stops_early_and_one_at_the_value_is_seldom_decided()
    {
        var plan = new PlanRequest("crude").With(PathSettings.Paths, 8).With(PathSettings.Audit, false);
        Result Run(Experiment experiment, int seed) => (experiment with { Request = plan, Seed = (ulong)seed }).Run(0.06);

        var clear = Run(Read(Coin, "P<0.4 [ F<=3 s=2 ]"), 1);
        Assert.True(clear is { Verdict.Holds: false, Converged: true, Replications: <= 64, Estimate.Low: > 0.4 });
        Assert.True(Run(Read(Rare, "P<0.01 [ F s=1 ]"), 1) is { Verdict.Holds: true, Converged: true, Hits: 0 });

        // The property holds by a hair, so "false" is wrong. Every run looks at its interval several times.
        var close = Read(Coin, "P<0.250001 [ F=2 s=1 ]");
        Assert.InRange(Enumerable.Range(1, 100).Count(seed => Run(close, seed).Verdict!.Holds == false), 0, 6);
    }

    [Fact]
    public void A_run_goes_on_from_any_checkpoint_to_the_same_digits()
    {
        var plan = new PlanRequest("crude").With(PathSettings.Paths, 512).With(PathSettings.Audit, false);
        var experiment = Read(Coin, "P=? [ F<=2 s=1 ] - P=? [ X s=1 ]") with { Request = plan, Stop = new(0.03) };
        var (runner, estimator) = (experiment.CreateRunner(), new Estimator(experiment));
        for (int count = 1; estimator.TryNext(out var next); count++)
        {
            estimator.Absorb(next.Id, runner.RunAll(next, TestContext.Current.CancellationToken));
            estimator = count % 23 == 0 ? new(experiment, estimator.Checkpoint) : estimator;
        }

        Assert.InRange(estimator.Checkpoint!.Round, 2, 9);
        Assert.Equal(experiment.AssertGives(0.25).Estimate, estimator.Result().Estimate);
    }

    [Fact]
    public void A_property_that_cannot_be_read_spares_the_others()
    {
        const string File = """
            "first": P=? [ X s=1 ]
            <<1>> P=? [ F s=1 ]
            "open": P=? [ F s=1
            P=? [ F P>0 [ X s=1 ] ]
            "first" *
              4
            """;
        var (parts, errors) = Source(Coin, null, File).OpenAll();
        Assert.Equal([(0, 0.5), (4, 2)],
            parts.Select(part => (part.Place, Math.Round(part.Located.Experiment.Run().Estimate.Value, 9))));
        Assert.Equal([2, 3, 4], errors.Select(error => error.At.Line));
    }

    [Fact]
    public void An_experiments_own_measure_is_asked_in_every_initial_state()
    {
        var source = ExperimentSource.Of("model: walk.txt\nmeasure: {type: mean-time, event: s == 0 || s == 4}");
        source = source with { Files = source.Files.Add("walk.txt", Walk) };
        Assert.Contains("from 3 to 4", Assert.Throws<InvalidExperimentException>(() => source.Read().Run()).Message);
    }
}
