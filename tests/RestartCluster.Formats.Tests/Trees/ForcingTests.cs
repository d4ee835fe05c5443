using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using RestartCluster.Benchmarks.Coverage;
using RestartCluster.Core.CutSets;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Methods.CutSets;
using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Statistics;
using RestartCluster.Formats.Tests.Trust;
using static System.Math;
using static RestartCluster.Formats.Tests.Trees.TreeTexts;

namespace RestartCluster.Formats.Tests.Trees;

/// <summary>Forced cut sets, against values that are known in another way.</summary>
public class ForcingTests
{
    private const string Share = "unavailability";

    public static TheoryData<string, string, double> RareTrees => new()
    {
        // A shared event, which no product over the gates would weigh rightly.
        { "T and G H; G or A B; H or A C; A prob=1e-12; B prob=1e-6; C prob=2e-6;", "unreliability", 3e-12 },
        { $"T csp {Each(8, i => $"A{i}")}; {Each(8, i => $"A{i} lambda=1e-3;")}", "unreliability(1)", Gamma.CDF(8, 1e-3, 1) },
        { $"T pand {Each(5, i => $"A{i}")}; {Each(5, i => $"A{i} rate=100 shape=3;")}", "unreliability(1)", 1e-30 / 120 },

        // Any order will do in which A is not last; and in the second any at all, since A fails both inputs at once.
        { $"T pand A G; G and B C D E; {Each(5, i => $"{"ABCDE"[i]} lambda=1e-6;")}", "unreliability(1)", 1e-30 * 4 / 5 },
        { $"T pand A G; G and A B C D; {Each(4, i => $"{"ABCD"[i]} lambda=1e-6;")}", "unreliability(1)", 1e-24 },
        { "T and A B; I insp2 A B; A lambda=1e-7 interval=1; B lambda=1e-7 interval=1;", Share, 4e-14 / 3 },
        { "T or A; I insp2 A; A lambda=1e-4 phases=4 interval=1;", Share, Pow(2e-4, 4) / 120 },

        // The first phase is not found, and takes half the time.
        { "T or A; I insp1 A; A lambda=1e-3 phases=3 interval=2;", Share, 1e-6 / 6 / 2 },
        { "T and A B; A lambda=1e-8 repair=1; B lambda=1e-8 repair=3;", "mttf", 1e16 * 3 / 4 },
        { "T and A B; A lambda=1e-9; B lambda=1e-9 repair=1;", "unreliability(1e4)", 1e-18 * ((1e8 / 2) + 1e4) },
        { "T or A; D pdep=1e-9 B A; A lambda=0; B lambda=1e-6 repair=1;", "mttf", 1e15 },
    };

    [Theory]
    [MemberData(nameof(RareTrees))]
    public void A_rare_failure_has_its_value(string tree, string property, double value) =>
        Dft(tree, property).Forcing().AssertGives(value, 0.02);

    // With a repairer each, only the means of the laws matter.
    [Fact]
    public void Ageing_lives_and_fixed_repairs_keep_the_binomial_share() => Tree(
        "gates: {T: {at-least: 3, of: a}}, events: {a: {count: 8, failure: {law: weibull, shape: 2, mean: 9999}, "
        + "repair: {law: deterministic, mean: 1}}}",
        Share).AssertGives(Enumerable.Range(3, 6).Sum(k => Binomial.PMF(1e-4, 8, k)), 0.015);

    // Each failure that finds three of the others down is a loss. With one repairer they must all come in the first's repair.
    [Theory]
    [InlineData(12, "deterministic", 1)]
    [InlineData(1, "deterministic", 1)]
    [InlineData(1, "exponential", 6)]
    public void A_group_of_disks_follows_the_usual_formula(int repairers, string law, double factor) => Tree(
        $"repairers: {repairers}, gates: {{T: {{at-least: 4, of: a}}}}, "
        + $"events: {{a: {{count: 12, failure: {{rate: 1e-6}}, repair: {{law: {law}, mean: 1}}}}}}",
        "unreliability(1e4)").Forcing().AssertGives(factor * 1e4 * 12e-6 * SpecialFunctions.Binomial(11, 3) * 1e-18, 0.015);

    // The chain is 9! times less likely than its members suggest.
    [Fact]
    public void A_long_chain_of_spares_does_not_hide_a_single_event() =>
        Dft($"T or G X; G csp {Each(9, i => $"A{i}")}; {Each(9, i => $"A{i} lambda=1e-3;")} X lambda=9e-33;")
            .Forcing().AssertGives(Gamma.CDF(9, 1e-3, 1) + 9e-33, 0.2);

    // The other four fail within the first one's repair R, with the chance λ⁴ E R⁴. That is 5⁶ times what the mean suggests.
    [Fact]
    public void A_set_that_fails_within_one_very_long_repair_is_not_hidden() => Tree(
        "repairers: 1, gates: {T: {or: [G, x]}, G: {and: a}}, events: {x: {failure: {rate: 1e-35}, repair: {mean: 1}}, "
        + "a: {count: 5, failure: {rate: 1e-8}, repair: {law: lognormal, cv: 2, mean: 1}}}",
        "unreliability(1e7)").Forcing().AssertGives(1e7 * (1e-35 + (5e-40 * Pow(5, 6))), 0.04);

    [Fact]
    public void A_slow_repair_outside_the_cut_set_that_holds_the_repairer_is_found()
    {
        const string Keys =
            "repairers: 1, gates: {T: {and: a}}, events: {a: {count: 3, failure: {rate: 1e-6}, repair: {mean: 1}}, "
            + "slow: {failure: {rate: 1e-8}, repair: {mean: 200}}}";
        double exact = Tree(Keys, Share).By("exact").Run(1e-4).Estimate.Value;

        Assert.True(exact > 10 * 6e-18);
        Tree(Keys, Share).Forcing().AssertGives(exact, 0.04);
    }

    [Theory]
    // The slow member keeps the others waiting, which makes its set as likely as the single event.
    [InlineData(
        "repairers: 1, gates: {T: {or: [G, x]}, G: {and: [slow, q]}}, "
        + "events: {slow: {failure: {rate: 1e-9}, repair: {mean: 1e4}}, "
        + "q: {count: 2, failure: {rate: 1e-7}, repair: {mean: 1}}, x: {failure: {rate: 2e-11}, repair: {mean: 1}}}",
        Share)]
    // The mission is too short for any repair to end, so the slow member need not fail first.
    [InlineData(
        "repairers: 1, gates: {T: {and: [slow, q]}}, events: {slow: {failure: {rate: 1e-8}, repair: {mean: 500}}, "
        + "q: {count: 2, failure: {rate: 1e-6}, repair: {mean: 2}}}",
        "unreliability(0.5)")]
    // In the long run a cold spare has aged, however seldom it is used.
    [InlineData(
        "gates: {T: {spare: [a, b]}}, events: {a: {failure: {rate: 1e-6}, repair: {mean: 1}}, "
        + "b: {failure: {law: erlang, phases: 3, mean: 1e5}, repair: {mean: 1}, dormancy: 0}}",
        Share)]
    // The likely failure of x, which is in no cut set, lets the spares fail before y.
    [InlineData(
        "gates: {T: {and: [S, y]}, S: {spare: [P, Q]}, P: {or: [x, y]}, Q: {and: q}}, events: {x: {failure: {rate: 0.1}}, "
        + "y: {failure: {rate: 1e-4}}, q: {count: 4, failure: {rate: 1e-4}, dormancy: 0}}",
        "unreliability(1)")]
    // Only the finding of b renews x, and b is hardly ever in use, so x stays failed far longer than b lives.
    [InlineData(
        "gates: {T: {spare: [a, x, b]}}, events: {a: {failure: {mean: 1e6}, detected-after: 1}, "
        + "x: {failure: {mean: 1e5}, dormancy: 1}, b: {failure: {mean: 300}, dormancy: 0, detected-after: 1}}, "
        + "inspections: {i: {period: {mean: 2}, of: [a]}, j: {period: {mean: 3}, of: [x, b]}}",
        Share)]
    // Short outages are common enough for plain paths, and hide the long ones that make half the answer.
    [InlineData(
        "gates: {T: {or: [fan, hall]}}, events: {fan: {failure: {rate: 1e-5}, repair: {mean: 1}}, "
        + "hall: {failure: {rate: 1e-10}, repair: {mean: 1e5}}}",
        Share)]
    public void A_way_to_fail_that_the_guides_underrate_is_found(string keys, string property) =>
        Tree(keys, property).By(CutSetMethod.Word).AssertGives(Tree(keys, property).By("exact").Run(1e-4).Estimate.Value, 0.02);

    [Theory]
    [InlineData("T csp A B; A lambda=1e-2 repair=1; B lambda=1e-3;", Share, "'B' ages only during the repairs")]
    [InlineData(
        "T and A B C; M mutex A X; D fdep B X; A lambda=1e-9; B lambda=1e-9; C lambda=1e-9; X lambda=0;",
        "unreliability(1)", "mutex can forbid")]
    public void A_tree_that_would_mislead_is_declined(string tree, string property, string why)
    {
        var result = Dft(tree, property).By(CutSetMethod.Word).Run(0.05);

        Assert.False(result.Converged);
        Assert.Contains(result.Warnings, warning => warning.Contains(why, StringComparison.Ordinal));
    }

    [Fact]
    public void Phases_that_no_inspection_sees_are_renewed_with_the_other_events()
    {
        string events = Each(3, i => $"A{i} lambda=0.01 phases=3 interval=2;");
        var experiment = Dft($"T and A0 A1; I 1insp4 A0 A1 A2; {events}", Share);

        experiment.Forcing().AssertGives(experiment.By("exact").Run(1e-4).Estimate.Value, 0.025);
    }

    // A blocker is then at work a third of the time, and its repair often ends while the members wait.
    [Theory]
    [InlineData("deterministic")]
    [InlineData("exponential")]
    public void A_busy_repairer_agrees_with_plain_paths(string law)
    {
        var experiment = Tree(
            "repairers: 1, gates: {T: {and: a}}, "
            + $"events: {{a: {{count: 2, failure: {{rate: 0.02}}, repair: {{law: {law}, mean: 1}}}}, "
            + $"b: {{count: 20, failure: {{rate: 0.007}}, repair: {{law: {law}, mean: 2}}}}}}",
            "unreliability(20)");

        experiment.Forcing().AssertGives(experiment.Forcing(false).Run(0.03).Estimate.Value, 0.03);
    }

    [Theory]
    [InlineData("exact")]
    [InlineData(CutSetMethod.Word)]
    public void The_shares_say_how_the_tree_fails(string method)
    {
        const string Text = "T or G C; G and A H; H or B D; A lambda=1e-4 repair=1; B lambda=1e-4 repair=1; "
            + "D lambda=2e-4 repair=1; C lambda=5e-8 repair=1;";
        var (sets, components) = Dft(Text, Share).By(method).Run(0.005).Breakdown!;

        Assert.Equal(["C", "A D", "A B"], sets.Select(set => string.Join(' ', set.Names)));
        Assert.Equal(["C", "A", "D", "B"], components.Select(one => one.Names[0]));
        foreach (var (share, truth) in sets.Concat(components).Select(part => part.Share).Zip([5, 2, 1, 5, 3, 2, 1]))
        {
            Assert.InRange(share.High - share.Low, 0, 0.05);
            Assert.Equal(truth / 8.0, share.Value, share.High - share.Low + 1e-3);
        }
    }

    [Fact]
    public void Random_trees_converge_to_their_exact_values()
    {
        CheckedRun[] runs = [.. Enumerable.Range(RandomModel.FirstTree + 26, 12)
            .Select(seed => CheckedRun.Of(seed, CutSetMethod.Word, TestContext.Current.CancellationToken))];

        Assert.All(runs, run => Assert.True(run is { Result.Converged: true, Miss: < 2 }, $"{run.Model.Text}{run.Miss}"));
    }

    // Where failures are common, so are the paths on which forced and natural ones meet.
    [Fact]
    public void Forcing_agrees_with_plain_paths_under_any_laws()
    {
        List<double> errors = [];
        for (ulong seed = 0; errors.Count < 15; seed++)
        {
            var experiment = RandomTrees.Draw(new(seed), 0.1, isMarkov: false).Read();
            var system = CutSetSystem.Of(experiment.Model.Compile(), experiment.Measure)!;
            if (system.Objection is not null || system.Target.Kind == TreeQuestion.MeanTime || system.Horizon > 150)
                continue;
            var (plain, forced) = (Sample(experiment, forces: false), Sample(experiment, forces: true));
            if (plain.Error < 0.1 && plain.Error > 0 && forced.Error < 0.1)
                errors.Add(Log(forced.Value / plain.Value) / double.Hypot(plain.Error, forced.Error));
        }

        Assert.All(errors, error => Assert.InRange(error, -4, 4));
        Assert.InRange(errors.Sum() / Sqrt(errors.Count), -3, 3);
    }

    [Fact]
    public void A_state_is_down_just_if_a_cut_set_holds_in_it()
    {
        int down = 0;
        for (ulong seed = 0; seed < 150; seed++)
        {
            var model = RandomTrees.Draw(new(seed), 0.5, isMarkov: false);
            var graph = model.Read().Model.Compile().Tree!;
            if (ForcingLimits.Objection(graph, new(TreeQuestion.Unavailability, graph.Top)) is not null)
                continue;
            var (path, sets) =
                (new TreePath(graph) { Random = new(seed) }, new SetsInState(CutSetFamily.Of(graph, graph.Top)!, graph));
            for (int step = 0; step < 400; step++)
            {
                var (clock, time) = path.Next();
                if (step % 100 == 0 || double.IsInfinity(time))
                {
                    path.Start();
                    continue;
                }

                path.WaitUntil(time);
                path.Expire(clock);
                sets.Read(path.State);
                down += path.State.IsDown(graph.Top) ? 1 : 0;
                Assert.True(path.State.IsDown(graph.Top) == sets.Count() > 0, model.Text);
            }
        }

        Assert.InRange(down, 5000, 40_000);
    }

    [Fact]
    public void A_way_that_needs_a_failure_outside_the_cut_sets_is_not_left_to_forcing()
    {
        var result = Dft("T csp A B; A lambda=1e-7 repair=1; B lambda=1e-7;", "unreliability(1e6)").By(CutSetMethod.Word).Run();

        Assert.False(result.Converged);
        Assert.Contains("the cold spare 'B' stays failed far longer", Assert.Single(result.Warnings));
    }

    private static RatioEstimate Sample(Experiment experiment, bool forces) => new([.. Enumerable.Range(0, 32)
        .Select(key => new CutSetPlan(forces).RunWhole(
            experiment.Model.Compile(), experiment.Measure, new((ulong)key, 64, Core.Kernel.SavedStates.None), default).Tally)
        .Select(tally => new Batch(tally.Base, tally.Rewards))]);
}
