using MathNet.Numerics.Distributions;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Particles;
using RestartCluster.Core.Particles.Clocks;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Tests.Automata;

namespace RestartCluster.Formats.Tests.Trust;

/// <summary>Particles against closed forms, and against the exact solutions of small chains that have none.</summary>
public class ParticleTests
{
    private const string Particles = "particles";

    // The loads are 1/2, 2/5, 1/4 and 1/3.
    private const string Mesh = """
        model:
          type: network
          nodes:
            a: {arrivals: {rate: 1}, service: {rate: 4}, route: {b: 0.5, c: 0.5}}
            b: {service: {rate: 2.5}, route: {d: 1}}
            c: {service: {rate: 4}, route: {d: 1}}
            d: {service: {rate: 6}, route: {a: 0.5}}

        """;

    private const string Buffers = """
        model:
          type: network
          nodes:
            a: {arrivals: {law: erlang, phases: 2, rate: 1}, service: {rate: 2}, capacity: 9, route: {b: 0.7, c: 0.3}}
            b: {service: {law: erlang, phases: 2, rate: 2}, capacity: 7, route: {c: 1}}
            c: {service: {rate: 1.5}, servers: 2, capacity: 10, route: {a: 0.1}}

        """;

    private const string Line = "ctmc module m a:[0..25]; b:[0..25]; [] a<25 -> 1:(a'=a+1); "
        + "[] a>0 & b<25 -> 2:(a'=a-1)&(b'=b+1); [] b>0 -> 3:(b'=b-1); endmodule rewards b>12:b; endrewards";

    // Its repairs tie too many values together for sites, so it runs as clocks.
    private const string Crew = """
        model:
          type: components
          repairers: 1
          groups:
            a: {count: 2, failure: {mean: 900}, repair: {law: erlang, phases: 3, mean: 2}}
            b: {count: 1, failure: {law: erlang, phases: 2, mean: 400}, repair: {law: erlang, phases: 3, mean: 3}}
            c: {count: 3, failure: {mean: 700}, repair: {law: erlang, phases: 2, mean: 2.5}}
            d: {count: 3, failure: {mean: 2000}, repair: {mean: 2}}
            e: {count: 3, failure: {mean: 3000}, repair: {mean: 2}}

        """;

    private static readonly double[] Loads = [0.5, 0.4, 0.25, 1 / 3.0];

    [Fact]
    public void A_mesh_is_left_to_particles_and_each_alternative_gets_its_share()
    {
        var result = Runs.Yaml(Mesh + "measure: {type: steady-state, event: a >= 32 || b >= 24}")
            .AssertGives(Math.Pow(0.5, 32) + Math.Pow(0.4, 24), 0.02);

        Assert.Equal(Particles, result.Method);
        Assert.Equal(1 / (1 + (Math.Pow(0.4, 24) / Math.Pow(0.5, 32))), result.Alternatives[0].Share, 0.03);
    }

    [Fact]
    public void Queues_may_be_long_at_once() => Runs.Yaml(Mesh + "measure: {type: steady-state, event: b >= 10 && c >= 8}")
        .AssertGives(Math.Pow(0.4, 10) * Math.Pow(0.25, 8));

    [Fact]
    public void A_total_may_be_large()
    {
        // The tail of a sum of geometric numbers, by partial fractions.
        double truth = Loads.Sum(own => Loads.Where(other => other != own)
            .Aggregate(Math.Pow(own, 30), (product, other) => product * own * (1 - other) / (own - other)));
        Runs.Yaml(Mesh + "measure: {type: steady-state, event: a + b + c + d >= 30}").AssertGives(truth);
    }

    [Fact]
    public void A_slow_queue_is_not_paid_for_in_the_events_of_fast_ones()
    {
        var result = Runs.Yaml("""
            model:
              type: network
              nodes:
                slow: {arrivals: {rate: 0.001}, service: {rate: 0.002}, route: {fast: 1}}
                fast: {arrivals: {rate: 99.999}, service: {rate: 400}}
            measure: {type: steady-state, event: slow + fast >= 30}
            """).By(Particles).AssertGives(1.5 * Math.Pow(0.5, 30));

        // One path of the slow queue to the event lasts for 6e6 events of the fast one.
        Assert.InRange(result.Events - result.PilotEvents, 1, 1e8);
    }

    // By Burke's theorem the last queue is fed as if it stood alone. The usual way needs every queue before it to run fast, and
    // the
    // way through the rare mode needs none to.
    [Fact]
    [Trait("Category", "Slow")]
    public void A_rare_mode_hides_no_other_way_and_is_hidden_by_none()
    {
        const string Long = "S=? [ last>=30 ]";
        string last = "last:[0..90]; slow:bool; [] last>0 -> (slow ? 0.8 : 2):(last'=last-1); "
            + "[] !slow -> 2e-10:(slow'=true); [] slow -> 0.05:(slow'=false);";
        string line = "[] true -> 1:(q0'=q0+1); [] q5>0 -> 2.5:(q5'=q5-1)&(last'=min(last+1,90));"
            + string.Concat(Enumerable.Range(0, 5).Select(i => $"[] q{i}>0 -> 2.5:(q{i}'=q{i}-1)&(q{i + 1}'=q{i + 1}+1);"));
        string queues = string.Concat(Enumerable.Range(0, 6).Select(i => $"q{i}:int;"));
        var alone = ModelTexts.Read($"ctmc module m {last} [] true -> 1:(last'=min(last+1,90)); endmodule", Long);

        ModelTexts.Read($"ctmc module m {queues} {last} {line} endmodule", Long).By(Particles)
            .AssertGives(alone.By("exact").Run().Estimate.Value, 0.025);
    }

    [Fact]
    public void A_first_passage_may_come_by_a_rare_mode() => AssertAgreesWithExact(ModelTexts.Read(
        "ctmc module m a:[0..30]; b:[0..34]; slow:bool; [] a<30 -> 1:(a'=a+1); [] a>0 -> 4:(a'=a-1)&(b'=min(b+1,34)); "
        + "[] b>0 -> (slow ? 0.5 : 2.5):(b'=b-1); [] !slow -> 5e-8:(slow'=true); [] slow -> 0.03:(slow'=false); endmodule",
        "P=? [ F<=60 b>=22 ]"));

    // During a long job the queue outgrows the states that are listed at first.
    [Fact]
    public void A_path_may_go_far_beyond_the_event() => AssertAgreesWithExact(Runs.Yaml("""
        model:
          type: network
          nodes:
            q:
              arrivals: {rate: 1}
              service: {law: hyperexponential, weights: [0.999999999, 1e-9], rates: [3, 0.01]}
              capacity: 3000
        measure: {type: steady-state, event: q >= 25}
        """));

    [Theory]
    [InlineData("steady-state, event: c >= 10")]
    [InlineData("steady-state, event: b >= 7, at-arrivals: b")]
    [InlineData("steady-state, event: 'a + 2*b >= 19'")]
    [InlineData("reach, within: 30, event: 'b >= 7 || c >= 10'")]
    public void Phases_and_buffers_need_no_product_form(string measure) =>
        AssertAgreesWithExact(Runs.Yaml($"{Buffers}measure: {{type: {measure}}}"));

    [Theory]
    [InlineData("P=? [ F<=40 b>=16 ]")]
    [InlineData("P=? [ F<=12 b>=14 ]")]
    [InlineData("P=? [ F[30,32] b>=16 ]")]
    [InlineData("P=? [ F=12 b>=16 ]")]
    [InlineData("R=? [ I=12 ]")]
    [InlineData("R=? [ S ]")]
    public void Times_and_rewards_count_as_the_property_says(string property) =>
        AssertAgreesWithExact(ModelTexts.Read(Line, property));

    [Theory]
    [InlineData("P=? [ F=60 s<8 ]")]
    [InlineData("P=? [ F[60,60.5] s=7 ]")]
    [InlineData("P=? [ F>=60 s=7 & b=0 ]")]
    public void It_may_be_rare_to_last_so_long(string property) => AssertAgreesWithExact(ModelTexts.Read(
        "ctmc module m s:[0..8]; b:[0..1]; [] s<8 -> 1:(s'=s+1); [] true -> 0.5:(b'=1-b); endmodule", property));

    [Theory]
    [InlineData("steady-state, event: a + b + c >= 4")]
    [InlineData("steady-state, event: 'a >= 2 && b >= 1 || c >= 2 && b >= 1'")]
    [InlineData("reach, within: 500, event: a + b + c >= 3")]
    public void A_shared_repairer_pre_empts(string measure)
    {
        var experiment = Runs.Yaml($"{Crew}measure: {{type: {measure}}}");

        Assert.IsType<ClockSystem>(
            ParticleSystems.Of(experiment.Model.Compile(), experiment.Measure, TestContext.Current.CancellationToken));
        AssertAgreesWithExact(experiment);
    }

    [Theory]
    [InlineData("law: lognormal, cv: 0.5")]
    [InlineData("law: deterministic")]
    public void Components_that_age_are_down_for_their_share_of_the_time(string repair)
    {
        var result = Runs.Yaml($$$"""
            model:
              type: components
              groups:
                disk: {count: 12, failure: {law: weibull, shape: 2, mean: 999}, repair: {mean: 1, {{{repair}}} }}
            measure: {type: steady-state, event: disk >= 5}
            """).AssertGives(Enumerable.Range(5, 8).Sum(down => Binomial.PMF(0.001, 12, down)), 0.015);

        Assert.Equal(Particles, result.Method);
    }

    [Fact]
    public void Ample_servers_hold_a_Poisson_number() => Runs.Yaml("""
        model:
          type: network
          nodes:
            a: {arrivals: {rate: 2}, service: {law: weibull, shape: 0.8, mean: 1}, servers: 99, route: {b: 0.5}}
            b: {service: {law: uniform, min: 1, max: 2}, servers: 99, route: {a: 0.4}}
        measure: {type: steady-state, event: a + b >= 22}
        """).AssertGives(Enumerable.Range(22, 60).Sum(count => Poisson.PMF(2.5 + (1.25 * 1.5), count)), 0.02);

    [Fact]
    public void Losses_follow_Erlangs_formula_under_any_law() => Runs.Yaml("""
        model:
          type: network
          nodes:
            calls: {arrivals: {rate: 3}, service: {law: lognormal, cv: 1, mean: 1}, servers: 16, capacity: 16}
        measure: {type: steady-state, event: calls >= 16, at-arrivals: calls}
        """).AssertGives(Poisson.PMF(3, 16) / Poisson.CDF(3, 16), 0.02);

    [Fact]
    public void The_digits_depend_on_neither_threads_nor_pilots()
    {
        var experiment = Runs.Yaml(Mesh + "measure: {type: steady-state, event: 'max(a - 8, b, c + 8) >= 20'}");
        var result = experiment.Run(0.05);
        var pasted = experiment with { Request = PlanText.Read(PlanText.Write(result.Plan!)), Stop = new(0.05) };

        Assert.Equal(
            result.Estimate, DirectDriver.Run(pasted, threads: 3, token: TestContext.Current.CancellationToken).Estimate);
    }

    [Theory]
    [InlineData("mean-time, event: a >= 9", "in the long run, at a fixed time")]
    [InlineData("steady-state, event: a * b >= 90", "sums")]
    public void What_they_cannot_answer_is_refused_with_the_cause(string measure, string cause)
    {
        var experiment = Runs.Yaml($"{Mesh}measure: {{type: {measure}}}").By(Particles);

        Assert.Contains(cause, Assert.Throws<InvalidExperimentException>(experiment.Validate).Message, StringComparison.Ordinal);
    }

    private static void AssertAgreesWithExact(Experiment experiment) =>
        experiment.By(Particles).AssertGives(experiment.By("exact").Run(1e-4).Estimate.Value);
}
