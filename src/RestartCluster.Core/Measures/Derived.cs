using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Measures;

/// <summary>A formula over the values of other measures, its terms. Each term is estimated by itself.</summary>
/// <param name="Value">Names term i as <see cref="Term.ValueOf"/> does, like every formula here.</param>
internal sealed record Derived(Expr Value, ImmutableArray<Term> Terms) : Measure(Expr.False)
{
    /// <summary>A condition to decide, as in <c>P&lt;1e-9</c>. The run may end as soon as that is done.</summary>
    public Expr? Test { get; init; }

    /// <summary>The least and the most of the values in several states, if the answer is the one that they share.</summary>
    public (Expr Least, Expr Most)? Range { get; init; }

    /// <summary>A multiple of a mean time is a mean time.</summary>
    public override AnswerForm Form =>
        Terms is [{ Measure.Form: AnswerForm.Reciprocal }] && LinearForm.Of(Value)?.Weights.Values.Sum() > 0
            ? AnswerForm.Reciprocal
            : AnswerForm.Amount;

    public override string Words => (Test is null ? "computed from " : "decided from ") + Terms switch
    {
        [] => "constants",
        [var only] => only.Measure.Words,
        _ => $"{Terms.Length:N0} measures",
    };

    private Derived Map(Func<Expr, Expr> change) => this with
    {
        Value = change(Value),
        Test = Test is null ? null : change(Test),
        Range = Range is var (least, most) ? (change(least), change(most)) : null,
    };

    /// <summary>With each term changed. One that thereby becomes derived itself is replaced by its own terms.</summary>
    public Derived Expanded(Func<Term, Term> change)
    {
        var (terms, values) = (new List<Term>(), new Dictionary<string, Expr>());
        foreach (var (i, term) in Terms.Select(change).Index())
        {
            var inner = term.Measure as Derived ?? new(Term.ValueOf(0), [term]);
            values[Term.ValueOf(i).Name] = inner.Value.Substitute(
                inner.Terms.Index()
                    .ToDictionary(t => Term.ValueOf(t.Index).Name, Expr (t) => Term.ValueOf(terms.Count + t.Index)));
            terms.AddRange(inner.Terms);
        }

        return Map(e => e.Substitute(values)) with { Terms = [.. terms] };
    }

    public override PathRules Rules(Dynamics dynamics, PathCut cut, Expr isLow) =>
        throw new InvalidOperationException("Only the terms of a derived measure have paths.");

    public override void Validate(Model model)
    {
        foreach (var term in Terms)
            term.Measure.Validate(term.Model);
    }
}

/// <param name="Name">What results call it.</param>
internal sealed record Term(string Name, Model Model, Measure Measure)
{
    public static Variable ValueOf(int term) => new($"#term.{term}");
}
