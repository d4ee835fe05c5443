using RestartCluster.Core.Expressions;

namespace RestartCluster.Formats.Expressions;

/// <summary>What the words of an expression stand for.</summary>
/// <param name="Resolve">The meaning of a name, with the power of time in it.</param>
/// <param name="IsDeclared">A declared name may hold dashes, and comes before a unit or an operator of the same spelling.</param>
internal sealed record Vocabulary(Func<string, (Expr Value, double Power)> Resolve, Func<string, bool> IsDeclared)
{
    public static readonly Vocabulary Variables = new(name => (new Variable(name), 0), name => !name.Contains('-'));

    /// <summary>The unit in which times are counted.</summary>
    public Unit TimeUnit { get; init; } = Unit.Second;
}
