using System.Globalization;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Imported;
using RestartCluster.Core.Solving;
using RestartCluster.Core.Solving.Graphs;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Automata;

/// <summary>
/// Gives a property its meaning. It is a formula over the state's variables and over queries, each the value of a measure from
/// that state. A filter takes it in each of some states, which makes a term of each query.
/// </summary>
internal sealed class PropertyFormula(IAutomataModel model)
{
    /// <summary>Each term is solved or simulated by itself. So many solutions of a small chain take some seconds.</summary>
    private const int MostTerms = 4096, MostSimulated = 64;

    private readonly Composition composition = model.Composition;
    private readonly Lazy<ReachableStates> reachable = new(() => new(model.Composition.Chain, model.Composition.Initial));
    private readonly Dictionary<string, (Measure Measure, string Name)> queries = [];
    private readonly Dictionary<(string Query, string State), Variable> termOf = [];
    private readonly List<Term> terms = [];
    private (Expr Least, Expr Most)? range;

    public Expr Initial => composition.Initial.Holds;

    /// <param name="name">What results call it.</param>
    public Typed Query(Measure measure, string name)
    {
        string key = queries.FirstOrDefault(query => query.Value.Measure == measure).Key ?? $"#query.{queries.Count}";
        queries.TryAdd(key, (measure, name));
        return new(new Variable(key), ValueKind.Real);
    }

    /// <param name="how">As PRISM calls it. With <c>range</c> the states must agree, which only a whole property may ask.</param>
    public Typed Filter(string how, Typed property, Expr where, Location at)
    {
        where = where == Initial ? where : model.InState(where, at);
        if (where.VariableNames().Any(name => name.StartsWith('#')))
            throw new InputException(at, "nested operators are not supported: the states of a filter must be a plain condition");
        bool isOnConditions = how is "forall" or "exists" or "count";
        var kind =
            isOnConditions || (how is "first" or "state" && property.Kind == ValueKind.Bool) ? ValueKind.Bool : ValueKind.Real;
        Expr[] values = Values(WithComplements(model.InState(property.As(kind, at), at)), where, how, at);
        if (values.Length == 0 && !isOnConditions && how != "sum")
            throw new InputException(at, "no state that can be reached meets the condition of this filter");
        if (values.Length > 1 && how == "state")
            throw new InputException(at, $"the filter 'state' needs one state, but {values.Length:N0} meet its condition");
        if (how == "range" && values.Distinct().Count() > 1)
            range = (Balanced.Join(Operator.Min, values), Balanced.Join(Operator.Max, values));
        return how switch
        {
            "forall" => new(Balanced.All(values), kind),
            "exists" => new(Balanced.Any(values), kind),
            "count" => new(Balanced.Sum(values), ValueKind.Int),
            "sum" => property with { Value = Balanced.Sum(values) },
            _ when values.Distinct().Count() == 1 || how == "first" => property with { Value = values[0] },
            "min" or "max" => property with { Value = Balanced.Join(how == "min" ? Operator.Min : Operator.Max, values) },
            _ => new(Balanced.Sum(values) / values.Length, kind),
        };
    }

    /// <summary>The measure of a whole property. A condition must hold in all initial states, and a number be the same.</summary>
    public Measure Finish(Typed property, Location at)
    {
        bool isTest = property.Kind == ValueKind.Bool;
        var e = Filter(isTest ? "forall" : "range", property, Initial, at).Value;
        string[] used = [.. new[] { e, range?.Least ?? 0 }.SelectMany(part => part.VariableNames()).Distinct()];
        var old = terms.Index().ToDictionary(term => Term.ValueOf(term.Index).Name, term => term.Item);
        ImmutableArray<Term> kept = [.. used.Select(name => old[name])];
        ErrorState[] faults = [.. model.Scope.OutOfBounds.Select(o => (When: model.InState(o.When, o.At), o.At))
            .Where(o => o.When != Expr.False).Select(o => new ErrorState(o.When, ModelError.Place(o.At), Arrays.OutOfBounds))];
        if (faults.Length > 0)
            kept = [.. kept.Select(term => term with { Model = With((ImportedChain)term.Model, faults) })];
        if (e is Variable && ReferenceEquals(((ImportedChain)kept[0].Model).Chain, composition.Chain))
            return kept[0].Measure;

        if (kept.Length > MostSimulated)
        {
            string why = $"it takes the values of {kept.Length:N0} measures, and at most {MostSimulated} are simulated";
            kept = reachable.Value.AreListed
                ? [.. kept.Select(term => term with { Measure = term.Measure with { MustBeSolved = why } })]
                : throw ModelError.Unsupported("this property on a chain too large to list", at, why);
        }

        var places = used.Index().ToDictionary(name => name.Item, Expr (name) => Term.ValueOf(name.Index));
        e = e.Substitute(places);
        return new Derived(isTest ? Compared(e) : e, kept)
        {
            Test = isTest ? e.Rewrite(WithoutSubtraction) : null,
            Range = range is var (least, most) ? (least.Substitute(places), most.Substitute(places)) : null,
        };
    }

    /// <summary>The same for a measure that an experiment file gives.</summary>
    public Measure Finish(Measure measure, Location at) => Finish(Query(measure, measure.Symbol), at) switch
    {
        Derived when !measure.Others.IsEmpty => throw ModelError.Unsupported("a further event beside several initial states", at),
        var whole => whole,
    };

    private static ImportedChain With(ImportedChain model, ErrorState[] faults) =>
        new(model.Chain with { ErrorStates = [.. model.Chain.ErrorStates, .. faults] });

    // What a result shows of a test: the side that is estimated, or else its truth as 1 or 0.
    private static Expr Compared(Expr test) => test switch
    {
        Operation { Operands: [var value, Constant] } o when o.Operator.IsComparison() => value,
        Operation { Operands: [Constant, var value] } o when o.Operator.IsComparison() => value,
        _ => test.AsNumber(),
    };

    // 1 - q >= c is q <= 1 - c, which keeps the digits of a tiny q. In decimals, 1 - c has none that were not written.
    private static Expr WithoutSubtraction(Expr node)
    {
        return node is not Operation { Operands: [var a, var b] } o || !o.Operator.IsComparison() ? node
            : (Complemented(a), Complemented(b)) is ({ } x, { } y) ? Expr.Of(o.Operator, y, x)
            : node;

        static Expr? Complemented(Expr e) => e switch
        {
            Operation { Operator: Operator.Subtract, Operands: [Constant { Value: 1 }, var q] } => q,
            Constant { Value: > 0.5 and <= 1 } c =>
                (double)(1 - decimal.Parse(c.Value.ToString("R", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)),
            _ => null,
        };
    }

    // A probability near 1 is known only as well as its complement is. That is estimated in its place where it is subtracted
    // from 1, or compared with a number above a half.
    private Expr WithComplements(Expr e) => e.Rewrite(node => node switch
    {
        Operation { Operands: [var p, Constant { Value: > 0.5 } c] } o when o.Operator.IsComparison() && Complement(p) is { } q =>
            Expr.Of(o.Operator, 1 - q, c),
        Operation { Operands: [Constant { Value: > 0.5 } c, var p] } o when o.Operator.IsComparison() && Complement(p) is { } q =>
            Expr.Of(o.Operator, c, 1 - q),
        Operation { Operator: Operator.Add or Operator.Subtract } when LinearForm.Of(node) is { Weights.Count: 1 } form
            && form.Weights.Single() is var (name, weight) && weight == -form.Offset && Complement(new Variable(name)) is { } q =>
            form.Offset * q,
        _ => node,
    });

    private Expr? Complement(Expr e) => e is Variable v && queries.TryGetValue(v.Name, out var query) ? query.Measure switch
    {
        Reach reach => Query(reach with { IsComplement = !reach.IsComplement }, $"1 - {query.Name}").Value,
        SteadyState share => Query(share with { Event = composition.Simplify(Negated(share.Event)) }, $"1 - {query.Name}").Value,
        _ => null,
    } : null;

    private static Expr Negated(Expr e) =>
        e is Operation o && o.Operator.IsComparison() ? Expr.Of(o.Operator.Opposite(), o.Operands.AsSpan()) : !e;

    private Expr[] Values(Expr e, Expr where, string how, Location at)
    {
        double[] first = [.. composition.Chain.Variables.Select(v => v.Initial)];
        var states = where == Initial ? composition.Initial.States : reachable.Value.Where(where);
        if (states is not { Count: <= 1 })
        {
            e = e.Substitute(queries.Where(query => query.Value.Measure.IsLongRun && reachable.Value.HasOneLongRun)
                .ToDictionary(query => query.Key, Expr (query) => TermOf(query.Key, first, at)));
        }

        string[] open = [.. e.VariableNames().Where(name => !name.StartsWith("#term", StringComparison.Ordinal))];
        if (states is null)
        {
            bool hasState = where.Evaluate(name => composition.Chain.Variables.First(v => v.Name == name).Initial) != 0;
            return open.Length == 0 && hasState && how is not ("sum" or "count" or "state")
                ? [e]
                : throw ModelError.Unsupported(
                    where == Initial ? "this property with so many initial states" : "this filter on a chain too large to list",
                    at,
                    "the value may differ from state to state, and they cannot all be found; name fewer states");
        }

        var places = composition.Chain.Variables.Index().ToDictionary(v => v.Item.Name, v => v.Index);
        return [.. states.Take(how == "first" ? 1 : states.Count).Select(state => model.Scope.Budget.Use(e, at).Substitute(
            open.ToDictionary(name => name,
                Expr (name) => places.TryGetValue(name, out int i) ? state[i] : TermOf(name, state, at))))];
    }

    private Variable TermOf(string query, double[] state, Location at)
    {
        var (chain, key) = (composition.Chain, (query, string.Join(' ', state)));
        if (termOf.TryGetValue(key, out var known))
            return known;
        if (terms.Count == MostTerms)
            throw new InputException(at, $"this takes the values of more than {MostTerms:N0} measures, which is the limit");
        bool isFirst = chain.Variables.Select(v => v.Initial).SequenceEqual(state);
        string from = isFirst && composition.Initial.States is [_]
            ? ""
            : $" from {StateGraph.Describe(chain.Variables.Select(v => v.Name), state)}";
        terms.Add(new(
            queries[query].Name + from, new ImportedChain(isFirst ? chain : chain.StartedIn(state)), queries[query].Measure));
        return termOf[key] = Term.ValueOf(terms.Count - 1);
    }
}
