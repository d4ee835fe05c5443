using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.General;

namespace RestartCluster.Core.Models.FaultTrees;

/// <summary>A dynamic fault tree with repair. The variable of an event or a gate is 1 while it is failed.</summary>
/// <param name="Elements">Dependencies fire in this order.</param>
/// <param name="Repairers">Null gives each event its own. Otherwise repairs begin in the order of the failures.</param>
internal sealed record FaultTreeModel(string Top, ImmutableArray<TreeElement> Elements, int? Repairers = null) : Model
{
    private static readonly ConditionalWeakTable<FaultTreeModel, CompiledModel> Compiled = [];

    /// <exception cref="Validation.InvalidExperimentException">The tree is faulty.</exception>
    public TreeGraph Graph => Compile().Tree!;

    public Expr TopEvent => Graph.Failed(Graph.Top);

    public override void Validate() => Compile();

    public override CompiledModel Compile() => Compiled.GetValue(this, Build);

    public override double? SettlingTime(Observation observation) => TreeTimes.Settling(Graph, startsAged: false);

    public override string? WhyPathsMayMiss(Expr @event) =>
        Graph.NodeOf(@event) is { } node ? FailSafeSearch.Find(Graph, node) : null;

    public override IEnumerable<Expr> SuggestImportance(Expr @event) =>
        Graph.NodeOf(@event) is null ? [] : [new Variable(TreeSimulator.Importance)];

    public override IEnumerable<string> Warnings(Observation observation, Expr? importance) =>
        observation.IsLongRun && TreeTimes.WhySlowToSettle(Graph) is { } why
            ? [$"{why}, so the long run may begin later than the paths end. Ask for the unreliability."]
            : [];

    private static GeneralModel Build(FaultTreeModel tree)
    {
        var graph = new TreeGraph(TreeChecks.Checked(tree));
        return new(TreeSimulator.VariablesOf(graph), TreeSimulator.Regeneration(graph), seen => TreeSimulator.For(graph, seen))
        {
            Tree = graph,
        };
    }
}
