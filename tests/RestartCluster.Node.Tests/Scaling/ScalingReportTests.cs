using CsCheck;
using RestartCluster.Cli;
using RestartCluster.Core.Estimation;
using RestartCluster.Studies.Scaling;

namespace RestartCluster.Node.Tests.Scaling;

public class ScalingReportTests
{
    private static readonly ScalingStudy Strong = new([1, 2, 4, 16], [Mode.Strong], 0.01);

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
        var study = new ScalingStudy([2, 8], [Mode.Strong], 0.01, Repeats: 3);
        var report = new ScalingReport(study, [Run(2, 90), Run(2, 30), Run(2, 31), Run(8, 10), Run(8, 6), Run(8, 11)], cores: 4);

        Assert.Matches(@"strong +8 +8 +1.0% +1.00e-9 +1000 +10 s +100 +3.10 +78%", report.ToText());
        Assert.Contains("Every size gave the same digits", report.ToText());
        Assert.Contains("8 threads shared this machine's 4 cores", report.ToText());
        Assert.Contains("\nstrong,8,8,0.01,1E-09,true,1000,10,100,3.1,0.775,0.096774", report.ToCsv());
        Assert.Equal(0, ExitStatus.Of(report));
    }

    [Fact]
    public void A_difference_in_the_last_bit_is_a_failure()
    {
        var report = new ScalingReport(Strong, [Run(1, 9), Run(2, 9), Run(4, 9, value: Math.BitIncrement(1e-9)), Run(16, 9)]);

        Assert.Equal(1, ExitStatus.Of(report));
        Assert.Contains("other digits on 4 workers than on 1", report.ToText());
        Assert.DoesNotContain("same digits", report.ToText());
    }

    [Fact]
    public void Runs_that_are_missing_or_stopped_short_prove_nothing()
    {
        var stopped = new ScalingReport(Strong, [Run(1, 9), Run(2, 9), Run(4, 9), Run(16, 9, 2000, converged: false)]);

        Assert.All([stopped, new ScalingReport(Strong, [Run(1, 9)])], report =>
        {
            Assert.Equal(3, ExitStatus.Of(report));
            Assert.DoesNotContain("same digits", report.ToPage().ToHtml());
        });
    }

    [Fact]
    public void Each_weak_job_runs_on_a_second_size_to_compare_its_digits()
    {
        var study = new ScalingStudy([1, 4, 16], [Mode.Weak], 0.04);

        Assert.Equal([[0.04], [0.02, 0.04, 0.01], [0.01, 0.02]], study.Sizes.Select(size => study.JobsOn(size).ToArray()));
    }

    private static TimedRun Run(int workers, double seconds, long events = 1000, double value = 1e-9, bool converged = true)
    {
        var result = new Result(new(value, 0, 1, 0.01), 0.95, converged, "restart", 1);
        return new(workers, workers, 0.01, new("P(x)", result with { Events = events, WallSeconds = seconds }));
    }
}
