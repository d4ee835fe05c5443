using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;

namespace RestartCluster.Core.Pilots;

/// <summary>One of many functions that level pilots run by one program, as compiling takes longer than they do.</summary>
/// <param name="All">The function that <see cref="StageBranching.Choice"/> numbers from 1, with its sign.</param>
internal sealed record SharedFunction(Expr All, int Choice)
{
    public SharedFunction Negated => this with { Choice = -Choice };

    public static SharedFunction[] Of(Expr[] functions)
    {
        var number = Expr.Of(Operator.Abs, StageBranching.Choice);
        var all = Among(0, functions.Length) * Expr.If(StageBranching.Choice < 0, -1, 1);
        return [.. functions.Select((_, i) => new SharedFunction(all, i + 1))];

        Expr Among(int first, int end) => end - first <= 1
            ? functions.ElementAtOrDefault(first) ?? 0
            : Expr.If(number <= (first + end) / 2, Among(first, (first + end) / 2), Among((first + end) / 2, end));
    }
}
