using RestartCluster.Core.CutSets;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving;
using RestartCluster.Core.Solving.Numbers;

namespace RestartCluster.Core.Methods.Exact;

/// <summary>A fault tree as a chain whose one variable numbers the tree's states, and a measure as it is for that chain.</summary>
/// <param name="Parts">Those of <see cref="FailureParts"/> for which the measure has a share, after that of the whole.</param>
internal sealed record TreeChain(MarkovModel Model, Measure Measure, int[] Parts, int PartCount)
{
    /// <summary>The cut sets that may be visited, over all states, to say how the tree fails.</summary>
    private const double MostSets = 1e6;

    private static readonly Variable Number = new("state");

    /// <summary>Why a tree has no such chain, or null.</summary>
    public static string? Objection(TreeGraph graph, Measure measure) =>
        graph.Events.SelectMany(node => new[] { node.Source.Life, node.Source.Repair })
            .Concat(graph.Events.SelectMany(node => node.Inspections).Select(i => graph.Inspections[i].Period.Law))
            .Any(law => law is { Phases: null })
            ? "it solves a Markov chain, and this tree's laws are not all exponential, Erlang or hyperexponential"
        : graph.Events.Any(node => node.Source.Probability is > 0 and < 1) ? "it needs one initial state, and this tree has several"
        : measure is not (Reach or SteadyState or MeanTime) || Conditions(measure).Any(e => e.VariableNames().Contains(TreeSimulator.Importance))
            ? "it has no equations for this measure"
        : null;

    /// <summary>Null if the tree has too many states for the budget.</summary>
    public static TreeChain? List(CompiledModel model, Measure measure, Budget budget)
    {
        var graph = model.Tree!;
        string[] names = [.. Conditions(measure).SelectMany(e => e.VariableNames()).Distinct()];
        var readers = Array.ConvertAll(names, name => TreeSimulator.Reader(graph, name));
        var stop = (measure is MeanTime or Reach { From: 0, Others.IsEmpty: true } ? measure.Event : Expr.False).Interpret(names);
        if (TreeListing.Of(graph, state => stop(Array.ConvertAll(readers, read => read(state))) != 0, budget) is not { } listing)
            return null;

        var values = names.Zip(readers, (name, read) => (name, Table(listing.Select(read)))).ToDictionary();
        var moves = listing.Moves;
        var transitions = Enumerable.Range(0, moves.Max(row => row.Length)).Select(k => new Transition(
            "step", Expr.True, Table([.. moves.Select(row => k < row.Length ? row[k].Rate : 0)]),
            ImmutableDictionary<string, Expr>.Empty.Add(Number.Name, Table([.. moves.Select(row => k < row.Length ? row[k].To : 0)]))));
        var system = CutSetSystem.Of(model, measure);
        var shares = system is { Family: not null } ? Shares(system, listing) : [];
        measure = measure with
        {
            Event = measure.Event.Substitute(values),
            Others = [.. measure.Others.Select(other => other with { Event = other.Event.Substitute(values) })],
        };
        measure = measure is Reach reach ? reach with { Before = reach.Before?.Substitute(values), Unless = reach.Unless?.Substitute(values) } : measure;
        return new(
            new([new(Number.Name, 0, Max: moves.Count)], [.. transitions]),
            shares.Count == 0 ? measure : measure with { FurtherShares = [measure.Event.AsNumber(), .. shares.Values.Select(Table)] },
            [.. shares.Keys],
            system?.Parts.Count ?? 0);
    }

    /// <summary>What <see cref="FailureParts.Solved"/> takes, from the solved shares.</summary>
    public ImmutableArray<double> Bounds(Enclosure[] solved)
    {
        if (solved[0].Low.IsZero)
            return [];
        double[] bounds = new double[2 * PartCount];
        foreach (var (part, share) in Parts.Zip(solved.Skip(1).Select(sum => sum / solved[0])))
            (bounds[2 * part], bounds[(2 * part) + 1]) = (Math.Min((double)share.Low, 1), Math.Min((double)share.High, 1));
        return [.. bounds];
    }

    private static IEnumerable<Expr> Conditions(Measure measure) => measure.Others.Select(other => other.Event)
        .Concat(new[] { measure.Event, (measure as Reach)?.Before, (measure as Reach)?.Unless }.OfType<Expr>());

    private static Expr Table(double[] values) => new Call(state => values[(int)state[0]], [Number]);

    // By part, and by state. Empty if that would take too long.
    private static SortedDictionary<int, double[]> Shares(CutSetSystem system, TreeListing listing)
    {
        var (shares, sets, visited) = (new SortedDictionary<int, double[]>(), new SetsInState(system.Family!, system.Graph), 0.0);
        for (int i = 0; i < listing.Moves.Count; i++)
        {
            if (listing.State(i) is not { } state || !state.IsDown(system.Target.Node))
                continue;
            sets.Read(state);
            double count = sets.Count();
            if ((visited += count) > MostSets)
                return [];
            sets.Visit(set =>
            {
                foreach (int part in system.Parts.Of(set))
                    (shares.GetValueOrDefault(part) ?? (shares[part] = new double[listing.Moves.Count]))[i] += 1 / count;
            });
        }

        return shares;
    }
}
