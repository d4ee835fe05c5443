using RestartCluster.Core.Models.General;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.Components;

/// <summary>
/// Components under any laws. Of simultaneous events, repairs come before failures, each in the order of the groups.
/// </summary>
/// <remarks>Hidden holds the clocks, whether the trial has begun, and then whatever a subclass asks for.</remarks>
internal class ComponentSimulator : Simulator
{
    private readonly int[] counts;
    private readonly bool[] isRepaired;
    private readonly int crew;
    private readonly bool startsAged;

    /// <param name="isLongRun">Whether the start is of no interest, so that it may as well be a typical state.</param>
    public ComponentSimulator(ComponentSystem system, bool isLongRun, int more = 0)
        : base(system.Groups.Length, Race.SizeOf(BanksOf(system)) + 1 + more)
    {
        (counts, crew) = ([.. system.Groups.Select(group => group.Count)], system.Crew);
        isRepaired = [.. system.Groups.Select(group => group.Repair is not null)];
        Race = new(BanksOf(system), Hidden);
        ClockSlots = Race.SizeOf(BanksOf(system));

        startsAged = isLongRun && system.ForgetsAges;
    }

    protected Race Race { get; }

    protected int ClockSlots { get; }

    protected int GroupCount => counts.Length;

    /// <summary>The repairs of each group, and then the lives of each.</summary>
    public static ImmutableArray<ClockBank> BanksOf(ComponentSystem system) =>
    [
        .. system.Groups.Select(group => group.Repair is { } repair
            ? new ClockBank(repair, Math.Min(group.Count, system.Crew))
            : new ClockBank(group.Failure, 0)),
        .. system.Groups.Select(group => new ClockBank(group.Failure, group.Count)),
    ];

    public override double Step(ref ScalarRandom random, bool isCopy)
    {
        Begin(ref random);
        return Apply(Next(ref random, isCopy));
    }

    // A simulator that is biased forces failures by itself.
    public override int Kinds => IsBiased ? 0 : 2 * GroupCount;

    public override (double Chance, double Time) Force(int kind, ref ScalarRandom random)
    {
        Begin(ref random);
        Next(ref random, redraw: false);
        var (chance, expiry) = Race.Force(kind, ref random);
        return (chance, chance > 0 ? Apply(expiry) : 0);
    }

    protected bool IsRepaired(int group) => isRepaired[group];

    protected int CountOf(int group) => counts[group];

    protected void Begin(ref ScalarRandom random)
    {
        if (Hidden[ClockSlots] != 0)
            return;
        Hidden[ClockSlots] = 1;
        for (int bank = GroupCount; startsAged && bank < 2 * GroupCount; bank++)
        {
            for (int clock = 0; Race[bank].HasMemory && clock < counts[bank - GroupCount]; clock++)
                Race.Age(Race[bank], clock) = Race[bank].Clocks.TypicalAge(ref random);
        }
    }

    protected Expiry Next(ref ScalarRandom random, bool redraw)
    {
        for (int group = 0, free = crew; group < GroupCount; group++)
        {
            int failed = (int)Shown[group];
            free -= Race[group].Running = isRepaired[group] ? Math.Min(failed, free) : 0;
            Race[GroupCount + group].Running = counts[group] - failed;
        }

        if (redraw)
            Race.Redraw();
        return Race.Next(ref random);
    }

    protected double Apply(Expiry expiry)
    {
        if (double.IsInfinity(expiry.Time))
            return expiry.Time;
        Race.Pass(expiry);
        Shown[expiry.Bank % GroupCount] += expiry.Bank < GroupCount ? -1 : 1;
        return expiry.Time;
    }
}
