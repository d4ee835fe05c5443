using System.Runtime.CompilerServices;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Randomness;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Models.General;

/// <summary>A clock that runs out or ticks, and how soon. The time is infinite if none is running.</summary>
internal readonly record struct Expiry(int Bank, int Clock, double Time);

/// <summary>
/// Clocks that run side by side. Each stores its age and the age at which it is due, which is zero until it is drawn (so
/// an empty slot is a new clock) and negative for a tick. Of clocks that are due together, the earliest bank's comes first.
/// </summary>
internal sealed class Race
{
    /// <summary>A trial carries every stored clock, and each event moves them all.</summary>
    private const int MostClocks = 2000;

    /// <summary>The kernel holds the time of a step in a float.</summary>
    private const double LongestMean = 1e33;

    /// <summary>The hazard between ticks.</summary>
    public const double TickGap = 2;

    private readonly Bank[] banks, withMemory, memoryless;
    private readonly double[] slots;

    // Sums of fixed times that differ by no more than this differ by rounding alone.
    private readonly double sameTime;

    /// <param name="slots">Its first <see cref="SizeOf"/> elements hold the clocks.</param>
    public Race(ImmutableArray<ClockBank> clocks, double[] slots)
    {
        this.slots = slots;
        banks = [.. clocks.Select((bank, i) => new Bank(bank, i, SizeOf(clocks[..i])))];
        withMemory = Array.FindAll(banks, bank => bank.HasMemory);
        memoryless = Array.FindAll(banks, bank => !bank.HasMemory);
        sameTime = 1e-9 * clocks.Select(bank => bank.Law).OfType<Deterministic>().Select(law => law.Time).DefaultIfEmpty().Min();
    }

    public Bank this[int bank] => banks[bank];

    public static int SizeOf(ImmutableArray<ClockBank> banks) => 2 * banks.Sum(bank => bank.Stored);

    public static void RequireRoom(ImmutableArray<ClockBank> banks, string place)
    {
        InvalidExperimentException.Require(
            banks.All(bank => bank.Law.Mean is 0 or (> 1 / LongestMean and < LongestMean) or double.PositiveInfinity),
            place,
            "with these laws each mean must lie between 1e-33 and 1e33; change the unit of time");
        long clocks = banks.Sum(bank => (long)bank.Stored);
        InvalidExperimentException.Require(
            clocks <= MostClocks,
            place,
            $"up to {clocks} times that are not exponential can be under way at once, but at most {MostClocks} are supported");
    }

    public ref double Age(Bank bank, int clock) => ref slots[bank.First + (2 * clock)];

    /// <summary>Whether every clock is new, so that the future does not depend on the past.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsNew()
    {
        double oldest = 0;
        foreach (var bank in withMemory)
            oldest += slots[bank.First];
        return oldest == 0;
    }

    /// <summary>Forgets when the clocks are due, so that each is drawn again given its age (2009 paper, section 4.1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Redraw()
    {
        foreach (var bank in withMemory)
        {
            for (int slot = bank.First + 1; slot < bank.End; slot += 2)
                slots[slot] = 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Expiry Next(ref ScalarRandom random)
    {
        double totalRate = 0, soonest = double.PositiveInfinity;
        foreach (var bank in memoryless)
            totalRate += bank.Running * bank.Rate;
        double withoutMemory = random.Exponential() / totalRate;

        int winner = 0, winningClock = 0;
        foreach (var bank in withMemory)
        {
            for (int clock = 0; clock < bank.Running; clock++)
            {
                double age = Age(bank, clock);
                ref double due = ref slots[bank.First + (2 * clock) + 1];
                if (due == 0)
                {
                    double exposure = random.Exponential();
                    due = bank.Clocks.Ticks && exposure > TickGap
                        ? -bank.Clocks.Due(age, TickGap)
                        : bank.Clocks.Due(age, exposure);
                }

                double left = Math.Abs(due) - age;
                if (left < soonest - sameTime)
                    (winner, winningClock, soonest) = (bank.Index, clock, left);
            }
        }

        return withoutMemory < soonest
            ? new(memoryless is [var only] ? only.Index : Pick(random.Uniform() * totalRate), 0, withoutMemory)
            : new(winner, winningClock, soonest > sameTime ? soonest : 0);
    }

    /// <summary>
    /// A bank's oldest clock runs out in place of the next. The hazard that the bank gathers until then has as its mean the
    /// chance that it comes first.
    /// </summary>
    public (double Chance, Expiry Expiry) Force(int forced, ref ScalarRandom random)
    {
        Redraw();
        var (bank, span) = (banks[forced], Next(ref random).Time);
        Redraw();
        double chance = !double.IsFinite(span) ? 0
            : !bank.HasMemory ? bank.Running * bank.Rate * span
            : Enumerable.Range(0, bank.Running).Sum(clock => bank.Clocks.Gathered(Age(bank, clock), span));
        return (chance, new(forced, 0, span / 2));
    }

    /// <summary>Lets the time pass, and closes the gap that the expired clock leaves in its bank.</summary>
    /// <returns>False if it was only a tick.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Pass(Expiry expiry)
    {
        foreach (var bank in withMemory)
        {
            for (int clock = 0; clock < bank.Running; clock++)
                Age(bank, clock) += expiry.Time;
        }

        var expired = banks[expiry.Bank];
        if (!expired.HasMemory)
            return true;
        int dueSlot = expired.First + (2 * expiry.Clock) + 1;
        if (slots[dueSlot] < 0)
        {
            slots[dueSlot] = 0;
            return false;
        }

        for (int slot = dueSlot + 1; slot < expired.End; slot++)
            slots[slot - 2] = slots[slot];
        slots[expired.End - 2] = slots[expired.End - 1] = 0;
        return true;
    }

    private int Pick(double rate)
    {
        int chosen = 0;
        for (int i = 0; i < memoryless.Length && rate >= 0; rate -= memoryless[i].Running * memoryless[i++].Rate)
            chosen = memoryless[i].Running > 0 ? memoryless[i].Index : chosen;
        return chosen;
    }

    /// <summary>A bank's place in the race. Its slots run from <see cref="First"/> to before <see cref="End"/>.</summary>
    internal sealed class Bank(ClockBank clocks, int index, int first)
    {
        public ClockBank Clocks { get; } = clocks;

        public int Index { get; } = index;

        public int First { get; } = first;

        public int End { get; } = first + (2 * clocks.Stored);

        public double Rate { get; } = clocks.Rate;

        public bool HasMemory => End > First;

        /// <summary>How many of its clocks run, oldest first. Any after those are paused or unused.</summary>
        public int Running { get; set; }
    }
}
