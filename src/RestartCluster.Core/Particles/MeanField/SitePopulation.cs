using System.Runtime.CompilerServices;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Particles.Sites;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Particles.MeanField;

/// <summary>
/// Particles that cross the slices of a guide side by side, and are resampled between them (sequential Monte Carlo). The mean
/// of weight times reward is unbiased whatever the guide and the number of particles. Each thread has its own.
/// </summary>
internal class SitePopulation(ParticleSystem system, int part, SiteChain chain, SiteGuide guide, Workload work, CancellationToken token)
{
    /// <summary>The gap between starts, over the length of a particle's path. The start says little of the end.</summary>
    private const double Gap = 0.05;

    /// <summary>A warm-up is run in so many pieces, between which it can be cancelled.</summary>
    private const int Pieces = 64;

    private readonly SiteWalker walker = new(chain, work.MostEvents);
    private readonly double[] variables = new double[chain.SiteOfName.Count];
    private readonly double[] logWeights = new double[work.Particles], logValues = new double[work.Particles];
    private readonly int[] states = new int[work.Particles * chain.Sites.Length];
    private ScalarRandom random = new(work.Key);
    private double sum;
    private long hits, turns;

    /// <summary>Whether a path has left the states that are listed, which spoils the estimate.</summary>
    public bool HasLeft => walker.HasLeft;

    protected SiteGuide Guide => guide;

    protected Target Target => system.Target;

    protected ref ScalarRandom Random => ref random;

    private bool IsSpoilt => HasLeft || walker.Events >= walker.MostEvents;

    /// <param name="warmUp">A time. In the long run, particles start at even times along one plain path that follows it.</param>
    public Tally Run(double warmUp)
    {
        int[] plain = Initial();
        for (int piece = 0; Target.Time is null && piece < Pieces; piece++, token.ThrowIfCancellationRequested())
            Walk(plain, guide.Slices, Math.Max(warmUp, guide.Forgetting) / Pieces);
        for (long count = 0; count < work.Populations && !IsSpoilt; count++)
            RunOne(plain);
        return new() { Events = walker.Events, Turns = turns, Hits = hits, Rewards = [sum], Overrun = IsSpoilt || !double.IsFinite(sum) };
    }

    /// <summary>Runs one population.</summary>
    protected virtual void RunOne(int[] plain)
    {
        for (int i = 0; i < work.Particles; i++)
        {
            if (Target.Time is null)
                Walk(plain, guide.Slices, Gap * guide.Ends[^1]);
            plain.CopyTo(State(i));
        }
        CrossFrom(guide.Slices - 1, 0);
        for (int i = 0; i < work.Particles; i++)
            Earn(State(i), logWeights[i]);
    }

    /// <summary>Runs a particle through a slice. Returns its new log weight, which is minus infinity if its path has ended.</summary>
    protected virtual double Cross(Span<int> state, int slice, double logWeight) =>
        logWeight + Walk(state, slice, guide.Ends[slice + 1] - guide.Ends[slice]);

    /// <summary>Runs all particles from the start of a slice to the end, with equal weights at first.</summary>
    /// <param name="start">The state of them all, unless each has been given its own.</param>
    protected void CrossFrom(int first, double logWeight, int[]? start = null)
    {
        Array.Fill(logWeights, logWeight);
        for (int i = 0; start is not null && i < work.Particles; i++)
            start.CopyTo(State(i));
        for (int slice = first; slice >= 0 && !IsSpoilt; slice--)
        {
            token.ThrowIfCancellationRequested();
            for (int i = 0; i < work.Particles; i++)
                logValues[i] = guide.LogValue(State(i), slice);
            Resampling.Apply(logWeights, logValues, states, ref random);
            for (int i = 0; i < work.Particles; i++)
                logWeights[i] = double.IsNegativeInfinity(logWeights[i]) ? logWeights[i] : Cross(State(i), slice, logWeights[i]);
        }
    }

    protected int[] Initial() => [.. chain.Sites.Select(site => site.Start)];

    protected bool Holds(ReadOnlySpan<int> state)
    {
        chain.Show(state, variables);
        return system.Holding(variables) > 0;
    }

    /// <summary>Counts what a state earns for one particle of that weight.</summary>
    protected void Earn(ReadOnlySpan<int> state, double logWeight)
    {
        chain.Show(state, variables);
        if (system.Earned(part, variables) is not 0 and var reward)
            (sum, hits) = (sum + (reward * Math.Exp(logWeight) / work.Particles), hits + 1);
    }

    protected double Walk(Span<int> state, int slice, double time) => Walk(state, slice, ref time, null);

    protected double Walk(Span<int> state, int slice, ref double time, EventWatch? watch)
    {
        turns++;
        return walker.Run(state, ref time, guide.Stretches[slice], watch, ref random);
    }

    private Span<int> State(int particle) => states.AsSpan(particle * chain.Sites.Length, chain.Sites.Length);
}
