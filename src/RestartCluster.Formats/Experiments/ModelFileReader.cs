using System.Globalization;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Imported;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;
using RestartCluster.Formats.Jani;
using RestartCluster.Formats.Prism;

namespace RestartCluster.Formats.Experiments;

/// <summary>Brings together a model file, its properties and the values of its constants.</summary>
internal sealed class ModelFileReader
{
    private readonly ModelFileQuery query;
    private readonly Json? jani;
    private readonly Declarations propertiesFile;
    private readonly Dictionary<string, Property> named = [];
    private readonly List<Property> properties = [];

    public ModelFileReader(ModelFileQuery query)
    {
        this.query = query;
        jani = ModelFiles.FormatOf(query.Model) == ModelFiles.Jani ? JsonReader.Read(query.Model) : null;
        propertiesFile = query.Properties is { } file ? PropertyGrammar.Parse(file) : new([]);

        // A properties file takes the place of a JANI model's own properties.
        properties.AddRange(query.Properties is null && jani is not null
            ? jani.List("properties").Select(FromJani)
            : propertiesFile.All<PropertySyntax>().Select(FromPrism));
        foreach (var property in properties.Where(p => p.Name is not null && !named.TryAdd(p.Name, p)))
            throw ModelError.Twice(property.Name!, property.At, named[property.Name!].At);
    }

    /// <summary>A property without a name goes by its number in the file, from 1.</summary>
    public IEnumerable<string> PropertyNames => properties.Select((property, i) =>
        property.Name ?? (named.ContainsKey($"{i + 1}") ? property.Quantity : $"{i + 1}"));

    public ModelFileContent Read()
    {
        var property = query.Property is { } choice ? Choose(choice) : null;
        var (scope, settings) = (new ModelScope(), new ConstantSettings(query.Settings));
        foreach (var definition in propertiesFile.All<Definition>())
            scope.Declare(settings.Apply(definition));

        IAutomataModel model = jani is null ? new PrismModel(query.Model, scope, settings) : new JaniModel(jani, scope, settings);
        foreach (var label in model.Composition.BuiltInLabels)
            scope.Declare(label with { At = new(query.Model.Name) });
        var warnings = UseSpareSettings(scope, settings, property);
        var definitions = scope.ResolveAll();
        var measure = property?.Read(model);
        return new(new ImportedChain(model.Composition.Chain), measure)
        {
            FromInitialStates = own => new PropertyFormula(model).Finish(own, new(query.Model.Name)),
            Quantity = property?.Quantity,
            Names = Names(definitions, model),
            Locate = place => place.Split('/')[0] == "measure" ? property?.At : ModelError.Locate(place),
            Warnings = warnings,
        };
    }

    private static Property FromJani(Json json) => new(
        json.Only("name", "expression")["name"].String(),
        json["name"].Text,
        model => new JaniProperty((JaniModel)model).Read(json["expression"]),
        json.At);

    private Property FromPrism(PropertySyntax syntax) => new(
        syntax.Name,
        syntax.Name is null ? syntax.Text : $"{syntax.Name}: {syntax.Text}",
        model => PrismProperty.Read(syntax.Body, model, propertiesFile.All<PropertySyntax>()),
        syntax.Body.At);

    // An experiment file writes a label without quotation marks, so any other bearer of the name comes first.
    private ImmutableDictionary<string, Expr> Names(List<(string Name, Expr Value)> definitions, IAutomataModel model)
    {
        HashSet<string> taken = [.. model.Composition.Chain.Variables.Select(variable => variable.Name)];
        var names = definitions.Concat(model.Scope.Variables.Where(variable => variable.Name.Contains('-')))
            .OrderBy(d => d.Name.StartsWith('"')).Where(d => taken.Add(d.Name.Trim('"')))
            .ToImmutableDictionary(d => d.Name.Trim('"'), d => model.InState(d.Value, new(query.Model.Name)));

        // Where a-b can be a subtraction it is one, as it has always been with such models.
        return names.RemoveRange(names.Keys.Where(name =>
            name.Contains('-') && name.Split('-').All(part => taken.Contains(part) || part.All(char.IsAsciiDigit))));
    }

    private Property Choose(PropertyChoice choice)
    {
        string text = choice.NameOrText.Trim();
        if (named.TryGetValue(text, out var property) || named.TryGetValue(text.Trim('"'), out property))
            return property;
        if (int.TryParse(text, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= properties.Count)
            return properties[number - 1];
        if (text.Any("[=?(<>+*/^&|!".Contains) || text.Contains(" - ", StringComparison.Ordinal))
            return FromPrism(PropertyGrammar.Parse(text, choice.At with { Line = 0 })) with { At = choice.At };
        throw new InputException(choice.At, properties.Count > 0
            ? NearName.Unknown("property", text, PropertyNames)
            : $"there is no property {InputException.Quote(text)}; give --properties FILE, or a text like 'P=? [ F x>9 ]'");
    }

    // A property given as text has no file that could declare its constants, so any setting may be one. The same command
    // line often serves several such properties, so one that this property does not use is no fault.
    private ImmutableArray<string> UseSpareSettings(ModelScope scope, ConstantSettings settings, Property? property)
    {
        bool isText = property is not null && !properties.Contains(property);
        var warnings = new List<string>();
        foreach (var setting in settings.Unused)
        {
            bool isFree = scope.Find(setting.Name) is null;
            if (setting.MustExist && !(isText && isFree && !settings.IsMiscased(setting)))
                throw settings.Unknown(setting);
            if (isFree)
                scope.Declare(new BoundName(setting.Name, ConstantSettings.Value(setting), setting.At));
            if (setting.MustExist && !Tokens.Words(property!.Quantity).Contains(setting.Name))
                warnings.Add(
                    $"--set {setting.Name} has no effect: neither the model nor the property has a constant of that name.");
        }

        return [.. warnings];
    }

    /// <param name="Quantity">What results call it.</param>
    private sealed record Property(string? Name, string Quantity, Func<IAutomataModel, Measure> Read, Location At);
}
