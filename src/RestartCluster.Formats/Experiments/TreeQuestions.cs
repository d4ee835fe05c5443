using System.Globalization;
using System.Text.RegularExpressions;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Expressions;
using RestartCluster.Formats.Galileo;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>Brings together a fault tree, the property that is asked of it and the values of its parameters.</summary>
internal sealed partial class TreeQuestions(ImmutableArray<ConstantSetting> settings)
{
    public const string Properties = "unavailability, mttf, unreliability or 'unreliability(T)'";

    private readonly HashSet<string> usedSettings = [];

    /// <summary>A tree holds no properties, so one must be given.</summary>
    public static IReadOnlyList<string> NoProperties(ModelFileQuery query)
    {
        new TreeQuestions(query.Settings).ReadGalileo(query.Model);
        throw new InputException(new(query.Model.Name), $"there is nothing to estimate: give --property {Properties}");
    }

    public static ModelFileContent Read(ModelFileQuery query)
    {
        if (query.Properties is { } properties)
            throw new InputException(new(properties.Name), $"a fault tree has no file of properties: give --property {Properties}");
        var questions = new TreeQuestions(query.Settings);
        var file = questions.ReadGalileo(query.Model);
        var content = questions.Ask(file.Tree, query.Property);
        return content with { Locate = place => file.Locate(place) ?? content.Locate(place) };
    }

    /// <param name="property">Null if the experiment has a measure of its own.</param>
    public ModelFileContent Ask(FaultTreeModel tree, PropertyChoice? property)
    {
        var graph = tree.Graph;
        var (measure, quantity) = property is null ? default : ReadProperty(property, tree.TopEvent);
        foreach (var unused in settings.Where(setting => setting.MustExist && !usedSettings.Contains(setting.Name)))
        {
            var known = settings.Where(setting => !setting.MustExist).Select(setting => setting.Name).Union(usedSettings);
            throw new InputException(unused.At, NearName.Unknown("parameter", unused.Name, known));
        }

        return new(tree, measure)
        {
            Quantity = quantity,
            Names = graph.Nodes.ToImmutableDictionary(node => graph.Variables[node], graph.Failed),
            Locate = place => place.Split('/')[0] == "measure" ? property?.At : null,
            Warnings = [.. Doubts(graph)],
        };
    }

    private GalileoFile ReadGalileo(SourceFile source)
    {
        var file = new GalileoFile(source, word => Number(word.Text, word.At));
        try
        {
            file.Tree.Validate();
            return file;
        }
        catch (InvalidExperimentException error)
        {
            throw new InputException(file.Locate(error.Place) ?? new(source.Name), error.Message);
        }
    }

    private (Measure? Measure, string? Quantity) ReadProperty(PropertyChoice property, Expr top)
    {
        var parts = Property().Match(property.NameOrText).Groups;
        double? time = parts["time"].Success ? Number(parts["time"].Value, property.At) : null;
        return (parts["name"].Value.ToLowerInvariant(), time) switch
        {
            ("unavailability", null) => (new SteadyState(top), "unavailability"),
            ("mttf", null) => (new MeanTime(top), "mttf"),
            ("unreliability", null) => (new Reach(top), "unreliability"),
            ("unreliability", _) => (new Reach(top, Within: time), FormattableString.Invariant($"unreliability({time})")),
            _ => throw new InputException(
                property.At, $"unknown property {InputException.Quote(property.NameOrText)}; a fault tree has {Properties}"),
        };
    }

    private double Number(string text, Location at)
    {
        if (DecimalComma().IsMatch(text))
            throw InputException.DecimalComma(at, text);
        double value = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain) ? plain
            : ExpressionParser.Parse(text, at, Parameter) is Constant { IsTruth: false } constant ? constant.Value
            : double.NaN;
        return double.IsFinite(value) ? value : throw new InputException(at, $"{InputException.Quote(text)} is no finite number");

        Expr Parameter(string name)
        {
            usedSettings.Add(name);
            return settings.FirstOrDefault(setting => setting.Name == name)?.Value ?? throw new InputException(
                at, $"{InputException.Quote(name)} is no number; if it is a parameter, give its value with --set {name}=VALUE");
        }
    }

    private static IEnumerable<string> Doubts(TreeGraph graph)
    {
        if (graph.Spares.Nested is { } nested)
            yield return $"Tools differ on a spare gate within a spare, such as '{nested}'. Here all of an unclaimed spare is dormant.";
        if (Array.Find(graph.Events, node => node.Source.DetectedAfter is not null && node.Inspections.Length == 0) is { } unseen)
            yield return $"No inspection looks at '{unseen.Source.Name}', so the phase after which it would be found has no effect.";
        if (Array.Find(graph.Events, node => node.Source is { Probability: > 0, Life: not null }) is { } both)
        {
            yield return $"'{both.Source.Name}' is failed from the start with its probability, and otherwise fails with time. "
                + "DFTCalc would take that as the probability that it can fail at all.";
        }
    }

    [GeneratedRegex(@"^\s*(?<name>\w+)\s*(?:\((?<time>.+)\)\s*)?$")]
    private static partial Regex Property();

    [GeneratedRegex(@"^\d+,\d")]
    private static partial Regex DecimalComma();
}
