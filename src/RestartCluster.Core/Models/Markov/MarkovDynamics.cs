using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Markov;

/// <summary>A step of a Markov model's jump chain, without a branch: one draw picks a transition in each lane.</summary>
internal sealed class MarkovDynamics : Dynamics
{
    /// <summary>Rates further apart than this need a finer draw than one 32-bit word gives.</summary>
    private const double WideSpread = 1e3;

    /// <summary>Rates further apart than this are tilted by their logs, and then by no more than the second.</summary>
    private const double WidestSpread = 1e20, MostFactor = 1e4;

    private static readonly Variable LogShare = new("#log-share");

    /// <summary>Set once a tilt has been switched off.</summary>
    private static readonly Column Untilted = new("#untilted");

    private readonly MarkovModel model;
    private readonly SinglePrecision floats;
    private readonly Expr total;

    /// <param name="start">The variables in a new main trial.</param>
    public MarkovDynamics(MarkovModel model, ImmutableArray<double> start, Tilt? tilt = null)
    {
        (this.model, floats) = (model, new(model.Variables));
        Columns = [.. model.Variables.Zip(start, (variable, value) => new Column(variable.Name, value))];
        var (transitions, isWide) = InDrawingOrder();
        var isOff = tilt?.Until is { } until ? (Untilted.Value > 0) | Now(until) : Expr.False;
        bool drawsTilted = tilt is { Splits: false };
        Expr[] plain = RunningSums(transitions.Select(t => Now(t.GuardedRate)));
        total = plain.LastOrDefault() ?? 0;

        // No float holds the factor that a very slow transition needs. Each then starts from the total rate, and its share of
        // that goes into the likelihood ratio as a log.
        bool inLogs = drawsTilted && model.RateSpread > WidestSpread;
        Expr[] logShares = [.. transitions.Select(t => inLogs ? LogRate(t) - Expr.Log(total) : 0)];
        Expr[] factors = [.. transitions.Select((t, k) => tilt is null ? 1 : Factor(tilt, t, isOff, logShares[k]))];
        Expr[] tilted = RunningSums(
            transitions.Select((t, k) => inLogs
                ? Expr.If(Now(t.Guard & (t.Rate > 0)), total * factors[k], 0)
                : Expr.If(Now(t.Guard), Now(t.Rate) * factors[k], 0)));
        var tiltedTotal = tilted.LastOrDefault() ?? 0;

        // passed[k]: the draw lies beyond transition k. Beyond the last, nothing happens.
        var draw = isWide ? Draws.FineUniform("transition") : Draws.Uniform("transition");
        var point = Expr.If(IsPaused, double.PositiveInfinity, draw * (drawsTilted ? tiltedTotal : total));
        Expr[] passed = [.. (drawsTilted ? tilted : plain).Select(sum => point >= sum)];
        if (!drawsTilted && transitions.Any(t => t.GuardedRate is Constant { Value: > 0 }))
            passed[^1] = IsPaused;
        var updates = Columns.ToDictionary(
            column => column.Name,
            column =>
                Choose(passed, k => Now(transitions[k].Updates.GetValueOrDefault(column.Name, column.Value)), column.Value));
        Updates = updates;
        IsStuck = model.NeverStops ? Expr.False : !Expr.Any(transitions.Select(t => Now(t.Guard & (t.Rate > 0) & Changes(t))));
        var holdingRate = drawsTilted && !model.IsDiscreteTime ? tilt!.HoldingRate(total, tiltedTotal) : total;
        var time = model.IsDiscreteTime ? 1 : Draws.Exponential("time") / holdingRate;
        Elapsed = Expr.If(IsStuck, double.PositiveInfinity, time);
        Sojourn = model.IsDiscreteTime ? 1 : PerStep(1);
        ErrorStates = [.. model.ErrorStates.Select(fault => fault with { When = Now(fault.When) }), .. RangeFault()];
        if (tilt is null)
            return;

        LogLikelihood = Expr.If(IsStuck, 0, Choose(passed, k => logShares[k], 0));

        var factor = Choose(passed, k => factors[k], 1);
        var sooner = holdingRate == total ? 1 : Expr.Exp((holdingRate - total) * time);
        if (drawsTilted)
            Likelihood = Expr.If(IsStuck, 1, Expr.If(tiltedTotal > 0, tiltedTotal / (holdingRate * factor) * sooner, 0));
        else
            Offspring = Expr.If(tiltedTotal > 0, factor * total / tiltedTotal, 0);
        if (tilt.Until is not null)
            (Columns, updates[Untilted.Name]) = (Columns.Add(Untilted), isOff.AsNumber());
    }

    public override ImmutableArray<Column> Columns { get; }

    public override IReadOnlyDictionary<string, Expr> Updates { get; }

    public override Expr Elapsed { get; }

    public override Expr Sojourn { get; }

    public override Expr IsStuck { get; }

    public override Expr Likelihood { get; } = 1;

    public override Expr Offspring { get; } = 1;

    public override Expr LogLikelihood { get; } = 0;

    public override ImmutableArray<ErrorState> ErrorStates { get; }

    public override Expr Now(Expr e) => floats.Accurate(e);

    public override Expr Guide(Expr e) => floats.Decided(e);

    public override Expr Arrivals(string place, Expr finding) => PerStep(ArrivalRate(place, finding));

    public Expr ArrivalRate(string place, Expr finding) => Now(model.ArrivalRate(place, finding));

    /// <summary>The step when it is known which transition it takes, and time does not matter.</summary>
    public Dynamics Given(Transition transition) => new KnownStep(this, transition);

    public override double LargestRise(Expr e)
    {
        if (LinearForm.Of(e) is not { } form || form.Weights.Keys.Any(name => !Updates.ContainsKey(name)))
            return double.PositiveInfinity;
        return model.Transitions.Select(t => t.Updates.Sum(u => Rise(form.Weights.GetValueOrDefault(u.Key), u.Key, u.Value)))
            .DefaultIfEmpty().Max();

        double Rise(double weight, string name, Expr update) =>
            weight == 0 ? 0
            : weight > 0 && update is Operation { Operator: Operator.Min } capped ? Rise(weight, name, capped.Operands[0])
            : ExprChange.Shift(name, update) is { } shift ? weight * shift
            : Math.Abs(weight) * model.Variables.Where(v => v.Name == name).Max(v => v.Max - v.Min);
    }

    private static Expr[] RunningSums(IEnumerable<Expr> terms)
    {
        Expr sum = 0;
        return [.. terms.Select(term => sum += term)];
    }

    // The value for the transition drawn. Neighbours with the same value need no choice between them.
    private static Expr Choose(Expr[] passed, Func<int, Expr> valueOf, Expr otherwise)
    {
        Expr chosen = passed.Length > 0 ? valueOf(0) : otherwise, last = chosen;
        for (int k = 0; k < passed.Length; k++)
        {
            var value = k + 1 < passed.Length ? valueOf(k + 1) : otherwise;
            if (value != last)
                chosen = Expr.If(passed[k], value, chosen);
            last = value;
        }

        return chosen;
    }

    private static Expr Changes(Transition t) => Expr.Any(t.Updates.OrderBy(u => u.Key, StringComparer.Ordinal).Select(
        u => ExprChange.Shift(u.Key, u.Value) is { } shift
            ? (shift != 0 ? Expr.True : Expr.False)
            : !u.Value.Is(new Variable(u.Key))));

    private Expr Factor(Tilt tilt, Transition t, Expr isOff, Expr logShare)
    {
        if (logShare is Constant { Value: 0 })
            return Expr.If(isOff, 1, Guide(tilt.Factor(t, 0)));

        var factor = Guide(tilt.Factor(t, LogShare)).Substitute(new Dictionary<string, Expr> { [LogShare.Name] = logShare });
        return Expr.Min(Expr.If(isOff, Tilt.Exp(logShare), factor), MostFactor);
    }

    private Expr LogRate(Transition t) => floats.InDoublePrecision(Expr.Log(Expr.Max(t.Rate, double.Epsilon)));

    // A rate that vanishes beside the others is one more that is never drawn, and the audit answers for those.
    private IEnumerable<ErrorState> RangeFault() => model.Transitions.All(t => floats.Bounds(t.Rate).Fits) ? [] :
    [
        new(
            !IsStuck & !((total > 1 / FloatBounds.Largest) & (total < FloatBounds.Largest)),
            "model",
            "its rates lie too far apart to simulate, by a factor above 1e60; the method exact has no such limit"),
    ];

    // A rate, times the mean holding time. A state without transitions is visited again and again, a unit of time each.
    private Expr PerStep(Expr rate) => rate / (IsStuck == Expr.False ? total : Expr.If(total > 0, total, 1));

    // Floats are dense near zero, so where rates lie far apart the slowest transitions come first.
    private (Transition[] Order, bool IsWide) InDrawingOrder() => model.RateSpread < WideSpread
        ? ([.. model.Transitions], false)
        : ([.. model.Transitions.Zip(model.UsualRates()).OrderBy(t => t.Second).Select(t => t.First)], true);

    private sealed class KnownStep(MarkovDynamics any, Transition transition) : Dynamics
    {
        public override ImmutableArray<Column> Columns => any.Columns;

        public override IReadOnlyDictionary<string, Expr> Updates => transition.Updates;

        public override Expr Elapsed => any.Sojourn;

        public override Expr Arrivals(string place, Expr finding) => any.Arrivals(place, finding);
    }
}
