using RestartCluster.Core.Solving.Numbers;

namespace RestartCluster.Core.Solving.Linear;

/// <summary>Ever closer bounds on what a path earns until it ends, one set for each round of sweeps.</summary>
internal static class Iteration
{
    /// <summary>
    /// Paths that have not settled anywhere after so many rounds, about 500 double sweeps, are taken where they are.
    /// </summary>
    private const int MostRoundsToSettle = 40;

    /// <param name="mayLinger">False if paths end in a state that they would visit often.</param>
    public static IEnumerable<Enclosure[]> Bounds(Passage passage, Earnings earnings, Budget budget, bool mayLinger)
    {
        var plain = new Totals(passage, earnings, budget);
        while (!mayLinger || !plain.Visits.Lingers)
            yield return plain.Next();

        // Where paths seldom end, the ratios of a round are too near 1 to tell how seldom. So paths are cut into cycles at a
        // frequent state: V = earned until then + P(getting there) · earned in a cycle / P(a cycle ends the path).
        int peak = plain.Visits.Peak;
        double[] isPeak = new double[passage.Moves.Count], isEnd = Array.ConvertAll(passage.Ends, end => end ? 1.0 : 0);
        isPeak[peak] = 1;
        var way = new Totals(passage.Until(peak), With(isPeak), budget);
        var cycle = new Totals(passage.Cycle(peak), With(isEnd), budget);
        while (true)
        {
            Enclosure[] first = way.Next(), each = cycle.Next();
            yield return [.. first.Zip(each, (a, b) => a + (first[0] * b / each[0])).Skip(1)];
        }

        Earnings With(double[] kind) => new([kind, .. earnings.Kinds], earnings.Needed + 1, earnings.Precision / 8);
    }

    /// <summary>A state that paths without an end visit about as often as any.</summary>
    public static int FrequentState(Passage passage, Budget budget)
    {
        var visits = new Visits(passage, budget);
        for (int round = 0; round == 0 || (round < MostRoundsToSettle && !visits.Lingers && budget.Left > 0); round++)
            visits.RunRound();
        return visits.Peak;
    }

    private sealed class Totals(Passage passage, Earnings earnings, Budget budget)
    {
        // A reward that only ends have is earned once.
        private readonly double[] most = Array.ConvertAll(
            earnings.Kinds, kind =>
                kind.Where((reward, i) => reward > 0 && !passage.Ends[i]).Any() ? double.PositiveInfinity : kind.Max());

        private Visits? fromAll;
        private Enclosure[]? bounds;

        public Visits Visits { get; } = new(passage, budget);

        public Enclosure[] Next()
        {
            if (bounds is not null && earnings.AreMetBy(bounds))
                return bounds;

            Visits.RunRound();
            bounds = [.. earnings.Kinds.Select((kind, i) => Visits.Total(kind, most[i]))];
            if (!Visits.HasDropped || !Visits.IsBounded)
                return bounds;

            // What was dropped might have led to states that paths never leave. Paths from all states at once show that.
            if (most.Contains(double.PositiveInfinity))
                fromAll ??= new(passage with { Start = [.. passage.Start.Select(_ => Mass.Whole)] }, budget);
            while (fromAll is { IsBounded: false } && budget.Left > 0)
                fromAll.RunRound();
            return bounds = [.. bounds.Select((total, i) => total.Widened(
                0, Mass.Dropped * (double.IsFinite(most[i]) ? most[i] : fromAll!.Total(earnings.Kinds[i]).High)))];
        }
    }
}
