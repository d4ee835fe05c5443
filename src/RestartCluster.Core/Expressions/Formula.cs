using System.Reflection.Emit;

namespace RestartCluster.Core.Expressions;

/// <summary>An expression compiled for one state at a time, in double precision. Truth values are 1 and 0.</summary>
internal delegate double Formula(double[] values);

internal static class FormulaCompiler
{
    /// <param name="names">The variable that each element of the formula's argument holds.</param>
    public static Formula Compile(this Expr e, IReadOnlyList<string> names)
    {
        if (e is Constant constant)
            return _ => constant.Value;

        if (ExprWalk.Nodes(e).Exists(node => node is Call))
            return e.Interpret(names);

        var places = names.Index().ToDictionary(name => name.Item, name => name.Index);
        var method = new DynamicMethod("formula", typeof(double), [typeof(object), typeof(double[])], typeof(Expr).Module);
        var il = method.GetILGenerator();
        var locals = new Dictionary<Expr, LocalBuilder>(ReferenceEqualityComparer.Instance);
        foreach (var operation in ExprWalk.Nodes(e).OfType<Operation>())
        {
            foreach (var operand in operation.Operands)
                Load(operand);
            Emit(il, operation.Operator);
            il.Emit(OpCodes.Stloc, locals[operation] = il.DeclareLocal(typeof(double)));
        }

        Load(e);
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<Formula>(e);

        void Load(Expr node)
        {
            if (node is Constant c)
            {
                il.Emit(OpCodes.Ldc_R8, c.Value);
            }
            else if (node is Variable v)
            {
                il.Emit(OpCodes.Ldarg_1);
                il.Emit(OpCodes.Ldc_I4, places[v.Name]);
                il.Emit(OpCodes.Ldelem_R8);
            }
            else
            {
                il.Emit(OpCodes.Ldloc, locals[node]);
            }
        }
    }

    private static void Emit(ILGenerator il, Operator op)
    {
        OpCode[]? codes = op switch
        {
            Operator.Add => [OpCodes.Add],
            Operator.Subtract => [OpCodes.Sub],
            Operator.Multiply or Operator.And => [OpCodes.Mul],
            Operator.Divide => [OpCodes.Div],
            Operator.Negate => [OpCodes.Neg],
            Operator.Less => [OpCodes.Clt, OpCodes.Conv_R8],
            Operator.Greater => [OpCodes.Cgt, OpCodes.Conv_R8],
            Operator.Equal => [OpCodes.Ceq, OpCodes.Conv_R8],
            Operator.LessOrEqual => [OpCodes.Cgt_Un, OpCodes.Ldc_I4_0, OpCodes.Ceq, OpCodes.Conv_R8],
            Operator.GreaterOrEqual => [OpCodes.Clt_Un, OpCodes.Ldc_I4_0, OpCodes.Ceq, OpCodes.Conv_R8],
            Operator.NotEqual => [OpCodes.Ceq, OpCodes.Ldc_I4_0, OpCodes.Ceq, OpCodes.Conv_R8],
            _ => null,
        };
        if (codes is not null)
        {
            Array.ForEach(codes, il.Emit);
            return;
        }

        Delegate function = op switch
        {
            Operator.Min => new Func<double, double, double>(Math.Min),
            Operator.Max => new Func<double, double, double>(Math.Max),
            Operator.Pow => Ieee.Pow,
            Operator.Abs => new Func<double, double>(Math.Abs),
            Operator.Floor => new Func<double, double>(Math.Floor),
            Operator.Ceil => new Func<double, double>(Math.Ceiling),
            Operator.Log => new Func<double, double>(Ieee.Log),
            Operator.Exp => Ieee.Exp,
            Operator.If => If,
            Operator.Or => Or,
            _ => Not,
        };
        il.Emit(OpCodes.Call, function.Method);
    }

    private static double If(double condition, double then, double otherwise) => condition != 0 ? then : otherwise;

    private static double Or(double a, double b) => a + b - (a * b);

    private static double Not(double a) => 1 - a;
}
