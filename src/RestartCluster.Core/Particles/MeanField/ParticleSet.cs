using System.Runtime.CompilerServices;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Particles.MeanField;

/// <summary>Weighted particles. The sum of weight times anything keeps its mean when they are resampled.</summary>
/// <param name="width">The words of a particle's state.</param>
internal sealed class ParticleSet(int width)
{
    /// <summary>Particles are resampled when they are worth fewer than this share of the number that is wanted.</summary>
    private const double Degenerate = 0.85;

    private double[] logWeights = [], nextWeights = [], logValues = [], shares = [];
    private int[] states = [], nextStates = [];

    public int Count { get; private set; }

    public Span<int> State(int particle) => states.AsSpan(particle * width, width);

    /// <summary>Minus infinity once the particle's path has ended.</summary>
    public ref double LogWeight(int particle) => ref logWeights[particle];

    /// <summary>About ln of what the particle will earn for a unit of its weight, up to a constant.</summary>
    public ref double LogValue(int particle) => ref logValues[particle];

    public void Clear() => Count = 0;

    public void Add(ReadOnlySpan<int> state, double logWeight)
    {
        Reserve(Count + 1);
        state.CopyTo(State(Count));
        logWeights[Count++] = logWeight;
    }

    /// <summary>
    /// Systematic resampling: copies the particles that promise much and drops others, unless they are even enough.
    /// </summary>
    /// <param name="wanted">Their number, given ln of what they promise together.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Resample(Func<double, int> wanted, ref ScalarRandom random)
    {
        double largest = double.NegativeInfinity, sum = 0, squares = 0;
        int last = -1, made = 0;
        for (int i = 0; i < Count; i++)
            largest = Math.Max(largest, logWeights[i] + logValues[i]);
        for (int i = 0; i < Count && double.IsFinite(largest); i++)
        {
            sum += shares[i] = Ieee.Exp(logWeights[i] + logValues[i] - largest);
            (squares, last) = (squares + (shares[i] * shares[i]), shares[i] > 0 ? i : last);
        }
        int count = wanted(largest + Ieee.Log(sum));
        if (!(sum * sum < Degenerate * count * squares))
            return;
        Reserve(count);
        double passed = random.Uniform(), logEach = largest + Ieee.Log(sum / count);
        for (int i = 0; i <= last; i++)
        {
            for (int end = i == last ? count : Math.Min(count, (int)(passed += shares[i] * count / sum)); made < end; made++)
            {
                State(i).CopyTo(nextStates.AsSpan(made * width));
                nextWeights[made] = logEach - logValues[i];
            }
        }
        (Count, states, nextStates, logWeights, nextWeights) = (count, nextStates, states, nextWeights, logWeights);
    }

    private void Reserve(int count)
    {
        if (count <= logWeights.Length)
            return;
        Array.Resize(ref logWeights, 2 * count);
        Array.Resize(ref logValues, 2 * count);
        Array.Resize(ref shares, 2 * count);
        Array.Resize(ref states, 2 * count * width);
        (nextWeights, nextStates) = (new double[logWeights.Length], new int[states.Length]);
    }
}
