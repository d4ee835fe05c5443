using CsCheck;
using RestartCluster.Cli.Running;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Results;
using RestartCluster.Studies.Scaling;

namespace RestartCluster.Node.Tests.Scaling;

public class FindingsTests
{
    private static readonly Study Strong = new([1, 2, 4, 16], [Mode.Strong], 0.01);

    [Fact]
    public void The_fit_recovers_the_serial_fraction_of_either_law() => Gen.Double[0, 0.9].Sample(
        serial =>
        {
            var weak = Strong with { Modes = [Mode.Weak] };
            var amdahl = Strong.Sizes.Select(n => Run(n, 100 * (serial + ((1 - serial) / n))));
            var gustafson = weak.Sizes.Select(n =>
                Run(n, 100 * n / (serial + ((1 - serial) * n)), 1000 * n) with { Precision = 0.01 * Math.Sqrt(1.0 / n) });

            Assert.Equal(serial, Series.Of(Strong, Mode.Strong, amdahl).SerialFraction!.Value, 1e-9);
            Assert.Equal(serial, Series.Of(weak, Mode.Weak, gustafson).SerialFraction!.Value, 1e-9);
        },
        seed: "0000000000a1",
        iter: 50);

    [Fact]
    public void Figures_are_medians_and_relative_to_the_smallest_size()
    {
        var study = new Study([2, 8], [Mode.Strong], 0.01, Repeats: 3);
        var findings = new Findings(study, [Run(2, 90), Run(2, 30), Run(2, 31), Run(8, 10), Run(8, 6), Run(8, 11)], cores: 4);

        Assert.Matches(@"strong +8 +8 +1.0% +1.00e-9 +1000 +10 s +100 +3.10 +78%", findings.ToText());
        Assert.Contains("Every size gave the same digits", findings.ToText());
        Assert.Contains("8 threads shared this machine's 4 cores", findings.ToText());
        Assert.Contains("\nstrong,8,8,0.01,1E-09,true,1000,10,100,3.1,0.775,0.096774", findings.ToCsv());
        Assert.Equal(0, ExitStatus.Of(findings));
    }

    [Fact]
    public void A_difference_in_the_last_bit_is_a_failure()
    {
        var findings = new Findings(Strong, [Run(1, 9), Run(2, 9), Run(4, 9, value: Math.BitIncrement(1e-9)), Run(16, 9)]);

        Assert.Equal(1, ExitStatus.Of(findings));
        Assert.Contains("other digits on 4 workers than on 1", findings.ToText());
        Assert.DoesNotContain("same digits", findings.ToText());
    }

    [Fact]
    public void Runs_that_are_missing_or_stopped_short_prove_nothing()
    {
        var stopped = new Findings(Strong, [Run(1, 9), Run(2, 9), Run(4, 9), Run(16, 9, 2000, converged: false)]);

        Assert.All([stopped, new Findings(Strong, [Run(1, 9)])], findings =>
        {
            Assert.Equal(3, ExitStatus.Of(findings));
            Assert.DoesNotContain("same digits", findings.ToPage().ToHtml());
        });
    }

    [Fact]
    public void Each_weak_job_runs_on_a_second_size_to_compare_its_digits()
    {
        var study = new Study([1, 4, 16], [Mode.Weak], 0.04);

        Assert.Equal([[0.04], [0.02, 0.04, 0.01], [0.01, 0.02]], study.Sizes.Select(size => study.JobsOn(size).ToArray()));
    }

    private static Timing Run(int workers, double seconds, long events = 1000, double value = 1e-9, bool converged = true)
    {
        var result = new Result(new(value, 0, 1, 0.01), 0.95, converged, MethodKind.Restart, 1);
        return new(workers, workers, 0.01, new("P(x)", result with { Events = events, WallSeconds = seconds }));
    }
}
