namespace RestartCluster.Core.Expressions;

/// <summary>Rewritings that keep a formula's value but make it cheaper or safer to compute in floats.</summary>
internal static class ExprChange
{
    /// <summary>
    /// How much a formula grows when some variables take new values. A sum grows by what its changed terms do, so the cost
    /// follows what changes and not the length of the sum.
    /// </summary>
    public static Expr Change(this Expr e, IReadOnlyDictionary<string, Expr> updates)
    {
        var changed = new Dictionary<Expr, (Expr Next, Expr Growth)>(ReferenceEqualityComparer.Instance);
        foreach (var node in ExprWalk.Nodes(e))
        {
            if (node is Variable v && updates.TryGetValue(v.Name, out var update))
                changed[node] = (update, Shift(v.Name, update) ?? update - v);
            if (!node.Operands.Any(changed.ContainsKey))
                continue;
            var growth = node switch
            {
                Operation { Operator: Operator.Add or Operator.Subtract or Operator.Negate } =>
                    node.With([.. node.Operands.Select(Growth)]),
                Operation { Operator: Operator.Multiply, Operands: [Constant c, var b] } => c * Growth(b),
                Operation { Operator: Operator.Multiply or Operator.Divide, Operands: [var a, Constant c] } =>
                    node.With([Growth(a), c]),
                _ => null,
            };
            var next = growth is null ? node.With([.. node.Operands.Select(Next)]) : node + growth;
            changed[node] = (next, growth ?? next - node);
        }

        return Growth(e);

        Expr Growth(Expr node) => changed.TryGetValue(node, out var change) ? change.Growth : 0;

        Expr Next(Expr node) => changed.TryGetValue(node, out var change) ? change.Next : node;
    }

    /// <summary>The constant that an update adds to its variable, if it does no more than that.</summary>
    public static double? Shift(string name, Expr update) =>
        LinearForm.Of(update - new Variable(name)) is { } change && change.Weights.Values.All(w => w == 0) ? change.Offset : null;

    /// <summary>
    /// Rewrites each log(exp(a) + exp(b) + ...) around its largest term, so that it holds beyond a float's range.
    /// </summary>
    public static Expr WithoutOverflow(this Expr e) => e.Rewrite(node =>
    {
        // Formulas that differ only in their numbers then share their machine code.
        if (node is Operation { Operator: Operator.Subtract, Operands: [var a, var term] }
            && term is Operation { Operator: Operator.Multiply, Operands: [Constant c, var b] })
        {
            return a + (-c.Value * b);
        }

        if (node is not Operation { Operator: Operator.Log, Operands: [var sum] }
            || Exponents(sum) is not { Count: > 1 } exponents)
            return node;
        var largest = exponents.Aggregate(Expr.Max);
        return largest + Expr.Log(Expr.Sum(exponents.Select(exponent => Expr.Exp(exponent - largest))));
    });

    private static List<Expr>? Exponents(Expr sum) => sum switch
    {
        Operation { Operator: Operator.Exp, Operands: [var exponent] } => [exponent],
        Constant { Value: > 0 } c => [Ieee.Log(c.Value)],
        Operation { Operator: Operator.Add, Operands: [var a, var b] } when (Exponents(a), Exponents(b)) is ({ } x, { } y) =>
            [.. x, .. y],
        _ => null,
    };
}
