using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Models;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Particles;

/// <summary>A model and a <see cref="Particles.Target"/>, with a guide for each part that is worked out when first needed.</summary>
/// <remarks>Threads share it. The parts are numbered in their order, and the base comes after them.</remarks>
internal abstract class ParticleSystem
{
    private readonly Formula reward, @base;
    private readonly Formula[] parts;
    private readonly (ErrorState Fault, Formula Holds)[] faults;
    private readonly (Lock Lock, StrongBox<object> Guide)[] guides;

    /// <param name="names">The variables, as populations show them.</param>
    protected ParticleSystem(Target target, string[] names, IEnumerable<ErrorState> errorStates)
    {
        (Target, reward, @base) = (target, target.Reward.Interpret(names), target.Base.Interpret(names));
        parts = [.. target.Parts.Select(part => part.Interpret(names))];
        faults = [.. errorStates.Select(fault => (fault, fault.When.Interpret(names)))];
        guides = [.. Enumerable.Range(0, parts.Length + 1).Select(_ => (new Lock(), new StrongBox<object>()))];
    }

    public Target Target { get; }

    /// <summary>Whether the model has rare states that act on other variables, where the guide may miss a way to the event.</summary>
    /// <param name="estimate">The answer, roughly.</param>
    public virtual bool NeedsAudit(double estimate) => false;

    /// <summary>An estimate of a part from some populations, added up over them.</summary>
    /// <param name="warmUp">The fewest events before particles start in the long run.</param>
    public abstract Tally Run(int part, Workload work, long warmUp, CancellationToken token);

    /// <summary>How many alternatives hold.</summary>
    public int Holding(double[] variables) => parts.Count(holds => holds(variables) != 0);

    /// <exception cref="InvalidExperimentException">The state shows a fault of the model.</exception>
    public double Earned(int part, double[] variables)
    {
        foreach (var (fault, holds) in faults)
            InvalidExperimentException.Require(holds(variables) == 0, fault.Place, fault.Cause);
        return part == parts.Length ? @base(variables) : parts[part](variables) == 0 ? 0 : reward(variables) / Holding(variables);
    }

    protected T Guide<T>(int part, Func<T> create)
        where T : class
    {
        lock (guides[part].Lock)
            return (T)(guides[part].Guide.Value ??= create());
    }
}

/// <param name="Key">Seeds their random stream.</param>
/// <param name="MostEvents">After these the work is given up, as an overrun.</param>
internal sealed record Workload(long Populations, int Particles, ulong Key, long MostEvents);
