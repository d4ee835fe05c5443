namespace RestartCluster.Core.Expressions;

internal static class Interpreter
{
    private const int MostNodes = 200;

    /// <summary>Like <see cref="FormulaCompiler.Compile"/>, but quicker to make: for some thousands of evaluations.</summary>
    public static Formula Interpret(this Expr e, IReadOnlyList<string> names)
    {
        return ExprWalk.Nodes(e) is { Count: > MostNodes } nodes && !nodes.Exists(node => node is Call) ? e.Compile(names)
            : Build(e);

        Formula Build(Expr node)
        {
            if (node is Constant { Value: var value })
                return _ => value;
            if (node is Variable variable && names.Index().First(name => name.Item == variable.Name).Index is var place)
                return values => values[place];
            if (node is Call call && Array.ConvertAll([.. call.Operands], Build) is var arguments)
                return values => call.Function(Array.ConvertAll(arguments, argument => argument(values)));
            var op = ((Operation)node).Operator;
            return Array.ConvertAll([.. node.Operands], Build) switch
            {
                [var a] => x => op.Apply(a(x)),
                [var a, var b] when op == Operator.And => x => a(x) != 0 ? b(x) : 0,
                [var a, var b] => x => op.Apply(a(x), b(x)),
                var branches => x => branches[0](x) != 0 ? branches[1](x) : branches[2](x),
            };
        }
    }
}
