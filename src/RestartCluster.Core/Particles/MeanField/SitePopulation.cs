using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Particles.Sites;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Particles.MeanField;

/// <summary>
/// Particles that cross the slices of a guide side by side, and are resampled between them (sequential Monte Carlo). The mean
/// of weight times reward is unbiased whatever the guide and the number of particles. Each thread has its own.
/// </summary>
internal class SitePopulation(ParticleSystem system, Steering steering, SiteChain chain, Workload work, CancellationToken token)
{
    /// <summary>The gap between starts, over the length of a particle's path. The start says little of the end.</summary>
    private const double Gap = 0.05;

    /// <summary>A warm-up is run in so many pieces, between which it can be cancelled.</summary>
    private const int Pieces = 64;

    private const double MostGrowth = 16;

    private readonly SiteGuide guide = steering.Guide;
    private readonly SiteWalker walker = new(chain, work.MostEvents);
    private readonly double[] variables = new double[chain.SiteOfName.Count];
    private readonly ParticleSet particles = new(chain.Sites.Length);
    private readonly Lazy<EventWatch> everyStep = new(() => new(chain, [new(chain, Expr.True)]));
    private ScalarRandom random = new(work.Key);
    private double sum;
    private long hits, turns;

    /// <summary>Whether a path has left the states that are listed, which spoils the estimate.</summary>
    public bool HasLeft => walker.HasLeft;

    /// <summary>By slice, ln of the sum of weight times value in the latest population.</summary>
    public double[] Promises { get; } = new double[steering.Guide.Slices];

    protected SiteGuide Guide => guide;

    protected ParticleSet Particles => particles;

    protected int Size => work.Particles;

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
        bool isOverrun = IsSpoilt || !double.IsFinite(sum);
        return new() { Events = walker.Events, Turns = turns, Hits = hits, Rewards = [sum], Overrun = isOverrun };
    }

    /// <summary>Runs one population.</summary>
    protected virtual void RunOne(int[] plain)
    {
        particles.Clear();
        if (Target.Time is not null)
            particles.Add(plain, 0);
        for (int i = 0; Target.Time is null && i < Size; i++)
        {
            Walk(plain, guide.Slices, Gap * guide.Ends[^1]);
            chain.Unmark(plain);
            particles.Add(plain, -Ieee.Log(Size));
        }
        CrossFrom(guide.Slices - 1);
        for (int i = 0; i < particles.Count; i++)
        {
            for (double left = double.MaxValue; Target.Waits && left > 0 && !IsSpoilt && IsUndecided(particles.State(i));)
                Walk(particles.State(i), guide.Slices, ref left, everyStep.Value);
            Earn(particles.State(i), particles.LogWeight(i));
        }
    }

    /// <summary>
    /// How many particles should cross a slice. A population that promises more than is usual gets more, so that what the
    /// guide underrates is split like a retrial, and does not end as one huge weight.
    /// </summary>
    protected virtual int Wanted(int slice, double logPromise) =>
        (int)Math.Ceiling(
            Size * guide.Crowds[slice] * Math.Clamp(Ieee.Exp(logPromise - steering.UsualPromises?[slice] ?? 0), 1, MostGrowth));

    /// <summary>
    /// Runs a particle through a slice. Returns its new log weight, which is minus infinity if its path has ended.
    /// </summary>
    protected virtual double Cross(Span<int> state, int slice, double logWeight) =>
        logWeight + Walk(state, slice, guide.Ends[slice + 1] - guide.Ends[slice]);

    /// <summary>Runs the particles from the start of a slice to the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void CrossFrom(int first)
    {
        for (int slice = first; slice >= 0 && !IsSpoilt; slice--)
        {
            token.ThrowIfCancellationRequested();
            for (int i = 0; i < particles.Count; i++)
                particles.LogValue(i) = guide.LogValue(particles.State(i), slice);
            // While nothing is tilted, particles that start as one may stay so.
            if (guide.Tilted[slice].Tilts.Length > 0)
                particles.Resample(promise => Wanted(slice, Promises[slice] = promise), ref random);
            for (int i = 0; i < particles.Count; i++)
            {
                if (particles.LogWeight(i) > double.NegativeInfinity)
                    particles.LogWeight(i) = Cross(particles.State(i), slice, particles.LogWeight(i));
            }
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
        if (system.Earned(steering.Part, variables) is not 0 and var reward)
            (sum, hits) = (sum + (reward * Ieee.Exp(logWeight)), hits + 1);
    }

    protected double Walk(Span<int> state, int slice, double time) => Walk(state, slice, ref time, null);

    protected double Walk(Span<int> state, int slice, ref double time, EventWatch? watch)
    {
        turns++;
        return walker.Run(state, ref time, guide.Tilted[slice], watch, ref random);
    }

    private bool IsUndecided(ReadOnlySpan<int> state)
    {
        token.ThrowIfCancellationRequested();
        if (!Holds(state) || system.Reward(variables) != 0)
            return false;
        everyStep.Value.Reset(state);
        return true;
    }
}
