using System.Text.RegularExpressions;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Imported;
using RestartCluster.Core.Solving;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>Models that are written in another tool's language, which is recognised by a file's content.</summary>
internal static partial class ModelFiles
{
    public static readonly ModelFormat Jani = Automata("JANI", [".jani"], JaniSignature());

    public static readonly ImmutableArray<ModelFormat> Formats =
    [
        Automata("PRISM", [".prism", ".sm", ".pm", ".nm"], PrismSignature()),
        Jani,
        new("Galileo", [".dft"], GalileoSignature(), GalileoReader.NoProperties, GalileoReader.Read),
    ];

    /// <summary>Null for an experiment file, and for a file of no known format.</summary>
    /// <exception cref="InputException">The file is of a format that is known, and not read.</exception>
    public static ModelFormat? FormatOf(SourceFile file)
    {
        string content = file.Text[Preamble().Match(file.Text).Length..];
        if (OpenPsaSignature().IsMatch(content))
            throw ModelError.Unsupported("the Open-PSA format", new(file.Name, 1), "write the fault tree in Galileo's format");
        string extension = Path.GetExtension(file.Name).ToLowerInvariant();
        return Formats.FirstOrDefault(format => format.Signature.IsMatch(content))
            ?? Formats.FirstOrDefault(format => format.Extensions.Contains(extension) && !ModelKey().IsMatch(content));
    }

    /// <summary>Every property of the model or its properties file, each as it could be given to <c>--property</c>.</summary>
    public static IReadOnlyList<string> PropertyNames(ModelFileQuery query) =>
        LargeStack.Run(() => Required(query.Model).PropertyNames(query));

    public static ModelFileContent Read(ModelFileQuery query) => LargeStack.Run(() => Required(query.Model).Read(query));

    private static ModelFormat Required(SourceFile file) => FormatOf(file) ?? throw new InputException(
        new(file.Name, 1), $"this is no model in a known format: {string.Join(", ", Formats.Select(format => format.Name))}");

    private static ModelFormat Automata(string name, ImmutableArray<string> extensions, Regex signature) => new(
        name, extensions, signature,
        query => [.. new ModelFileReader(query).PropertyNames], query => new ModelFileReader(query).Read());

    [GeneratedRegex(@"\A(?>\s+|(?://|#).*|/\*(?s:.*?)\*/)*")]
    private static partial Regex Preamble();

    // An experiment file has this key at its top level, whatever it is called.
    [GeneratedRegex("^model *:|\\A\\{(?s:.*)\"model\"\\s*:", RegexOptions.Multiline)]
    private static partial Regex ModelKey();

    [GeneratedRegex(
        @"\A(ctmc|dtmc|stochastic|probabilistic|nondeterministic|(ct|po|i)?mdp|(po)?pta|ma|smg|csg|tptg|lts|idtmc"
        + @"|const|rate|prob|formula|label|global|module|rewards|init|system)(?>\s+)[^:]")]
    private static partial Regex PrismSignature();

    [GeneratedRegex("\\A\\{(?s:.*)\"jani-version\"\\s*:")]
    private static partial Regex JaniSignature();

    [GeneratedRegex(@"(?:\A|;)(?>\s+|//.*)*toplevel(?>\s*)(?:""[^""\n]*""|(?<=\s)[^\s;:""]+)\s*;", RegexOptions.IgnoreCase)]
    private static partial Regex GalileoSignature();

    [GeneratedRegex(@"\A<(?s:.*)\b(opsa-mef|open-psa)\b")]
    private static partial Regex OpenPsaSignature();
}

/// <param name="Property">Null if the experiment has a measure of its own.</param>
internal sealed record ModelFileQuery(
    SourceFile Model, SourceFile? Properties, PropertyChoice? Property, ImmutableArray<ConstantSetting> Settings);

internal sealed record PropertyChoice(string NameOrText, Location At);

/// <param name="Measure">Null if no property was chosen.</param>
internal sealed record ModelFileContent(Model Model, Measure? Measure)
{
    /// <summary>What results call the property.</summary>
    public string? Quantity { get; init; }

    /// <summary>The constants, formulas and labels that the experiment's own expressions may use.</summary>
    public ImmutableDictionary<string, Expr> Names { get; init; } = [];

    /// <summary>Where a place of the model or the property was written, if in these files.</summary>
    public Func<string, Location?> Locate { get; init; } = _ => null;

    /// <summary>What the user should know of how the files were read.</summary>
    public ImmutableArray<string> Warnings { get; init; } = [];

    /// <summary>What an experiment's own measure means if the model has several initial states.</summary>
    public Func<Measure, Measure> FromInitialStates { get; init; } = measure => measure;

    /// <summary>Puts the model and a measure together: the property, or the experiment's own.</summary>
    public Experiment Prepare(Measure measure)
    {
        if (Model is not ImportedChain imported)
            return new(Model, measure);
        measure.Validate(Model);
        var (chain, prepared) = new Preparation(imported.Chain).For(Measure ?? FromInitialStates(measure));
        return new(new ImportedChain(chain), prepared);
    }
}
