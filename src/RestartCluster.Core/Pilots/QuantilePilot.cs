using RestartCluster.Core.Measures;

namespace RestartCluster.Core.Pilots;

/// <summary>Finds about the time that a given share of the delays exceeds, by a level pilot for each of a few guesses.</summary>
internal static class QuantilePilot
{
    private const int MostGuesses = 12;

    /// <summary>A guess is kept if the next would lie within this share of it, and the next is within this factor.</summary>
    private const double Near = 0.1, LargestChange = 3;

    public static async Task Run(PilotContext pilots, DelayQuantile quantile)
    {
        (double Time, double Log) shorter = (0, 0), longer = (double.PositiveInfinity, double.NegativeInfinity);
        double time = quantile.Exceeds, wanted = Ieee.Log(quantile.Tail);
        for (int guesses = 0; guesses < MostGuesses; guesses++)
        {
            pilots.Guess(time);
            var importance = new ImportancePilot(pilots).Suggestions(pilots.Measure.Event).First();
            var levels = await new LevelPilot(pilots, importance) { MostEvents = 1 << 20, LogLeast = (2 * wanted) - 20 }.Run();
            double log = levels.LogReward - levels.Levels[0].LogBase;
            (shorter, longer) = log > wanted ? ((time, log), longer) : (shorter, (time, log));

            // The log of the share is about straight in the time.
            var (a, b) = double.IsFinite(longer.Time) ? (shorter, longer) : ((Time: 0.0, Log: 0.0), shorter);
            double next = double.IsFinite(b.Log)
                ? a.Time + ((b.Time - a.Time) * (wanted - a.Log) / (b.Log - a.Log))
                : (a.Time + b.Time) / 2;
            next = Math.Clamp(next > 0 ? next : double.PositiveInfinity, time / LargestChange, time * LargestChange);
            bool isNear = double.IsFinite(log) && Math.Abs(next - time) < Near * time;
            time = isNear && !double.IsFinite(b.Log) ? a.Time : next;
            if (isNear)
                break;
        }

        pilots.Guess(time);
    }
}
