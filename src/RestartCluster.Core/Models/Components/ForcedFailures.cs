using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.Components;

/// <summary>
/// Components so reliable that no number of retrials would see one fail during a repair. A step first runs the race of the
/// clocks, which lasts for some T. The hazard that a group gathers until T has as its mean the probability that the group
/// fails first, so a failure can be put anywhere within T, with that hazard as its weight.
/// </summary>
/// <remarks>Weights would degenerate along a path, so they are confined to one excursion from the all-up state.</remarks>
internal class ForcedFailures(ComponentSystem system, bool isLongRun, int more = 0) : ComponentSimulator(system, isLongRun, more)
{
    /// <summary>Failures during a repair that are not rare are left to splitting, unless others are very rare.</summary>
    private const double Rare = 0.01, VeryRare = 0.001;

    /// <summary>With more failures than this in a repair time, excursions are too long.</summary>
    private const double MostLoad = 0.3;

    /// <summary>
    /// How often a failure is forced in place of a repair, in a span of the usual length and at most. Going by the length keeps
    /// the weights even. Splitting does the rest, and wastes less on detours.
    /// </summary>
    private const double Forcing = 0.5, MostForcing = 0.6;

    private readonly double[] hazards = new double[system.Groups.Length];

    public override bool IsBiased => true;

    protected bool IsAllUp => !Shown.AsSpan().ContainsAnyExcept(0);

    /// <summary>The way to make simulators for the measure, or null if forcing is needless or does not suit.</summary>
    public static Func<Simulator>? For(ComponentSystem system, Observation observation)
    {
        double load = system.Groups.Sum(group => group.FailureRate) * system.Groups.Max(group => group.Repair.Mean);
        double[] steps = [.. system.Groups.Select(group => group.Count * group.Strain)];
        if (load > MostLoad || (steps.Max() > Rare && steps.Min() > VeryRare) || observation.Event.Evaluate(_ => 0) != 0)
            return null;

        switch (observation)
        {
            case { IsLongRun: true, IsFirstPassage: false }:
                return () => new ForcedLongRun(system, null);
            case { IsLongRun: true }:
                var isOver = Event();
                return () => new ForcedLongRun(system, isOver);
            case { IsFirstPassage: true, Within: { } horizon, Others.IsEmpty: true }:
                var isHit = Event();
                return () => new ForcedMission(system, horizon, isHit);
            case { IsFirstPassage: true, AveragesTimes: true } when system.Groups.All(group => group.Failure.IsMemoryless):
            case { IsFirstPassage: true, Within: null, Before: { } before } when EndsWithExcursion(system, before):
                return () => new ForcedFailures(system, isLongRun: false);
            default:
                return null;
        }

        Formula Event() => observation.Event.Compile([.. system.Groups.Select(group => group.Name)]);
    }

    public override double Step(ref ScalarRandom random, bool isCopy) => Force(ref random, double.PositiveInfinity);

    /// <param name="timeLeft">Nothing counts after this.</param>
    protected double Force(ref ScalarRandom random, double timeLeft)
    {
        // The weight tells of the times drawn, so none of them is kept for the next step.
        var natural = Next(ref random, redraw: true);
        double span = Math.Min(natural.Time, timeLeft);
        int groups = 0;
        for (int group = 0; group < GroupCount; group++)
        {
            hazards[group] = Gathered(GroupCount + group, span, double.PositiveInfinity).Hazard;
            groups += hazards[group] > 0 ? 1 : 0;
        }

        // The forced failures stand for all the natural ones, except those at fixed times.
        bool isReplaced = natural.Time > timeLeft || (natural.Bank >= GroupCount && hazards[natural.Bank - GroupCount] > 0);
        double forcing = groups == 0 ? 0 : isReplaced ? 1 : Math.Min(MostForcing, Forcing * span * EventRate());
        if (random.Uniform() >= forcing)
        {
            Bias = (1 / (1 - forcing), natural.Time);
            return Apply(natural);
        }

        int chosen = -1;
        for (long skipped = random.Below(groups); skipped >= 0; skipped -= hazards[chosen] > 0 ? 1 : 0)
            chosen++;
        Bias = (hazards[chosen] * groups / forcing, natural.Time);
        return Apply(Gathered(GroupCount + chosen, span, random.Uniform() * hazards[chosen]).Failure);
    }

    // About how many events the state has in a unit of time.
    private double EventRate()
    {
        double rate = 0;
        for (int bank = 0; bank < 2 * GroupCount; bank++)
            rate += Race[bank].Running / Race[bank].Clocks.Law.Mean;
        return rate;
    }

    private static bool EndsWithExcursion(ComponentSystem system, Expr before) => before.Evaluate(_ => 0) != 0
        && system.Groups.All(group => before.Evaluate(name => name == group.Name ? 1 : 0) == 0);

    // Adds up the hazard of the bank's clocks over the span, and stops at the failure with which it reaches the goal.
    private (double Hazard, Expiry Failure) Gathered(int bank, double span, double goal)
    {
        var (lives, running) = (Race[bank].Clocks, Race[bank].Running);
        if (!Race[bank].HasMemory)
            return (running * span / lives.Law.Mean, new(bank, 0, goal * lives.Law.Mean / running));

        double total = 0;
        int clock = 0;
        for (; clock < running && lives.Law is not Deterministic; clock++)
        {
            double age = Race.Age(Race[bank], clock), own = lives.Gathered(age, span);
            if (goal - total is var rest && own > rest)
                return (goal, new(bank, clock, lives.TimeToGather(age, rest, span, own)));
            total += own;
        }

        return (total, new(bank, clock - 1, span));
    }
}
