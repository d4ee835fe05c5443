using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Formats.Documents;

namespace RestartCluster.Formats.Experiments;

/// <summary>Reads the <c>measure</c> section.</summary>
internal static class MeasureReader
{
    private const int UsualTailPoints = 100, MostTailPoints = 1000;

    public static readonly ImmutableArray<SectionType<Measure>> Types =
    [
        new("steady-state", m => Read(m, ["at-arrivals"], (e, keys) => new SteadyState(e, keys["at-arrivals"]?.Text()))),
        new("reach", m => Read(m, ["before", "within"], (e, keys) => (keys["before"] ?? keys["within"]) is null
            ? throw m.Error("a reach measure needs 'before', 'within' or both")
            : new Reach(e, keys["before"]?.Expression(), keys["within"]?.Time()))),
        new("mean-time", m => Read(m, [], (e, _) => new MeanTime(e))),
        new("delay", m => ReadDelay(m, m.Section("type", "of", "at", "class", "exceeds", "tail"))),
        new("loss", m => ReadLoss(m.Section("type", "at", "class"))),
    ];

    private static Loss ReadLoss(Section keys) => new(keys["at"]?.Text(), keys["class"]?.Text());

    private static Delay ReadDelay(Entry measure, Section keys)
    {
        bool waits = keys["of"]?.Choice("delay", "response", "waiting") == "waiting";
        var (at, @class, tail) = (keys["at"]?.Text(), keys["class"]?.Text(), keys["tail"]);
        bool isShare = tail is not null && tail.Text().ToLowerInvariant() is not ("yes" or "no" or "on" or "off")
            && !tail.Constant().IsTruth;
        if (keys["exceeds"] is not { } exceeds)
        {
            return isShare
                ? new DelayQuantile(tail!.Number(), waits, at, @class)
                : throw measure.Error("a delay needs the time that it 'exceeds', or a share such as 'tail: 1e-9' for that time");
        }

        var delay = new Delay(exceeds.Time(), waits, at, @class);
        return isShare ? throw tail!.Error("give 'exceeds' or a share as 'tail', not both; 'tail: true' adds the curve")
            : tail?.Flag() == true ? delay.WithCurve()
            : delay;
    }

    private static Measure Read(Entry measure, string[] ownKeys, Func<Expr, Section, Measure> create)
    {
        var keys = measure.Section(["type", "event", .. ownKeys, "others", "tail"]);
        var read = create(keys.Required("event").Expression(), keys);
        var others = keys["others"]?.Entries() ?? [];
        var named = others.Select(other => new NamedEvent(other.Name, other.Expression()));
        return read with { Others = [.. named, .. Tail(keys["tail"], read.Event)] };
    }

    // P(X >= x) for x from 'from' to 'to'. Left out, X and the last x are those of an event X >= x.
    private static IEnumerable<NamedEvent> Tail(Entry? tail, Expr @event)
    {
        if (tail is null || (tail.Value is Scalar && !tail.Flag()))
            return [];
        var keys = tail.Value is Scalar ? null : tail.Section(["of", "from", "to", "step"]);
        var (own, end) =
            @event is Operation { Operator: Operator.GreaterOrEqual or Operator.Greater, Operands: [var x, Constant c] }
            ? ((Expr?)x, (double?)c.Value)
            : default;
        var of = keys?["of"]?.Expression() ?? own
            ?? throw tail.Error("the tail needs 'of', since the event is not of the form X >= x");
        double to = keys?["to"]?.Number() ?? (of == own ? end : null) ?? throw tail.Error("the tail needs 'to'");
        double step = keys?["step"]?.Number() ?? Math.Max(1, Math.Ceiling(to / UsualTailPoints));
        double from = keys?["from"]?.Number()
            ?? to - (step * (Math.Ceiling(to / step) - 1)), count = Math.Floor(((to - from) / step) + 1e-9) + 1;
        if (!(step > 0 && count is >= 1 and <= MostTailPoints))
            throw tail.Error($"a tail has from 1 to {MostTailPoints} points, rising by a step above zero");
        return Enumerable.Range(0, (int)count).Select(i => Digits.Round(from + (i * step), 12))
            .Select(at => new NamedEvent($"{of >= at}", of >= at, at));
    }
}
