using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.FaultTrees;

/// <summary>
/// A tree's state with its clocks: the life of each event, then the repair of each, then the period of each inspection. A step
/// touches only the clocks whose speed it can change.
/// </summary>
internal sealed class TreePath
{
    /// <summary>The span over which a hazard rate is differenced, as a share of the age.</summary>
    private const double Span = 1e-5;

    private readonly TreeGraph graph;
    private readonly int events;
    private readonly int[] newWords, coupled, uncertain, inspections;
    private readonly Clock[] clocks;
    private readonly double[] due;
    private readonly bool[] isHeld;
    private readonly Toss toss;
    private double heldHazard;

    /// <param name="toss">Null leaves it to chance.</param>
    public TreePath(TreeGraph graph, Toss? toss = null)
    {
        (this.graph, events, State) = (graph, graph.Events.Length, new(graph));
        this.toss = toss ?? ((_, probability) => Random.Uniform() < probability);
        (newWords, clocks) = ([.. State.Words], new Clock[(2 * events) + graph.Inspections.Length]);
        (due, isHeld) = (new double[clocks.Length], new bool[clocks.Length]);
        coupled = [.. Enumerable.Range(0, events).Where(e => graph.Events[e] is { Dormancy: not 1 } or { IsRestricted: true })];
        inspections = [.. Enumerable.Range(0, graph.Inspections.Length)];
        uncertain = [.. Enumerable.Range(0, events).Where(e => graph.Events[e].Source.Probability > 0)];
    }

    /// <summary>A field, since a copy of a stream repeats it.</summary>
#pragma warning disable CA1051
    public ScalarRandom Random;
#pragma warning restore CA1051

    public TreeState State { get; }

    public double Now { get; private set; }

    public int ClockCount => clocks.Length;

    /// <summary>The event whose life made the last step; -1 after any other step.</summary>
    public int LastWorn { get; private set; }

    /// <summary>The chance that none of the clocks that were held would have run out by now.</summary>
    public double Survival
    {
        get
        {
            for (int c = Array.IndexOf(isHeld, true); c >= 0; c = Array.IndexOf(isHeld, true, c + 1))
                BringUpToDate(c);
            return Ieee.Exp(-heldHazard);
        }
    }

    /// <param name="isAged">Whether lives and repairs start as at a random instant, where that is known.</param>
    public void Start(bool isAged = false, double time = 0)
    {
        Clear(time);
        newWords.CopyTo(State.Words, 0);
        foreach (int e in uncertain)
        {
            if (graph.Events[e].Source.Probability is var probability && (probability == 1 || toss(e, probability)))
                State.FailFromStart(e);
        }

        for (int e = 0; isAged && e < events; e++)
        {
            if (!TreeTimes.StartsAged(graph, e) || State.IsFailed(e))
                continue;
            var (life, repair) = (graph.Events[e].Stages[0], graph.Events[e].Repair!);
            bool isUp = Random.Uniform() * (life.Law.Mean + repair.Law.Mean) > repair.Law.Mean;
            clocks[isUp ? e : events + e].Age = (isUp ? life : repair).TypicalAge(ref Random);
            if (!isUp)
                State.Advance(e);
        }

        State.Settle(toss);
        Schedule();
    }

    /// <summary>Goes on from <see cref="State"/> as it is, with clocks of these ages, at the time 0.</summary>
    public void Resume(ReadOnlySpan<double> ages)
    {
        Clear(0);
        for (int c = 0; c < ages.Length; c++)
            clocks[c].Age = ages[c];
        Schedule();
    }

    /// <summary>The age of a clock, or 0 if its law has no memory.</summary>
    public double Age(int clock)
    {
        BringUpToDate(clock);
        return BankOf(clock)?.Rate == 0 ? clocks[clock].Age : 0;
    }

    /// <summary>The clock that runs out next, and when; never, if none runs.</summary>
    public (int Clock, double Time) Next()
    {
        var (first, time) = (0, double.PositiveInfinity);
        for (int c = 0; c < due.Length; c++)
        {
            if (due[c] < time)
                (first, time) = (c, due[c]);
        }

        return (first, time);
    }

    public int RepairOf(int e) => events + e;

    public int PeriodOf(int inspection) => (2 * events) + inspection;

    public void WaitUntil(double time) => Now = time;

    /// <summary>A clock runs out now.</summary>
    public void Expire(int clock)
    {
        Restart(clock);
        LastWorn = clock < events ? clock : -1;
        ReadOnlySpan<int> touched = clock < 2 * events ? [clock % events] : graph.Inspections[clock - (2 * events)].Events;
        foreach (int e in touched)
        {
            if (clock < events)
            {
                State.Advance(e);
                continue;
            }

            // A life without memory that has not begun to wear is new already.
            if (!State.IsFailed(e) && State.Stage(e) == 0 && BankOf(e) is not { Rate: 0 })
                continue;
            Restart(e);
            Restart(events + e);
            State.Renew(e);
        }

        State.Settle(toss);
        foreach (int e in touched)
            Schedule(e);
        foreach (int e in coupled)
            Schedule(e);
        for (int e = graph.Crew is null || clock < events ? events : 0; e < events; e++)
        {
            if (State.IsFailed(e))
                Schedule(e);
        }

        foreach (int inspection in touched is [var one] ? graph.Events[one].Inspections : inspections)
            ScheduleInspection(inspection);
    }

    /// <summary>From now on a clock runs without running out. See <see cref="Survival"/>.</summary>
    public void Hold(int clock)
    {
        BringUpToDate(clock);
        (isHeld[clock], due[clock]) = (true, double.PositiveInfinity);
    }

    /// <summary>Lets a clock run out again.</summary>
    public void Release(int clock)
    {
        double speed = clocks[clock].Speed;
        SetSpeed(clock, 0);
        isHeld[clock] = false;
        SetSpeed(clock, speed);
    }

    /// <summary>The rate at which a clock with a density would run out now.</summary>
    public double Rate(int clock)
    {
        if (clocks[clock].Speed == 0)
            return 0;
        var (bank, age) = (BankOf(clock)!, Age(clock));
        double rate = bank.Rate > 0 ? bank.Rate
            : (bank.Law.Hazard(age * (1 + Span)) - bank.Law.Hazard(age * (1 - Span))) / (2 * Span * age);
        return double.IsFinite(rate) ? clocks[clock].Speed * rate : 0;
    }

    /// <summary>The hazard that a life would gather over a span from now.</summary>
    public double Gathered(int e, double span) =>
        clocks[e].Speed is > 0 and var speed ? BankOf(e)!.Gathered(Age(e), speed * span) : 0;

    private void Clear(double time)
    {
        Array.Fill(clocks, new() { Since = time });
        Array.Clear(isHeld);
        Array.Fill(due, double.PositiveInfinity);
        (Now, heldHazard, LastWorn) = (time, 0, -1);
    }

    private void Schedule()
    {
        for (int e = 0; e < events; e++)
            Schedule(e);
        foreach (int inspection in inspections)
            ScheduleInspection(inspection);
    }

    private void Schedule(int e)
    {
        SetSpeed(e, State.Speed(e));
        SetSpeed(events + e, State.IsInRepair(e) ? 1 : 0);
    }

    // An inspection that would find nothing is no step. Its clock is caught up when it matters again.
    private void ScheduleInspection(int inspection) => SetSpeed(PeriodOf(inspection), State.Finds(inspection) ? 1 : 0);

    private void SetSpeed(int c, double speed)
    {
        if (clocks[c].Speed == speed)
            return;
        BringUpToDate(c);
        clocks[c].Speed = speed;
        due[c] = speed == 0 || isHeld[c]
            ? double.PositiveInfinity
            : Now + (BankOf(c)!.Remaining(clocks[c].Age, Random.Exponential()) / speed);
    }

    private void Restart(int c)
    {
        if (isHeld[c])
            BringUpToDate(c);
        (clocks[c], due[c]) = (new() { Since = Now }, double.PositiveInfinity);
    }

    private void BringUpToDate(int c)
    {
        ref var clock = ref clocks[c];
        double passed = Now - clock.Since, before = clock.Age;
        if (passed == 0)
            return;
        clock.Since = Now;
        clock.Age = c >= 2 * events && clock.Speed == 0 ? AgeAfter(BankOf(c)!, before, passed) : before + (clock.Speed * passed);
        if (isHeld[c] && clock.Speed > 0 && BankOf(c)!.Law is var law)
            heldHazard += law.Hazard(clock.Age) is var hazard && double.IsFinite(hazard) ? hazard - law.Hazard(before) : hazard;
    }

    // Periods of K phases forget their start at a rate of at least 4 / K for each period, so after 10 K of them to e^-40.
    private double AgeAfter(ClockBank period, double age, double passed)
    {
        if (period.Law is Deterministic fixedPeriod)
            return (age + passed) % fixedPeriod.Time;
        if (period.Rate > 0)
            return 0;
        if (passed > 10 * period.Law.Mean / period.Law.Variability)
            return period.TypicalAge(ref Random);
        for (double left; (left = period.Remaining(age, Random.Exponential())) <= passed; age = 0)
            passed -= left;
        return age + passed;
    }

    private ClockBank? BankOf(int c) => c >= 2 * events ? graph.Inspections[c - (2 * events)].Period
        : c >= events ? graph.Events[c - events].Repair
        : graph.Events[c].Stages is [var stage, ..] ? stage : null;

    /// <summary>It had this age at the time <see cref="Since"/>, and has aged at this speed from then.</summary>
    private record struct Clock(double Age, double Since, double Speed);
}
