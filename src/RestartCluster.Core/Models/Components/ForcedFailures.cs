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

    /// <summary>Without repairs nothing but failures happens, so each can be forced anywhere in the time that is left.</summary>
    protected bool HasRepairs { get; } = system.Repaired.Any();

    /// <summary>Whether nothing waits for a repair.</summary>
    protected bool IsAllUp
    {
        get
        {
            for (int group = 0; group < GroupCount; group++)
            {
                if (Shown[group] != 0 && IsRepaired(group))
                    return false;
            }

            return true;
        }
    }

    /// <summary>The way to make simulators for the measure, or null if forcing is needless or does not suit.</summary>
    public static Func<Simulator>? For(ComponentSystem system, Observation observation)
    {
        double? mission = observation is { IsLongRun: false, IsFirstPassage: true } ? observation.Within : null;
        if (observation.Event.Evaluate(_ => 0) != 0 || (!system.RepairsAll && mission is null))
            return null;

        double load = system.Groups.Sum(group => group.FailureRate)
            * system.Repaired.Select(group => group.Repair!.Mean).DefaultIfEmpty().Max();
        double[] steps = [.. system.Repaired.Select(group => group.Count * group.Strain)];
        if (steps.Length == 0 || load > MostLoad || (steps.Max() > Rare && steps.Min() > VeryRare))
            return mission is { } end && ForcedMission.ForcesLosses(system, end) ? Mission(end, picks: false) : null;

        switch (observation)
        {
            case { IsLongRun: true, IsFirstPassage: false }:
                return () => new ForcedLongRun(system, null);
            case { IsLongRun: true }:
                var isOver = Event();
                return () => new ForcedLongRun(system, isOver);
            case { IsFirstPassage: true, Within: { } horizon, Others.IsEmpty: true }:
                return Mission(horizon, picks: true);
            case { Within: { } time } when !system.RepairsAll:
                return ForcedMission.ForcesLosses(system, time) ? Mission(time, picks: false) : null;
            case { IsFirstPassage: true, AveragesTimes: true } when system.Groups.All(group => group.Failure.IsMemoryless):
            case { IsFirstPassage: true, Within: null, Before: { } before } when EndsWithExcursion(system, before):
                return () => new ForcedFailures(system, isLongRun: false);
            default:
                return null;
        }

        Func<Simulator> Mission(double horizon, bool picks)
        {
            var isHit = Event();
            return () => new ForcedMission(system, horizon, isHit, picks);
        }

        Formula Event() => observation.Event.Compile([.. system.Groups.Select(group => group.Name)]);
    }

    public override double Step(ref ScalarRandom random, bool isCopy) => Force(ref random, double.PositiveInfinity);

    /// <param name="timeLeft">Nothing counts after this.</param>
    /// <param name="lossRate">If given, only what is never repaired is forced to fail, about so often in a unit of time.</param>
    protected double Force(ref ScalarRandom random, double timeLeft, double? lossRate = null)
    {
        // The weight tells of the times drawn, so none of them is kept for the next step.
        var natural = Next(ref random, redraw: true);
        natural = HasRepairs ? natural : natural with { Time = double.PositiveInfinity };
        double span = Math.Min(natural.Time, timeLeft);
        int groups = 0;
        for (int group = 0; group < GroupCount; group++)
        {
            bool isForced = lossRate is null || !IsRepaired(group);
            hazards[group] = isForced ? Gathered(GroupCount + group, span, double.PositiveInfinity).Hazard : 0;
            groups += hazards[group] > 0 ? 1 : 0;
        }

        // The forced failures stand for all the natural ones, except those at fixed times.
        bool isReplaced = natural.Time > timeLeft || (natural.Bank >= GroupCount && hazards[natural.Bank - GroupCount] > 0);
        double forcing =
            groups == 0 ? 0 : isReplaced ? 1 : Math.Min(MostForcing, span * lossRate ?? Forcing * span * EventRate());
        if (random.Uniform() >= forcing)
        {
            Bias = (1 / (1 - forcing), natural.Time);
            return Apply(natural);
        }

        int chosen = -1;
        for (long skipped = random.Below(groups); skipped >= 0; skipped -= hazards[chosen] > 0 ? 1 : 0)
            chosen++;
        var (share, density) = IsRepaired(chosen) ? (null, 1) : PlaceLoss(ref random, span / timeLeft, hazards.Sum());
        var failure = Gathered(GroupCount + chosen, span, random.Uniform() * hazards[chosen], share).Failure;

        // Without a race, the weight itself holds the chance that nothing fails sooner.
        double sooner = 0;
        for (int group = 0; !HasRepairs && group < GroupCount; group++)
            sooner += Gathered(GroupCount + group, failure.Time, double.PositiveInfinity).Hazard;
        Bias = (hazards[chosen] * groups / forcing / density * (HasRepairs ? 1 : Ieee.Exp(-sooner)), natural.Time);
        return Apply(failure);
    }

    /// <summary>At which share of its clock's hazard a failure without repair comes, and the density of that draw.</summary>
    /// <param name="reach">The share of the time left in which it must come.</param>
    /// <param name="expected">The failures that would come in that time by themselves.</param>
    protected virtual (double? Share, double Density) PlaceLoss(ref ScalarRandom random, double reach, double expected) =>
        (null, 1);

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

    // Adds up the hazard of the bank's clocks over the span, and stops at the failure with which it reaches the goal. Given a
    // share, the goal only picks the clock.
    private (double Hazard, Expiry Failure) Gathered(int bank, double span, double goal, double? share = null)
    {
        var (lives, running) = (Race[bank].Clocks, Race[bank].Running);
        if (!Race[bank].HasMemory)
            return (running * span / lives.Law.Mean, new(bank, 0, share * span ?? goal * lives.Law.Mean / running));

        double total = 0;
        int clock = 0;
        for (; clock < running && lives.Law is not Deterministic; clock++)
        {
            double age = Race.Age(Race[bank], clock), own = lives.Gathered(age, span);
            if (goal - total is var rest && own > rest)
                return (goal, new(bank, clock, lives.TimeToGather(age, share * own ?? rest, span, own)));
            total += own;
        }

        return (total, new(bank, clock - 1, span));
    }
}
