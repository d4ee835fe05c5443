using System.Runtime.CompilerServices;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Particles;

/// <summary>Copies the particles that promise much and drops others, so that the weighted mean of anything keeps its own mean.</summary>
internal static class Resampling
{
    /// <summary>Particles are resampled when they are worth fewer than this share of their number.</summary>
    private const double Degenerate = 0.85;

    /// <summary>Systematic resampling. A particle that is kept stays in its place, and its copies take those of the dropped.</summary>
    /// <param name="logWeights">Changed in place. Minus infinity for a particle whose path has ended.</param>
    /// <param name="logValues">About ln of what each will earn for a unit of its weight, up to a constant.</param>
    /// <param name="states">The particles' words, one after the other.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(double[] logWeights, double[] logValues, int[] states, ref ScalarRandom random)
    {
        int count = logWeights.Length, width = states.Length / count, last = 0;
        double largest = double.NegativeInfinity, sum = 0, squares = 0;
        for (int i = 0; i < count; i++)
            largest = Math.Max(largest, logWeights[i] + logValues[i]);
        double[] shares = new double[count];
        for (int i = 0; i < count; i++)
        {
            sum += shares[i] = Math.Exp(logWeights[i] + logValues[i] - largest);
            (squares, last) = (squares + (shares[i] * shares[i]), shares[i] > 0 ? i : last);
        }
        if (!(sum * sum < Degenerate * count * squares))
            return;
        int[] copies = new int[count];
        double passed = random.Uniform(), logMean = largest + Math.Log(sum / count);
        for (int i = 0, made = 0; i <= last; made += copies[i++])
        {
            copies[i] = (i == last ? count : Math.Min(count, (int)(passed += shares[i] * count / sum))) - made;
            logWeights[i] = logMean - logValues[i];
        }
        for (int i = 0, free = 0; i < count; i++)
        {
            for (; copies[i] > 1; copies[i]--, copies[free] = 1)
            {
                free = Array.IndexOf(copies, 0, free);
                Array.Copy(states, i * width, states, free * width, width);
                logWeights[free] = logWeights[i];
            }
        }
    }
}
