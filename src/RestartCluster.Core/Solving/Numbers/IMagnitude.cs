using System.Numerics;

namespace RestartCluster.Core.Solving.Numbers;

/// <summary>What a computation without subtraction needs of its numbers. The default value is zero.</summary>
internal interface IMagnitude<T> : IAdditionOperators<T, T, T>, IMultiplyOperators<T, T, T>, IDivisionOperators<T, T, T>
    where T : struct, IMagnitude<T>
{
    bool IsZero { get; }

    static abstract T Of(double value);

    Wide ToWide();
}

/// <summary>A plain double: quick, but of limited range.</summary>
internal readonly record struct Narrow(double Value) : IMagnitude<Narrow>
{
    public bool IsZero => Value == 0;

    public static Narrow operator +(Narrow a, Narrow b) => new(a.Value + b.Value);

    public static Narrow operator *(Narrow a, Narrow b) => new(a.Value * b.Value);

    public static Narrow operator /(Narrow a, Narrow b) => new(a.Value / b.Value);

    public static Narrow Of(double value) => new(value);

    public Wide ToWide() => Value;
}
