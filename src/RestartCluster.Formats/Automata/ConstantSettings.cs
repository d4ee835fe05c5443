using RestartCluster.Core.Expressions;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Automata;

/// <summary>A value for a constant of the model, from <c>--set</c> or from the experiment's parameters.</summary>
/// <param name="MustExist">Whether nothing else uses it, so that it is an error if the model has no such constant.</param>
internal sealed record ConstantSetting(string Name, Constant Value, Location At, bool MustExist);

/// <summary>The values that the user gives to the constants of a model and its properties.</summary>
internal sealed class ConstantSettings(ImmutableArray<ConstantSetting> given)
{
    private readonly Dictionary<string, ConstantSetting> byName = given.ToDictionary(setting => setting.Name);
    private readonly HashSet<string> constants = [];

    /// <summary>The settings that have named no constant so far.</summary>
    public IEnumerable<ConstantSetting> Unused => given.Where(setting => !constants.Contains(setting.Name));

    public ConstantSetting? Find(string name) => byName.GetValueOrDefault(name);

    /// <summary>The definition with the user's value, if it is of a constant that they have set.</summary>
    public Definition Apply(Definition definition)
    {
        if (definition is not ConstantDefinition constant)
            return definition;
        constants.Add(constant.Name);
        if (Find(constant.Name) is not { } setting)
            return constant;

        var value = Value(setting);
        if (value.Kind == constant.Kind || (value.Kind, constant.Kind) is (ValueKind.Int, ValueKind.Real))
            return constant with { Value = new Literal(value, setting.At) };
        string needed =
            constant.Kind switch { ValueKind.Bool => "true or false", ValueKind.Int => "an integer", _ => "a number" };
        throw new InputException(
            setting.At, $"the constant '{constant.Name}' ({constant.At}) needs {needed}, not {setting.Value}");
    }

    public static Typed Value(ConstantSetting setting) =>
        setting.Value.IsTruth ? Typed.Of(setting.Value.Value != 0) : Typed.Of(setting.Value.Value);

    /// <summary>Whether a setting differs only in letter case from a constant that is not set.</summary>
    public bool IsMiscased(ConstantSetting setting) =>
        constants.Any(name => Find(name) is null && name.Equals(setting.Name, StringComparison.OrdinalIgnoreCase));

    public InputException Unknown(ConstantSetting setting) =>
        new(setting.At, NearName.Unknown("constant", setting.Name, constants.Order()));
}
