using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Tests.Experiments;

public class SweepTests
{
    [Theory]
    [InlineData("x=1, 1/2,5%", 1, 0.5, 0.05)]
    [InlineData("x=1:3", 1, 2, 3)]
    [InlineData("x=0.1:0.3:0.1", 0.1, 0.2, 0.3)]
    [InlineData("x=10:-1:-5", 10, 5, 0)]
    [InlineData("x=1e-9:1e-3:x1000", 1e-9, 1e-6, 1e-3)]
    public void Lists_and_ranges_give_exactly_the_values_meant(string option, double a, double b, double c) =>
        Assert.Equal([a, b, c], Sweep.Parse([option]).Points.Select(point => point.Single()));

    [Fact]
    public void Several_parameters_make_a_grid()
    {
        var sweep = Sweep.Parse(["a=1,2", "b=3,4"]);

        Assert.Equal(["a=1,b=3", "a=1,b=4", "a=2,b=3", "a=2,b=4"], sweep.Points.Select(sweep.Label));
    }

    [Theory]
    [InlineData("NAME=VALUES", "x")]
    [InlineData("no value", "x=1,,2")]
    [InlineData("never lead", "x=3:1")]
    [InlineData("never lead", "x=1:3:0")]
    [InlineData("never lead", "x=0:3:x2")]
    [InlineData("twice", "x=1", "x=2")]
    [InlineData("limit", "x=1:1e15")]
    [InlineData("limit", "x=1:200", "y=1:200")]
    public void An_invalid_sweep_is_refused(string cause, params string[] options) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Sweep.Parse(options)).Cause);
}
