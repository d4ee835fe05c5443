using RestartCluster.Core.Library.Custom;
using RestartCluster.Formats.Input;
using RestartCluster.Formats.Plugins;
using static RestartCluster.Formats.Tests.Experiments.ModelReaderTests;

namespace RestartCluster.Formats.Tests.Plugins;

public class PluginTests
{
    public PluginTests() => ModelCatalog.Install(typeof(Walk).Assembly.Location);

    [Fact]
    public void Settings_are_the_arguments_of_the_constructor()
    {
        var read = Read("type: plugin, name: Walk, settings: {first-place: 3}", "Place > 9");
        Assert.Equal(3, Assert.IsType<CustomModel<Position>>(read.Model).Code.Start.Place);
    }

    [Theory]
    [InlineData("name: Wakl", "did you mean 'Walk'")]
    [InlineData("name: System.IO.FileStream", "unknown model")]
    [InlineData("name: Walk, path: other.dll", "unknown key 'path'")]
    [InlineData("name: Walk", "needs the setting 'first-place'")]
    [InlineData("name: Walk, settings: {first-place: 1, rate: -1}", "cannot be set up: the rate must be above zero")]
    [InlineData("name: Walk, settings: {first-place: 1, rat: 1}", "did you mean 'rate'")]
    public void Only_installed_models_and_their_settings_are_accepted(string keys, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read($"type: plugin, {keys}", "Place > 9")).Cause);

    [Fact]
    public void A_path_without_models_is_refused()
    {
        string Cause(string path) => Assert.Throws<InputException>(() => ModelCatalog.Install(path)).Cause;
        Assert.Contains("no such file", Cause("missing.dll"));
        Assert.Contains("cannot be loaded", Cause(Path.ChangeExtension(typeof(Walk).Assembly.Location, ".deps.json")));
        Assert.Contains("no public class", Cause(typeof(ModelCatalog).Assembly.Location));
    }
}

public record struct Position(int Place);

public sealed class Walk(int firstPlace, double rate = 1) : StepModel<Position>
{
    private readonly Distribution gap = Distribution.Exponential(rate);

    public override Position Start => new(firstPlace);

    public override double Advance(ref Position state, Random random)
    {
        state.Place += random.Next(-1, 2);
        return gap.Sample(random);
    }
}
