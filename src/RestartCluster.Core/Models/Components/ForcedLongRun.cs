using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.Components;

/// <summary>
/// Forced failures in the long run. Each excursion from the all-up state is run twice: forced, to be counted with its weight,
/// and then as the model has it, only to find the ages at which the next one begins.
/// </summary>
/// <remarks>Hidden also holds the log of the weight, whether an excursion is open, and its first clocks.</remarks>
/// <param name="isOver">For a mean time: the event, after which a forced excursion has nothing more to tell.</param>
internal sealed class ForcedLongRun(ComponentSystem system, Formula? isOver)
    : ForcedFailures(system, isLongRun: true, more: 2 + General.Race.SizeOf(BanksOf(system)))
{
    /// <summary>The log of the largest ratio that one step hands to the kernel, which takes it in single precision.</summary>
    private const double LargestUndoing = 40;

    public override bool OutlivesEvent => true;

    private ref double LogWeight => ref Hidden[ClockSlots + 1];

    private ref double IsOpen => ref Hidden[ClockSlots + 2];

    private Span<double> Clocks => Hidden.AsSpan(0, ClockSlots);

    private Span<double> FirstClocks => Hidden.AsSpan(ClockSlots + 3);

    public override double Step(ref ScalarRandom random, bool isCopy)
    {
        Begin(ref random);
        bool isCut = isOver?.Invoke(Shown) is not (null or 0);
        if (isCut)
            Array.Clear(Shown);
        if (IsAllUp && (isCut || LogWeight != 0))
        {
            double undone = Math.Clamp(LogWeight, -LargestUndoing, LargestUndoing);
            LogWeight -= undone;
            Bias = (Ieee.Exp(-undone), 0);
            return 0;
        }

        if (IsAllUp)
            BeginExcursion(ref random);
        double time = Force(ref random, double.PositiveInfinity);
        LogWeight += Ieee.Log(Bias.Likelihood);
        return time;
    }

    private void BeginExcursion(ref ScalarRandom random)
    {
        if (IsOpen != 0)
        {
            FirstClocks.CopyTo(Clocks);
            Race.Redraw();
            do
                Apply(Next(ref random, redraw: false));
            while (!IsAllUp);
        }

        Clocks.CopyTo(FirstClocks);
        IsOpen = 1;
    }
}
