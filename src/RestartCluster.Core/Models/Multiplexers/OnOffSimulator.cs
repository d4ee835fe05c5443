using RestartCluster.Core.Models.General;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.Multiplexers;

/// <summary>
/// A multiplexer with on-off sources. A slot's first step takes its time, lets a cell leave and brings the first new one. Each
/// further cell has a step of its own, and the last step switches the sources.
/// </summary>
/// <remarks>A Markov form would need a transition for each number of sources on and of cells sent, each with its table.</remarks>
internal sealed class OnOffSimulator(Multiplexer link, OnOff periods) : Simulator(variables: 2, hidden: 1)
{
    private const int Joins = 1, JoinsAsOneLeaves = 2;

    private readonly Successes sending = new(link.Sources, link.Probability);
    private readonly Successes stopping = new(link.Sources, 1 / periods.MeanOn);
    private readonly Successes starting = new(link.Sources, 1 / periods.MeanOff);
    private readonly double capacity = link.QueueVariable.Max;

    public static GeneralModel ModelOf(Multiplexer link, OnOff periods) => new(
        [link.QueueVariable, new(OnOff.Active.Name, 0, Max: link.Sources)],
        Multiplexer.Queue.Is(0),
        _ => () => new OnOffSimulator(link, periods))
    {
        Arrivals =
            [new(Multiplexer.Queue.Name, Joins, null), new(Multiplexer.Queue.Name, JoinsAsOneLeaves, Multiplexer.Queue.Name)],
    };

    public override double Step(ref ScalarRandom random, bool isCopy)
    {
        ref double queue = ref Shown[0], active = ref Shown[1], cellsToCome = ref Hidden[0];
        bool beginsSlot = cellsToCome == 0, leaves = beginsSlot && queue > 0;
        if (beginsSlot)
            cellsToCome = sending.Among((int)active, ref random);
        Arrival = cellsToCome == 0 ? 0 : leaves ? JoinsAsOneLeaves : Joins;
        queue = Math.Min(queue - (leaves ? 1 : 0) + Math.Min(cellsToCome, 1), capacity);
        cellsToCome = Math.Max(cellsToCome - 1, 0);
        if (cellsToCome == 0)
            active += starting.Among(link.Sources - (int)active, ref random) - stopping.Among((int)active, ref random);
        return beginsSlot ? 1 : 0;
    }

    /// <summary>Binomial draws by inversion, which counts the less likely of the two outcomes.</summary>
    private sealed class Successes(int most, double chance)
    {
        private readonly double odds = Math.Min(chance, 1 - chance) / Math.Max(chance, 1 - chance);
        private readonly double[] none =
            [.. Enumerable.Range(0, most + 1).Select(n => Ieee.Pow(Math.Max(chance, 1 - chance), n))];

        public int Among(int trials, ref ScalarRandom random)
        {
            int count = 0;
            for (double term = none[trials], left = random.Uniform() - term; left > 0 && count < trials; left -= term)
                term *= odds * (trials - count) / ++count;
            return chance > 0.5 ? trials - count : count;
        }
    }
}
