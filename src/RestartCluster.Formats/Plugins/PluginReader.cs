using System.Reflection;
using System.Text.Json;
using RestartCluster.Core.Models;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Plugins;

/// <summary>
/// Reads <c>{type: plugin, name: CLASS, settings: {...}}</c>. The settings are the arguments of the class's constructor.
/// </summary>
internal static class PluginReader
{
    public static Model Read(Entry model)
    {
        var keys = model.Section("type", "name", "settings");
        var name = keys.Required("name");
        var constructor =
            Find(name).GetConstructors().Where(c => c.GetParameters().All(CanBeSet)).MaxBy(c => c.GetParameters().Length)
            ?? throw name.Error($"{name.Text()} has no public constructor that takes only numbers and truth values");

        var parameters = constructor.GetParameters();
        var settings = keys["settings"]?.Section([.. parameters.Select(Key)]);
        object?[] arguments = [.. parameters.Select(parameter => settings?[Key(parameter)] is { } setting
            ? Value(setting, parameter.ParameterType)
            : parameter.HasDefaultValue
                ? parameter.DefaultValue
                : throw name.Error($"{name.Text()} needs the setting '{Key(parameter)}'"))];
        try
        {
            return ((SimulationModel)constructor.Invoke(arguments)).Describe();
        }
        catch (TargetInvocationException refusal)
        {
            throw (keys["settings"] ?? name).Error($"{name.Text()} cannot be set up: {refusal.GetBaseException().Message}");
        }
    }

    /// <summary>Looks only at the model's name, so it is quick and runs none of the model's code.</summary>
    /// <returns>Null unless the experiment names an installed model.</returns>
    public static string? BuildOfModelIn(SourceFile experiment)
    {
        try
        {
            var document = YamlReader.Read(experiment);
            var model = new Entry("experiment", document.At, document, new Scope()).Peek("model");
            return model is { Value: Mapping } && model.Type("plugin") is not null && model.Peek("name") is { } name
                ? ModelCatalog.Models[Find(name)]
                : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static Type Find(Entry name)
    {
        var installed = ModelCatalog.Models.Keys.ToList();
        string unknown = installed.Count == 0
            ? $"no model {InputException.Quote(name.Text())} is installed"
            : NearName.Unknown("model", name.Text(), installed.Select(type => type.Name).Order());
        return installed.Where(type => type.Name == name.Text() || type.FullName == name.Text()).ToArray() switch
        {
            [var only] => only,
            [] => throw name.Error(
                $"{unknown} (whoever starts restartsim installs models, with --models or {ModelCatalog.Variable})"),
            var several => throw name.Error(
                $"several installed models have this name: {string.Join(", ", several.Select(type => type.FullName).Order())}"),
        };
    }

    // Text could be a path, and a job must not choose what a node reads.
    private static bool CanBeSet(ParameterInfo parameter) =>
        parameter.ParameterType == typeof(double) || parameter.ParameterType == typeof(int)
            || parameter.ParameterType == typeof(bool);

    private static string Key(ParameterInfo parameter) => JsonNamingPolicy.KebabCaseLower.ConvertName(parameter.Name!);

    private static object Value(Entry setting, Type type) =>
        type == typeof(bool) ? setting.Flag() : type == typeof(int) ? (object)setting.Integer() : setting.Number();
}
