using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Lanes;

/// <summary>One line of a vector loop. Its operands are earlier lines, by number.</summary>
/// <param name="Index">The column of a load or store, or the place of a constant.</param>
internal readonly record struct Instruction(
    LaneOp Op, Operator Operator = default, int A = -1, int B = -1, int C = -1, int Index = 0)
{
    public bool IsConstant => Op is LaneOp.Constant or LaneOp.Zero;
}

internal enum LaneOp
{
    Load,
    Store,
    Constant,
    Zero,

    /// <summary>Its operand as it is.</summary>
    Copy,

    /// <summary>The instruction's <see cref="Operator"/>. A truth value has all its bits set, or none.</summary>
    Operator,
    SquareRoot,

    /// <summary>2^n for a whole n from -126 to 127, and zero for -127.</summary>
    PowerOfTwo,

    /// <summary>The whole part of log2 x.</summary>
    Exponent,
}
