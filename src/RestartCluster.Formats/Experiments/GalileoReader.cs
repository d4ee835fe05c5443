using System.Globalization;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Galileo;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>Brings together a Galileo file, its property and the values of its parameters.</summary>
internal static class GalileoReader
{
    /// <summary>A tree holds no properties, so one must be given. A fault in the tree comes first.</summary>
    public static IReadOnlyList<string> NoProperties(ModelFileQuery query)
    {
        Read(query);
        throw new InputException(new(query.Model.Name), $"there is nothing to estimate: give --property {TreeQuestions.Properties}");
    }

    public static ModelFileContent Read(ModelFileQuery query)
    {
        if (query.Properties is { Name: var name })
            throw new InputException(new(name), $"a fault tree has no such file: give --property {TreeQuestions.Properties}");
        var scope = new Scope();
        scope.Include(query.Settings.Select(setting => KeyValuePair.Create(setting.Name, (Core.Expressions.Expr)setting.Value)));
        var file = new GalileoFile(query.Model, word => Number(word, scope));
        try
        {
            file.Tree.Validate();
        }
        catch (InvalidExperimentException error)
        {
            throw new InputException(file.Locate(error.Place) ?? new(query.Model.Name), error.Message);
        }

        var property = query.Property is var (text, at) ? new Entry("property", at, new Scalar(at, text), scope) : null;
        var content = TreeQuestions.Ask(file.Tree, property);
        if (scope.Units.InUse is not null)
            throw property!.Error("the times of a Galileo file have no unit, so this one cannot have one either");
        foreach (var unused in query.Settings.Where(setting => setting.MustExist && !scope.IsUsed(setting.Name)))
            throw new InputException(unused.At, $"neither the tree nor its property has the parameter '{unused.Name}'");
        return content with { Locate = place => file.Locate(place) ?? content.Locate(place) };
    }

    private static double Number(Word word, Scope scope) =>
        double.TryParse(word.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain) && double.IsFinite(plain)
            ? plain
            : new Entry("the value", word.At, new Scalar(word.At, word.Text), scope).Number();
}
