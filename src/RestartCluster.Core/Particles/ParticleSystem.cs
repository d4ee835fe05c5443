using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Models;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Particles;

/// <summary>
/// A model and a <see cref="Particles.Target"/>, made ready for particles. The answer is a sum of parts: one for each alternative
/// of the event and each way to it. The base is numbered after them. Threads share it.
/// </summary>
internal abstract class ParticleSystem
{
    private readonly Formula reward, @base;
    private readonly Formula[] alternatives, ways;
    private readonly (ErrorState Fault, Formula Holds)[] faults;

    /// <param name="names">The variables, as populations show them.</param>
    /// <param name="ways">Conditions of which exactly one holds.</param>
    protected ParticleSystem(Target target, string[] names, IEnumerable<Expr> ways, IEnumerable<ErrorState> errorStates)
    {
        (Target, reward, @base) = (target, target.Reward.Interpret(names), target.Base.Interpret(names));
        alternatives = [.. target.Alternatives.Select(alternative => alternative.Interpret(names))];
        this.ways = [.. ways.Select(way => way.Interpret(names))];
        faults = [.. errorStates.Select(fault => (fault, fault.When.Interpret(names)))];
    }

    public Target Target { get; }

    public int Parts => alternatives.Length * ways.Length;

    public int AlternativeOf(int part) => part / ways.Length;

    /// <summary>
    /// Whether the model has rare states that act on other variables, where the guide may miss a way to the event.
    /// </summary>
    /// <param name="estimate">The answer, roughly.</param>
    public virtual bool NeedsAudit(double estimate) => false;

    /// <summary>The estimates of a part from some populations, added up.</summary>
    /// <param name="warmUp">The fewest events before particles start in the long run.</param>
    public abstract Tally Run(int part, Workload work, long warmUp, CancellationToken token);

    /// <summary>How many alternatives hold.</summary>
    public int Holding(double[] variables) => alternatives.Count(holds => holds(variables) != 0);

    /// <summary>What a state earns for all parts together.</summary>
    public double Reward(double[] variables) => reward(variables);

    /// <exception cref="InvalidExperimentException">The state shows a fault of the model.</exception>
    public double Earned(int part, double[] variables)
    {
        foreach (var (fault, holds) in faults)
        {
            if (holds(variables) != 0)
                throw fault.ToException();
        }

        return part == Parts ? @base(variables)
            : alternatives[AlternativeOf(part)](variables) == 0 || ways[part % ways.Length](variables) == 0 ? 0
            : reward(variables) / Holding(variables);
    }
}

/// <param name="Key">Seeds their random stream.</param>
/// <param name="MostEvents">After these the work is given up, as an overrun.</param>
internal sealed record Workload(long Populations, int Particles, ulong Key, long MostEvents);
