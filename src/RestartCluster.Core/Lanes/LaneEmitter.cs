using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Lanes;

/// <summary>Runs instructions on the first <paramref name="count"/> rows of a block, rounded up to whole vectors.</summary>
internal unsafe delegate void LaneLoop(float* block, float* constants, int count);

/// <summary>
/// Turns instructions into machine code for the widest vectors of this processor. Lanes never mix, so width changes no result.
/// </summary>
internal static class LaneEmitter
{
    private const int MostRemembered = 512;

    private static readonly (Type Functions, Type Of, int Bytes) Vector =
        Vector512.IsHardwareAccelerated ? (typeof(Vector512), typeof(Vector512<>), 64)
        : Vector256.IsHardwareAccelerated ? (typeof(Vector256), typeof(Vector256<>), 32)
        : (typeof(Vector128), typeof(Vector128<>), 16);

    private static readonly Type Floats = Vector.Of.MakeGenericType(typeof(float)), Ints = Vector.Of.MakeGenericType(typeof(int));
    private static readonly ConcurrentDictionary<string, MethodInfo> Functions = [];

    // Constants are data, so pilots that try the same formula with other numbers share its code.
    private static readonly ConcurrentDictionary<string, LaneLoop> Loops = [];

    public static LaneLoop Compile(Instruction[] instructions)
    {
        if (Loops.Count > MostRemembered)
            Loops.Clear();
        return Loops.GetOrAdd(new string(MemoryMarshal.Cast<Instruction, char>(instructions)), _ => Emit(instructions));
    }

    private static LaneLoop Emit(Instruction[] instructions)
    {
        Type[] parameters = [typeof(object), typeof(float*), typeof(float*), typeof(int)];
        var method = new DynamicMethod("lanes", null, parameters, typeof(LaneEmitter).Module) { InitLocals = false };
        var il = method.GetILGenerator();
        var values = new LocalBuilder[instructions.Length];
        var nextVector = il.DefineLabel();
        il.MarkLabel(nextVector);

        // The JIT keeps only its first thousand variables in registers, so a constant gets none, and is emitted where it is used.
        foreach (var (line, instruction) in instructions.Index().Where(line => !line.Item.IsConstant))
        {
            var (first, last) = Blends(instruction) ? (instruction.C, instruction.A) : (instruction.A, instruction.C);
            foreach (int operand in (ReadOnlySpan<int>)[first, instruction.B, last])
            {
                if (operand >= 0 && instructions[operand].IsConstant)
                    Emit(il, instructions[operand]);
                else if (operand >= 0)
                    il.Emit(OpCodes.Ldloc, values[operand]);
            }

            Emit(il, instruction);
            if (instruction.Op != LaneOp.Store)
                il.Emit(OpCodes.Stloc, values[line] = il.DeclareLocal(Floats));
        }

        Offset(il, OpCodes.Ldarg_1, Vector.Bytes);
        il.Emit(OpCodes.Starg_S, (byte)1);
        Offset(il, OpCodes.Ldarg_3, -Vector.Bytes / sizeof(float));
        il.Emit(OpCodes.Starg_S, (byte)3);
        il.Emit(OpCodes.Ldarg_3);
        il.Emit(OpCodes.Ldc_I4_0);
        il.Emit(OpCodes.Bgt, nextVector);
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<LaneLoop>(instructions);
    }

    private static void Emit(ILGenerator il, Instruction instruction)
    {
        switch (instruction.Op)
        {
            case LaneOp.Load or LaneOp.Store:
                Offset(il, OpCodes.Ldarg_1, instruction.Index * Block.Stride * sizeof(float));
                Call(il, instruction.Op.ToString(), instruction.Op == LaneOp.Load ? typeof(float*) : Floats);
                break;
            case LaneOp.Constant:
                Offset(il, OpCodes.Ldarg_2, instruction.Index * sizeof(float));
                il.Emit(OpCodes.Ldind_R4);
                Call(il, "Create", typeof(float));
                break;
            case LaneOp.Zero:
                Call(il, "get_Zero", Floats);
                break;
            case LaneOp.Copy:
                break;
            case LaneOp.SquareRoot:
                Call(il, "Sqrt", Floats);
                break;
            case LaneOp.PowerOfTwo:
                // Adding 2^23 + 127 leaves the biased exponent in the lowest bits.
                Add(il, (1 << 23) + 127);
                Shift(il, "op_LeftShift");
                Call(il, "AsSingle", Ints, typeof(int));
                break;
            case LaneOp.Exponent:
                Shift(il, "op_UnsignedRightShift");
                Call(il, "ConvertToSingle", Ints);
                Add(il, -127);
                break;
            case LaneOp.Operator when Blends(instruction):
                il.Emit(OpCodes.Call, typeof(Avx).GetMethod(nameof(Avx.BlendVariable), [Floats, Floats, Floats])!);
                break;
            default:
                Call(il, Name(instruction.Operator), Floats);
                if (instruction.Operator == Operator.NotEqual)
                    Call(il, Name(Operator.Not), Floats);
                break;
        }
    }

    // The JIT does not know that a truth value has all its bits alike, and would select with three instructions.
    private static bool Blends(Instruction instruction) =>
        instruction.Operator == Operator.If && Vector.Bytes == 32 && Avx.IsSupported;

    // The JIT knows the operators themselves, whereas it would have to inline Add and the like.
    private static string Name(Operator op) => op switch
    {
        Operator.Add => "op_Addition",
        Operator.Subtract => "op_Subtraction",
        Operator.Multiply => "op_Multiply",
        Operator.Divide => "op_Division",
        Operator.Negate => "op_UnaryNegation",
        Operator.And => "op_BitwiseAnd",
        Operator.Or => "op_BitwiseOr",
        Operator.Not => "op_OnesComplement",
        Operator.Min => "MinNative",
        Operator.Max => "MaxNative",
        Operator.Ceil => "Ceiling",
        Operator.If => "ConditionalSelect",
        Operator.Less => "LessThan",
        Operator.LessOrEqual => "LessThanOrEqual",
        Operator.Greater => "GreaterThan",
        Operator.GreaterOrEqual => "GreaterThanOrEqual",
        Operator.Equal or Operator.NotEqual => "Equals",
        _ => op.ToString(),
    };

    private static void Offset(ILGenerator il, OpCode argument, int by)
    {
        il.Emit(argument);
        il.Emit(OpCodes.Ldc_I4, by);
        il.Emit(OpCodes.Add);
    }

    private static void Add(ILGenerator il, float number)
    {
        il.Emit(OpCodes.Ldc_R4, number);
        Call(il, "Create", typeof(float));
        Call(il, Name(Operator.Add), Floats);
    }

    private static void Shift(ILGenerator il, string name)
    {
        Call(il, "AsInt32", Floats);
        il.Emit(OpCodes.Ldc_I4, 23);
        il.Emit(OpCodes.Call, Ints.GetMethod(name)!);
    }

    // Calls the overload that takes `first` first, and does not mix vectors with scalars.
    private static void Call(ILGenerator il, string name, Type first, Type? element = null) =>
        il.Emit(OpCodes.Call, Functions.GetOrAdd(name, _ => (name.Contains('_') ? Floats : Vector.Functions)
            .GetMember(name, MemberTypes.Method, BindingFlags.Public | BindingFlags.Static)
            .Cast<MethodInfo>()
            .Select(m => m.IsGenericMethodDefinition ? m.MakeGenericMethod(element ?? typeof(float)) : m)
            .First(m => m.GetParameters() is not [var head, .. var rest]
                || (head.ParameterType == first && rest.All(parameter => parameter.ParameterType != typeof(float))))));
}
