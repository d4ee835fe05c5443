using System.Linq.Expressions;
using System.Reflection;

namespace RestartCluster.Core.Library.Custom;

/// <summary>
/// The variables of a user's state: its public fields and properties that are numbers, truth values or enumerations.
/// </summary>
internal static class StateView<TState>
    where TState : unmanaged
{
    private static readonly MemberInfo[] Members =
    [
        .. typeof(TState).GetMembers(BindingFlags.Public | BindingFlags.Instance)
            .Where(IsVariable)
            .OrderBy(member => member.Name, StringComparer.Ordinal),
    ];

    public delegate void Reader(ref TState state, double[] values);

    public static ImmutableArray<string> Names { get; } = [.. Members.Select(member => member.Name)];

    /// <summary>Writes the variables to the first elements of the array.</summary>
    public static Reader Read { get; } = Compile();

    private static bool IsVariable(MemberInfo member) => member switch
    {
        FieldInfo field => IsNumber(field.FieldType),
        PropertyInfo { GetMethod.IsPublic: true } property =>
            property.GetIndexParameters() is [] && IsNumber(property.PropertyType),
        _ => false,
    };

    private static bool IsNumber(Type type) =>
        Type.GetTypeCode(type) is TypeCode.Boolean or (>= TypeCode.SByte and <= TypeCode.Decimal);

    private static Reader Compile()
    {
        var (state, values) = (Expression.Parameter(typeof(TState).MakeByRefType()), Expression.Parameter(typeof(double[])));
        var writes = Members.Select(Expression (member, i) => Expression.Assign(
            Expression.ArrayAccess(values, Expression.Constant(i)), AsNumber(Expression.MakeMemberAccess(state, member))));
        return Expression.Lambda<Reader>(Expression.Block(writes.Append(Expression.Empty())), state, values).Compile();
    }

    private static Expression AsNumber(Expression value) => value.Type == typeof(bool)
        ? Expression.Condition(value, Expression.Constant(1.0), Expression.Constant(0.0))
        : Expression.Convert(value, typeof(double));
}
