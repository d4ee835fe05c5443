using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Estimation.Sizing;

/// <summary>
/// Finds where a measure that rises or falls with a parameter crosses its target. It asks for one run at a time: rough ones
/// that step outwards until the crossing is bracketed and then narrow the bracket, and finer ones only next to the crossing.
/// </summary>
/// <param name="unstableEnds">The ends of the range that are known to miss the target without a run.</param>
internal sealed class SizeSearch(SizeGoal goal, params IEnumerable<double> unstableEnds)
{
    private const double Rough = 0.25;
    private const int MostRuns = 100;

    /// <summary>A step outwards is at most so many times the stretch seen so far, lest it land where runs are costly.</summary>
    private const double MostGrowth = 4;

    /// <summary>A rough run may take this many events, or so many times those of the dearest run so far.</summary>
    private const long FirstBudget = 300_000_000, BudgetGrowth = 5;

    /// <summary>How many half-widths from the target a run is aimed, so that it will most likely be certain.</summary>
    private const double Aim = SizePoint.Margin + 1;

    /// <summary>The share of its value to which a real parameter is found if the answers are exact, or jump.</summary>
    private const double Resolution = 1e-4;

    private readonly SortedList<double, SizePoint> points =
        new(unstableEnds.ToDictionary(end => end, end => new SizePoint(goal, new(end, Rough), null)));

    private readonly List<double> widths = [];
    private int runs;

    /// <summary>Whether a value is known to be stable, which takes no run.</summary>
    public Func<double, bool> IsStable { get; init; } = _ => false;

    /// <summary>The latest run at each value, in rising order.</summary>
    public IList<SizePoint> Points => points.Values;

    /// <summary>Null once the search has ended.</summary>
    public SizeStep? Next => runs >= MostRuns || Crossings([.. Points.Where(point => point.IsCertain)]).Count() > 1 ? null
        : Bracket is var (a, b) ? Inside(a, b)
        : Outside();

    public SizeAnswer Conclusion
    {
        get
        {
            var (certain, hasEnded) = (Points.Where(point => point.IsCertain).ToArray(), Next is null);
            if (Crossings(certain).Count() > 1)
                return new(SizeVerdict.SeveralCrossings, null, null);
            var open = hasEnded ? SizeVerdict.Undecided : SizeVerdict.Unfinished;
            var meeting = certain.Where(point => point.Meets);
            if (Bracket is var (a, b))
            {
                var (near, far) = a.Meets ? (a, b) : (b, a);
                return new(
                    hasEnded && runs < MostRuns && near.IsCertain && far.IsCertain ? SizeVerdict.Found : open,
                    meeting.MinBy(point => Math.Abs(point.Value - far.Value)),
                    near.IsCertain ? far : near);
            }

            var last = points.Count > 0 ? Frontier : null;
            return last is null || !last.IsCertain || !hasEnded || runs >= MostRuns
                ? new(open, meeting.MaxBy(point => point.Excess), last is { IsCertain: true, Meets: true } ? null : last)
                : last.Meets ? new(SizeVerdict.MetThroughout, last, null)
                : new(SizeVerdict.MetNowhere, null, last);
        }
    }

    // Between whole numbers every value must be called. A real value that is too close to call only helps to aim beside it.
    private SizePoint[] Called => [.. Points.Where(point => goal.IsWhole || !point.Straddles || IsEnd(point.Value))];

    private (SizePoint, SizePoint)? Bracket => Crossings(Called).Cast<(SizePoint, SizePoint)?>().FirstOrDefault();

    // While there is no bracket: 1 or -1 if the crossing lies above or below the values so far, and 0 if that is unknown.
    private int Heading => Points[0].DiffersFrom(Points[^1])
        ? (Points[^1].Excess < Points[0].Excess) == (Called.FirstOrDefault() ?? Points[0]).Meets ? -1 : 1
        : 0;

    private SizePoint Frontier => Heading switch
    {
        0 => Points.FirstOrDefault(point => !point.IsCertain) ?? (Points[0].Meets ? Points[0] : Points[^1]),
        var heading => heading > 0 ? Points[^1] : Points[0],
    };

    // The fewest replications that make an interval may give far more precision than was asked.
    private double Attained => Points.Max(point => point.Precision);

    public void Add(SizePoint point)
    {
        (points[point.Value], runs) = (point, runs + (point.Result is null ? 0 : 1));
        if (Bracket is var (a, b))
            widths.Add(b.Value - a.Value);
    }

    private static IEnumerable<(SizePoint, SizePoint)> Crossings(SizePoint[] rising) =>
        rising.Zip(rising.Skip(1)).Where(pair => pair.First.Meets != pair.Second.Meets);

    private bool IsEnd(double value) => value == goal.Low || value == goal.High;

    private SizeStep? Outside()
    {
        // Either end may be very rare or nearly unstable. Small sizes are the cheaper ones to run.
        double size = goal.Low + Math.Min(Math.Sqrt(goal.High - goal.Low), 10);
        if (points.Count == 0)
            return Roughly(goal.IsWhole ? size : SizeGoal.Middle(goal.Low, goal.High));
        if (Points.All(point => point.Result is null) && points.ContainsKey(goal.Low) != points.ContainsKey(goal.High))
            return Roughly(TowardsStability());

        var (first, last, heading) = (Points[0].Value, Points[^1].Value, Heading);
        if (heading == 0 && (first > goal.Low || last < goal.High))
        {
            // More of a size usually helps. In case it does not, every third step goes the other way.
            bool goesUp = !(goal.IsWhole && Points[0].Meets) == (points.Count % 3 != 0);
            heading = last < goal.High && (first == goal.Low || goesUp) ? 1 : -1;
        }

        if (heading == 0 || (heading > 0 ? last == goal.High : first == goal.Low))
            return Refined(Frontier);

        double from = heading > 0 ? last : first;
        double seen = Points.Where(p => p.Result is not null).Select(p => Math.Abs(p.Value - from)).DefaultIfEmpty().Max();
        double stride = seen > 0 ? MostGrowth * seen
            : points.Count > 1 ? Points.Select(point => Math.Abs(point.Value - from)).Order().ElementAt(1)
            : Math.Max(first - goal.Low, goal.IsWhole ? 2 : 0) / 2;
        if (Secant.Near(Points) is { } line && heading * (line.Root - from) > -Offset(line).Length)
        {
            // A real value must pass the crossing far enough for a rough run to show it.
            double beyond = goal.IsWhole ? 0 : Aim * Math.Min(Rough, Attained) / Math.Abs(line.Slope);
            stride = Math.Min(stride, Math.Max(heading * (line.Root - from), 0) + beyond);
        }

        return Roughly(from + (heading * Math.Max(stride, goal.IsWhole ? 1 : Resolution * Scale(from))));
    }

    // Unstable values cost nothing, so the steps are short: a long one could end far beyond the crossing. The first stable
    // value is passed over, since a load near 1 takes long to forget its start.
    private double TowardsStability()
    {
        var (from, to) = points.ContainsKey(goal.Low) ? (Points[^1].Value, goal.High) : (Points[0].Value, goal.Low);
        double next = Onward(from);
        return IsStable(next) ? Onward(next) : next;

        double Onward(double value)
        {
            double stride = Math.Max(Math.Abs(value) / 4, goal.IsWhole ? 1 : (goal.High - goal.Low) / 1000);
            value = Math.Clamp(value + (Math.Sign(to - from) * stride), goal.Low, goal.High);
            return goal.IsWhole ? Math.Round(value) : value;
        }
    }

    private SizeStep? Inside(SizePoint a, SizePoint b)
    {
        double width = b.Value - a.Value, middle = SizeGoal.Middle(a.Value, b.Value);
        var line = Secant.Near(Points) is { } near && near.Root > a.Value && near.Root < b.Value && (near.Slope > 0) == a.Meets
            ? near
            : Secant.Through(a, b);
        bool isSlow = widths.Count > 3 && width > widths[^4] / 2;
        if (goal.IsWhole)
        {
            if (width <= 1)
                return Refined(a) ?? Refined(b);
            return Roughly(Math.Clamp(isSlow || line is null ? middle : line.Root, a.Value + 1, b.Value - 1));
        }

        if (width <= (line is null ? goal.Finest : Resolution) * Scale(middle))
            return Refined(a) ?? Refined(b);
        if (line is null)
            return Roughly(middle);

        // Where the measure bends, the steeper of the two lines says how near is near enough.
        var (offset, precision) =
            Offset(Secant.Through(a, b) is { } chord && chord.Slope / line.Slope > 1 ? line with { Slope = chord.Slope } : line);
        double root = Math.Clamp(line.Root, a.Value, b.Value);
        if (width <= 3 * offset)
            return Refined(a) ?? Refined(b);

        // The end that is further from the crossing moves up to it.
        double value = root - a.Value > b.Value - root ? root - offset : root + offset;
        if (isSlow && width > 8 * offset)
            return Roughly(middle);
        value = Tidy(value, offset / 10);
        return points.TryGetValue(value, out var known) ? Refined(known)
            : Points.Min(point => Math.Abs(point.Excess)) > 1 ? Roughly(value)
            : new(value, precision);
    }

    // How far from the crossing the two sides of a real answer are put, and the precision that tells them from it. Both the
    // measure and the parameter are wanted to about the precision of a single run.
    private (double Length, double Precision) Offset(Secant line)
    {
        double slope = Math.Abs(line.Slope);
        double precision = Math.Clamp(goal.Precision * Scale(line.Root) * slope / (3 * Aim), goal.Finest, goal.Precision);
        bool isExact = Points.All(point => point.Result is null or { Replications: 0 });
        double length = Aim * (isExact ? Math.Min(precision, Attained) : precision) / slope;
        return (Math.Max(length, Resolution * Scale(line.Root) / 3), precision);
    }

    private double Scale(double value) =>
        goal.Low > 0 || goal.High < 0 ? Math.Abs(value) : Math.Max(Math.Abs(value), 1e-9 * (goal.High - goal.Low));

    private SizeStep? Roughly(double value)
    {
        double nearest = Points.Select(point => Math.Abs(point.Value - value)).DefaultIfEmpty(Scale(value)).Min();
        value = Math.Clamp(goal.IsWhole ? Math.Round(value) : Tidy(value, nearest / 100), goal.Low, goal.High);
        long dearest = Points.Select(point => point.Result?.Events ?? 0).DefaultIfEmpty().Max();
        return points.TryGetValue(value, out var known)
            ? Refined(known)
            : new(value, Math.Max(Rough, goal.Precision), Math.Max(FirstBudget, BudgetGrowth * dearest));
    }

    // The estimate may move as it is refined, so the precision goes down by at most a factor of 4 at a time.
    private SizeStep? Refined(SizePoint point) => point.IsCertain || point.IsFinal ? null : new(
        point.Value,
        point.Straddles
            ? Math.Max(goal.Finest, Math.Clamp(Math.Abs(point.Excess) / Aim, point.Precision / 4, point.Precision / 2))
            : Math.Max(Rough, goal.Precision));

    // A number with few digits, for the user to type again.
    private static double Tidy(double value, double slack) =>
        Enumerable.Range(2, 14).Select(digits => Digits.Round(value, digits))
            .FirstOrDefault(rounded => Math.Abs(rounded - value) <= slack, value);
}
