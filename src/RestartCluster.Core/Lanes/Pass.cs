using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Lanes;

/// <summary>One sweep over the rows of a block.</summary>
internal abstract unsafe class Pass
{
    public static Pass Of(List<Expr> group, Schedule schedule)
    {
        int Column(Expr node) => schedule.ColumnOf(node)!.Value;
        return group is [Call call]
            ? new CallPass(call.Function, [.. call.Operands.Select(Column)], Column(call))
            : new LoopPass(group, schedule);
    }

    public static Pass Copy(int from, int to) => new CopyPass(from, to);

    public abstract void Run(Block block);

    private sealed class LoopPass : Pass
    {
        private readonly LaneLoop loop;
        private readonly float[] numbers;

        public LoopPass(List<Expr> group, Schedule schedule)
        {
            var instructions = new List<Instruction>();
            var constants = new List<float>();
            var lines = new Dictionary<Expr, int>();
            HashSet<Expr> read = [.. group.SelectMany(node => node.Operands)];
            foreach (var node in group)
            {
                int Operand(int i) => i < node.Operands.Length ? Line(node.Operands[i]) : -1;
                lines[node] = Add(node is Operation operation
                    ? new(LaneOp.Operator, operation.Operator, Operand(0), Operand(1), Operand(2))
                    : new(((Primitive)node).Op, A: Operand(0)));

                // The rest of the loop may still want the value that is about to be overwritten.
                if (schedule.Overwrites.TryGetValue(node, out var input) && read.Contains(input))
                    Line(input);
                if (schedule.ColumnOf(node) is { } column)
                    Add(new(LaneOp.Store, A: lines[node], Index: column));
            }

            (loop, numbers) = (LaneEmitter.Compile([.. instructions]), [.. constants]);

            int Add(Instruction instruction)
            {
                instructions.Add(instruction);
                return instructions.Count - 1;
            }

            // A constant is fetched afresh for each use, which costs less than holding a register.
            int Line(Expr node)
            {
                if (lines.TryGetValue(node, out int line))
                    return line;
                if (node is not Constant constant)
                    return lines[node] = Add(new(LaneOp.Load, Index: schedule.ColumnOf(node)!.Value));
                if (constant.Value == 0)
                    return Add(new(LaneOp.Zero));
                constants.Add(constant.IsTruth ? BitConverter.Int32BitsToSingle(-1) : (float)constant.Value);
                return Add(new(LaneOp.Constant, Index: constants.Count - 1));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Run(Block block)
        {
            fixed (float* constants = numbers)
                loop(block.Column(0), constants, block.Count);
        }
    }

    private sealed class CallPass(Formula function, int[] arguments, int result) : Pass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Run(Block block)
        {
            double[] values = block.Arguments;
            for (int row = 0; row < block.Count; row++)
            {
                for (int i = 0; i < arguments.Length; i++)
                    values[i] = block.Column(arguments[i])[row];
                block.Column(result)[row] = (float)function(values);
            }
        }
    }

    private sealed class CopyPass(int from, int to) : Pass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Run(Block block) => block[from].CopyTo(block[to]);
    }
}
