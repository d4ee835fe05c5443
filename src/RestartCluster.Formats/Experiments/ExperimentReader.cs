using System.Globalization;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>Puts an experiment together from its sections, the model file that it may name, and the options.</summary>
internal sealed class ExperimentReader
{
    private const int Version = 1;

    private readonly ExperimentSource source;
    private readonly SectionTypes types;
    private readonly Scope scope;
    private readonly Places places;
    private readonly Section root;

    public ExperimentReader(ExperimentSource source, SectionTypes? types = null)
    {
        (this.source, this.types) = (source, types ?? SectionTypes.Standard);
        scope = new() { DataFile = name => source.AsSent(name.Text(), name.At) };
        var at = new Location(source.Main);

        // Running a model file directly is running an experiment that holds nothing but its name.
        var document = source.IsModelFile()
            ? new Mapping(at, [new(new(at, "model"), new Scalar(at, source.Main))])
            : YamlReader.Read(source.File(source.Main, at));
        var top = new Entry("experiment", document.At, document, scope);
        if (top.Peek("version") is { } version && version.Integer() != Version)
            throw version.Error($"this release reads experiment files of version {Version}, not {version.Text()}");
        root = top.Section("model", "measure", "method", "stop", "seed", "parameters", "version", "$schema");
        places = new(top);
        scope.Units.TimeUnit = TimeUnits.Choose(root, source.Options.Set);
    }

    private Entry? ModelFile => root.Required("model") is not { Value: Scalar } model ? null
        : types.Models.Any(type => type.Name == model.Text()) && !source.Files.ContainsKey(model.Text())
        ? throw model.Error("'model' must be a mapping with a 'type', or the name of a model file")
        : model;

    private Section? PropertyKeys =>
        root["measure"] is { } measure && (measure.Peek("property") ?? measure.Peek("properties")) is not null
        ? measure.Section("property", "properties")
        : null;

    private Entry? Property => Entry.Option("--property", source.Options.Property, scope) ?? PropertyKeys?["property"];

    private Entry? Properties => Entry.Option("--properties", source.Options.Properties, scope) ?? PropertyKeys?["properties"];

    private bool AsksForProperties => root["measure"] is null || (Property ?? Properties) is not null;

    /// <summary>The entries that name files of a model or its properties, apart from the main one.</summary>
    public IEnumerable<Entry> NamedFiles() => ModelFile is { } model
        ? new[] { model, Properties }.OfType<Entry>().Where(entry => entry.Text() != source.Main)
        : [];

    /// <summary>The entries that name files of measured times.</summary>
    public IEnumerable<Entry> DataFiles() =>
        EmpiricalReader.FilesUnder(root.Required("model")).DistinctBy(entry => entry.Text());

    /// <summary>The properties of a model file if all of them are asked for; else none.</summary>
    public IReadOnlyList<string> AllProperties() =>
        ModelFile is { } file && AsksForProperties && Property is null ? ModelFiles.PropertyNames(Query(file)) : [];

    public LocatedExperiment Read()
    {
        Model? valid = null;
        try
        {
            var content = ModelFile is { } file ? ReadModelFile(file) : ReadBuiltInModel();
            places.Elsewhere = content.Locate;
            if (scope.Units.InUse is null)
                scope.Units.Add(root.Required("model"), hasUnit: false);
            content.Model.Validate();
            valid = content.Model;
            scope.Include(content.Names);
            scope.IncludeVariables(content.Model.Compile().Variables.Select(variable => variable.Name));

            var measure = content.Measure ?? SectionTypes.Read(root.Required("measure"), types.Measures);
            var experiment =
                content.Prepare(measure) with { Request = ReadRequest(), Catalog = types.Methods, Stop = ReadStop() };
            if ((Option("--seed", source.Options.Seed, "seed") ?? root["seed"]) is { } seed)
                experiment = experiment with { Seed = ReadSeed(seed) };
            experiment.Validate();
            string quantity = content.Quantity ?? scope.Reword(TimeUnits.WithUnit(measure, scope.Units.InUse));
            return new(experiment, quantity, places.Find)
            {
                Warnings = [.. content.Warnings, .. scope.Warnings.SelectMany(warnings => warnings).Distinct()],
                TimeUnit = scope.Units.InUse,
                Reword = scope.Reword,
            };
        }
        catch (InvalidExperimentException error)
        {
            throw new InputException(places.Find(error.Place), error.Message) { IsInstability = IsInstability(valid, error) };
        }
    }

    private static bool IsInstability(Model? model, InvalidExperimentException error)
    {
        try
        {
            model?.RequireSteadyState();
            return false;
        }
        catch (InvalidExperimentException instability)
        {
            return instability.Message == error.Message;
        }
    }

    private ModelFileContent ReadBuiltInModel()
    {
        var settings = ReadSettings();
        if (settings.FirstOrDefault(setting => setting.MustExist) is { } unknown)
        {
            var declared = settings.Where(setting => !setting.MustExist).Select(setting => setting.Name);
            throw new InputException(unknown.At, NearName.Unknown("parameter", unknown.Name, declared));
        }

        var model = SectionTypes.Read(root.Required("model"), types.Models);
        return model is FaultTreeModel tree && Properties is null ? TreeQuestions.Ask(tree, Property)
            : (Property ?? Properties) is { } property
            ? throw property.Error("properties belong to PRISM and JANI models; this model takes a 'measure' with a 'type'")
            : new(model, null);
    }

    private ModelFileContent ReadModelFile(Entry file)
    {
        var query = Query(file);
        if (scope.Parameters.FirstOrDefault(parameter => parameter.Measured().Power != 0) is { } measured)
            throw measured.Error($"'{measured.Name}' has a unit, but the constants of a model file are plain numbers");
        if (AsksForProperties && query.Property is null)
        {
            var names = ModelFiles.PropertyNames(query);
            query = names.Count switch
            {
                1 => query with { Property = new(names[0], file.At) },
                0 => throw file.Error("there is nothing to estimate: give --property, or --properties with a file of them"),
                _ => throw file.Error($"choose one of the properties with --property: {string.Join(", ", names)}"),
            };
        }

        try
        {
            return ModelFiles.Read(query);
        }
        catch (InputException error) when (query.Property is { At: var at } && error.At.File == at.File && error.At.Line == 0)
        {
            // A property given as text has no lines of its own, so its errors belong to its key.
            throw new InputException(at, error.Cause);
        }
    }

    private ModelFileQuery Query(Entry file) => new(
        source.File(file.Text(), file.At),
        Properties is { } properties ? source.File(properties.Text(), properties.At) : null,
        Property is { } property ? new(property.Text(), property.At) : null,
        ReadSettings());

    private ImmutableArray<ConstantSetting> ReadSettings()
    {
        var declared = root["parameters"]?.Declarations() ?? [];
        foreach (var parameter in declared.Concat(SetOption.Read(source.Options.Set, scope)))
            scope.Define(parameter);
        var names = declared.Select(parameter => parameter.Name).ToHashSet();
        return [.. scope.Parameters.Select(Evaluate)];

        ConstantSetting Evaluate(Entry p) =>
            new(p.Name, (Constant)scope.Resolve(p.Name, p.At), p.At, MustExist: !names.Contains(p.Name));
    }

    private PlanRequest ReadRequest()
    {
        var request = root["method"] is { } method ? PlanText.Read(method, types.Methods) : new();
        return Option("--method", source.Options.Method, "method/type") is { } type
            ? request with { Method = PlanText.ReadMethod(type, types.Methods) }
            : request;
    }

    private StopRule ReadStop()
    {
        var keys = root["stop"]?.Section("precision", "confidence", "time-limit");
        var usual = new StopRule();
        return new(
            Given("precision", source.Options.Precision) is { } precision ? ReadShare(precision) : usual.Precision,
            Given("confidence", source.Options.Confidence) is { } confidence ? ReadShare(confidence) : usual.Confidence,
            Given("time-limit", source.Options.TimeLimit) is { } limit ? Duration.Read(limit) : usual.TimeLimit);

        Entry? Given(string key, string? option) => Option($"--{key}", option, $"stop/{key}") ?? keys?[key];
    }

    private static double ReadShare(Entry entry) =>
        entry.Number() is var share && share is >= 1 and < 100 && !entry.Text().Contains('%')
        ? throw entry.Error($"the {entry.Name} must be below 1; for a percentage write {entry.Text()}%")
        : share;

    private static ulong ReadSeed(Entry entry) =>
        ulong.TryParse(entry.Text(), CultureInfo.InvariantCulture, out ulong seed) ? seed
        : entry.Long() is >= 0 and var computed ? (ulong)computed
        : throw entry.Error("the seed cannot be negative");

    private Entry? Option(string option, string? text, string place)
    {
        if (text is not null)
            places.Override(place, new(option));
        return Entry.Option(option, text, scope);
    }
}
