using RestartCluster.Cli.Running;
using RestartCluster.Core.Estimation;

namespace RestartCluster.Cli.Tests.Running;

public class ProgressLineTests
{
    private static readonly Result SoFar = new(new(2e-9, 1.8e-9, 2.2e-9, 0.1), 0.95, false, "restart", 1)
    {
        Plan = new(),
        Events = 3_000_000,
        PilotEvents = 1_000_000,
        WallSeconds = 3,
    };

    [Fact]
    public void Half_the_width_takes_three_times_the_production_time_again()
    {
        Assert.Equal("2.00e-9 ± 10%, 1.0e6 events/s, about 6.00 s left", ProgressLine.Describe(SoFar, new(0.05)));
        Assert.EndsWith("about 1.00 s left", ProgressLine.Describe(SoFar, new(0.05, TimeLimit: TimeSpan.FromSeconds(4))));
    }

    [Fact]
    public void On_a_screen_it_fits_the_width_and_leaves_nothing_behind()
    {
        using var screen = new StringWriter();
        var line = new ProgressLine(new(TextWriter.Null, screen, () => 8), new());

        line.Show(SoFar);
        line.Dispose();
        line.Show(SoFar);

        Assert.Equal("\r2.00e-9\r       \r", screen.ToString());
    }

    [Fact]
    public void A_pipe_gets_a_few_plain_lines_in_an_hour()
    {
        using var pipe = new StringWriter { NewLine = "\n" };
        using var line = new ProgressLine(new(TextWriter.Null, pipe), new());

        for (int second = 0; second < 3600; second++)
            line.Show(SoFar with { WallSeconds = second });

        Assert.DoesNotContain('\r', pipe.ToString());
        Assert.InRange(pipe.ToString().Count('\n'), 10, 20);
    }
}
