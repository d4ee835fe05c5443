using RestartCluster.Core.Estimation;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Imported;
using RestartCluster.Core.Solving;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>Models that are written in another tool's language: PRISM or JANI.</summary>
internal static class ModelFiles
{
    public static bool IsModelFile(string name) =>
        Path.GetExtension(name).ToLowerInvariant() is ".prism" or ".sm" or ".pm" or ".jani";

    /// <summary>Every property of the model or its properties file, each as it could be given to <c>--property</c>.</summary>
    public static IReadOnlyList<string> PropertyNames(ModelFileQuery query) =>
        LargeStack.Run(() => new ModelFileReader(query).PropertyNames.ToList());

    public static ModelFileContent Read(ModelFileQuery query) => LargeStack.Run(() => new ModelFileReader(query).Read());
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

    /// <summary>Puts the model and a measure together: the property, or the experiment's own.</summary>
    public Experiment Prepare(Measure measure)
    {
        if (Model is not ImportedChain imported)
            return new(Model, measure);
        measure.Validate(Model);
        var (chain, prepared) = new Preparation(imported.Chain).For(measure);
        return new(new ImportedChain(chain), prepared);
    }
}
