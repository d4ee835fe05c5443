using System.Globalization;
using System.Text.Json;
using RestartCluster.Core.Expressions;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Expressions;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Jani;

/// <summary>Reads JANI's expressions, types and definitions.</summary>
internal static class JaniSyntax
{
    public static Syntax Expression(Json json) => json.Kind switch
    {
        JsonTokenType.True or JsonTokenType.False => new Literal(Typed.Of(json.Kind == JsonTokenType.True), json.At),
        JsonTokenType.Number => Number(double.Parse(json.Text, CultureInfo.InvariantCulture), json),
        JsonTokenType.String when IsNumber(json.Text) =>
            Number(ExpressionParser.Parse(json.Text, json.At).Evaluate(_ => double.NaN), json),
        JsonTokenType.String => new NameReference(json.Text, json.At),
        JsonTokenType.StartObject when json.Optional("constant") is { } name => Number(
            name.String() switch
            {
                "e" => Math.E,
                "π" => Math.PI,
                var other => throw ModelError.Unsupported($"the constant '{other}'", name.At),
            },
            json.Only("constant")),
        JsonTokenType.StartObject => Operation(json.Without("distribution")),
        _ => throw new InputException(json.At, "expected an expression here"),
    };

    /// <summary>The expression in an object such as a guard or a rate, if the object is there.</summary>
    public static Syntax? Wrapped(Json? json) => json is null ? null : Expression(json.Only("exp")["exp"]);

    public static Syntax? Optional(Json? json) => json is null ? null : Expression(json);

    public static VariableType Type(Json json) => json.Kind == JsonTokenType.String
        ? new(json.Text switch
        {
            "bool" => ValueKind.Bool,
            "int" => ValueKind.Int,
            "real" => ValueKind.Real,
            var other => throw ModelError.Unsupported($"the type '{other}'", json.At),
        })
        : json["kind"].String() == "bounded"
            ? new(
                Type(json.Only("kind", "base", "lower-bound", "upper-bound")["base"]).Kind,
                Optional(json.Optional("lower-bound")),
                Optional(json.Optional("upper-bound")))
            : json["kind"].Text == "array" ? Type(json.Only("kind", "base")["base"]) with { IsArray = true }
            : throw ModelError.Unsupported($"the type '{json["kind"].Text}'", json.At);

    /// <summary>The name that a declaration gives.</summary>
    public static string Name(Json declaration) => declaration["name"] is var name && IsNumber(name.String())
        ? throw new InputException(name.At, $"the name {InputException.Quote(name.Text)} would be read as a number")
        : name.Text;

    public static ConstantDefinition Constant(Json json) =>
        new(Name(json.Only("name", "type", "value")), Type(json["type"]).Kind, Optional(json.Optional("value")), json.At);

    public static FunctionDefinition Function(Json json) => new(
        Name(json.Only("name", "type", "parameters", "body")),
        Type(json["type"]).Kind,
        [.. json.List("parameters").Select(parameter => (Name(parameter.Only("name", "type")), Type(parameter["type"]).Kind))],
        Expression(json["body"]),
        json.At);

    private static bool IsNumber(string text) =>
        text.AsSpan().ContainsAnyInRange('0', '9') && text[0] is not ('e' or 'E')
            && text.All(c => char.IsAsciiDigit(c) || ".eE+-/%".Contains(c));

    private static Literal Number(double value, Json json) => double.IsFinite(value)
        ? new(Typed.Of(value), json.At)
        : throw new InputException(json.At, $"{InputException.Quote(json.Text)} is not a finite number");

    private static Syntax Operation(Json json)
    {
        string op = json["op"].String();
        return op switch
        {
            "ite" => Apply("?", "if", "then", "else"),
            "¬" => Apply("!", "exp"),
            "floor" or "ceil" or "abs" or "sgn" or "trc" or "exp" => Apply(op, "exp"),
            "=" or "<" or ">" or "+" or "-" or "*" or "/" or "pow" or "log" or "min" or "max" => Apply(op, "left", "right"),
            "∨" or "∧" or "⇒" or "≠" or "≤" or "≥" or "%" => Apply(
                op switch { "∨" => "|", "∧" => "&", "⇒" => "=>", "≠" => "!=", "≤" => "<=", "≥" => ">=", _ => "mod" },
                "left",
                "right"),
            Arrays.Access => Apply(op, "exp", "index"),
            Arrays.List => new Application(op, [.. json.Only("op", "elements").List("elements").Select(Expression)], json.At),
            "ac" => new ArrayConstructor(
                json.Only("op", "var", "length", "exp")["var"].String(),
                Expression(json["length"]), Expression(json["exp"]), json.At),
            "call" => new FunctionCall(
                json.Only("op", "function", "args")["function"].String(), [.. json.List("args").Select(Expression)], json.At),
            "initial" or "deadlock" => new NameReference(op == "initial" ? "\"init\"" : "\"deadlock\"", json.Only("op").At),
            "Pmin" or "Pmax" or "Smin" or "Smax" or "Emin" or "Emax" or "U" or "W" or "R" or "F" or "G" or "filter" =>
                new PropertyOperator(json),
            _ => throw ModelError.Unsupported($"the operator {InputException.Quote(op)}", json.At),
        };

        Application Apply(string name, params string[] keys)
        {
            json.Only(["op", .. keys]);
            var operands = new Syntax[keys.Length];
            for (int i = 0; i < keys.Length; i++)
                operands[i] = Expression(json[keys[i]]);
            return new(name, [.. operands], json.At);
        }
    }
}

/// <summary>An operator that only a property may hold. It is read when its meaning is asked for.</summary>
internal sealed record PropertyOperator(Json Json) : Syntax(Json.At)
{
    public override string ToString() => $"'{Json["op"].Text}'";
}
