using System.CommandLine;
using RestartCluster.Core.Planning;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Plugins;

namespace RestartCluster.Cli.Options;

/// <summary>
/// The file of an experiment and the options that change it. They stay text; the experiment reader checks them.
/// </summary>
internal sealed class ExperimentOptions
{
    private readonly Argument<string> file = new("FILE")
    {
        Description = "An experiment (YAML or JSON), or a model (PRISM, JANI or Galileo).",
    };

    private readonly Option<string[]> set = new("--set")
    {
        HelpName = "NAME=VALUE",
        Description = "Set a parameter, or a constant of a model file. May be repeated.",
    };

    private readonly Option<string[]> models = new("--models")
    {
        HelpName = "PATH",
        Description = "Load C# models from an assembly, or from a folder of them. May be repeated.",
    };

    private readonly Option<string> precision =
        Text("--precision", "1%|0.01", "Stop when the interval's half-width is this share of the estimate. [default: 5%]");

    private readonly Option<string> confidence = Text("--confidence", "C", "The confidence of the interval. [default: 95%]");
    private readonly Option<string> timeLimit = Text("--time-limit", "60s|10m|2h", "Stop after this time at the latest.");
    private readonly Option<string> seed = Text("--seed", "N", "The same seed gives the same digits. [default: 1]");
    private readonly Option<string> property = Text("--property", "NAME|TEXT", "The property to estimate. [default: all]");
    private readonly Option<string> properties = Text("--properties", "FILE", "A PRISM properties file.");

    private readonly Option<string> method =
        Text("--method", "NAME", $"One of {string.Join(", ", Catalog.Standard.MethodNames)}.");

    /// <summary>Adds the file and the options to a command.</summary>
    public ExperimentOptions(Command command, bool withMethod = true)
    {
        command.Add(file);
        Option[] options = [precision, confidence, timeLimit, seed, method, set, property, properties, models];
        foreach (var option in options.Where(option => withMethod || option != method))
            command.Add(option);
    }

    public ExperimentSource Load(ParseResult parsed)
    {
        foreach (string path in parsed.GetValue(models) ?? [])
            ModelCatalog.Install(path);
        return ExperimentLoader.Load(parsed.GetRequiredValue(file), new()
        {
            Set = [.. parsed.GetValue(set) ?? []],
            Seed = parsed.GetValue(seed),
            Method = parsed.GetValue(method),
            Precision = parsed.GetValue(precision),
            Confidence = parsed.GetValue(confidence),
            TimeLimit = parsed.GetValue(timeLimit),
            Property = parsed.GetValue(property),
            Properties = parsed.GetValue(properties),
        });
    }

    public static Option<string> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };
}
