using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Validation;
using Measures = RestartCluster.Core.Measures;
using Trees = RestartCluster.Core.Models.FaultTrees;

namespace RestartCluster;

/// <summary>
/// A dynamic fault tree with repair. Its parts may be added in any order. A question keeps the tree as it was when it was asked,
/// and asking one of a faulty tree throws <see cref="ModelException"/>.
/// </summary>
/// <param name="top">The gate or event that is the system's failure.</param>
/// <param name="repairers">Null gives each event its own. Otherwise repairs begin in the order of the failures.</param>
public sealed class FaultTree(string top, int? repairers = null) : SimulationModel
{
    private readonly List<TreeElement> elements = [];

    /// <param name="life">Null if it does not fail with time.</param>
    /// <param name="repair">Null if it has none of its own.</param>
    /// <param name="probability">That it is failed from the start.</param>
    /// <param name="dormancy">How fast it ages as an unclaimed spare: 0 for a cold one, 1 for a hot one. A spare needs it.</param>
    /// <param name="detectedAfter">An inspection finds it after so many phases of its life. Only an Erlang life has several.</param>
    public FaultTree Event(
        string name, Distribution? life = null, Distribution? repair = null, double probability = 0, double? dormancy = null,
        int? detectedAfter = null) =>
        Add(new BasicEvent(name, life?.Law, repair?.Law) { Probability = probability, Dormancy = dormancy, DetectedAfter = detectedAfter });

    public FaultTree And(string name, params string[] inputs) => Add(new Gate(name, GateKind.And, [.. inputs]));

    public FaultTree Or(string name, params string[] inputs) => Add(new Gate(name, GateKind.Or, [.. inputs]));

    /// <summary>Fails when at least so many inputs have.</summary>
    public FaultTree Vote(string name, int atLeast, params string[] inputs) =>
        Add(new Gate(name, GateKind.Vote, [.. inputs]) { AtLeast = atLeast });

    /// <summary>Fails when all inputs have, from left to right.</summary>
    public FaultTree PriorityAnd(string name, params string[] inputs) => Add(new Gate(name, GateKind.PriorityAnd, [.. inputs]));

    /// <summary>Fails when the first input does before any other.</summary>
    public FaultTree PriorityOr(string name, params string[] inputs) => Add(new Gate(name, GateKind.PriorityOr, [.. inputs]));

    /// <summary>Uses the leftmost input that works and that no other spare gate uses, and fails when there is none.</summary>
    public FaultTree Spare(string name, params string[] inputs) => Add(new Gate(name, GateKind.Spare, [.. inputs]));

    /// <summary>Lets its inputs fail only from left to right.</summary>
    public FaultTree Sequence(string name, params string[] inputs) => Add(new Gate(name, GateKind.Sequence, [.. inputs]));

    /// <summary>Lets only one of its inputs be failed.</summary>
    public FaultTree Mutex(string name, params string[] inputs) => Add(new Gate(name, GateKind.Mutex, [.. inputs]));

    /// <summary>When the trigger fails, then with this probability all the dependents do, for as long as it stays failed.</summary>
    public FaultTree Dependency(string name, string trigger, IEnumerable<string> dependents, double probability = 1) =>
        Add(new Trees.Dependency(name, trigger, [.. dependents], probability));

    /// <summary>After each period, if it finds one of the events under its inputs, all of those are renewed.</summary>
    public FaultTree Inspection(string name, Distribution period, params string[] inputs) =>
        Add(new Trees.Inspection(name, period.Law, [.. inputs]));

    /// <param name="beta">The share of each member's failures that strike all of them at once.</param>
    /// <param name="members">Events with one exponential life and one repair.</param>
    public FaultTree CommonCause(string name, double beta, params string[] members) =>
        Add(new Trees.CommonCause(name, [.. members], beta));

    /// <summary>The long-run share of time in which the top event holds.</summary>
    public Question Unavailability() => Ask(fails => new Measures.SteadyState(fails));

    /// <summary>The probability that the top event occurs within a time, or without one that it ever does.</summary>
    public Question Unreliability(double? within = null) => Ask(fails => new Measures.Reach(fails, Within: within));

    /// <summary>It is infinite if the tree can come to a state in which it no longer fails.</summary>
    public Question MeanTimeToFailure() => Ask(fails => new Measures.MeanTime(fails));

    internal override Model Describe() => new FaultTreeModel(top, [.. elements], repairers);

    private Question Ask(Func<Expr, Measures.Measure> measure)
    {
        try
        {
            var tree = (FaultTreeModel)Describe();
            return new(tree, measure(tree.TopEvent));
        }
        catch (InvalidExperimentException fault)
        {
            throw new ModelException($"{fault.Place}: {fault.Message}");
        }
    }

    private FaultTree Add(TreeElement element)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(element.Name, "name");
        elements.Add(element);
        return this;
    }
}
