using RestartCluster.Core.Estimation;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods.Restart;
using RestartCluster.Core.Models.Components;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Plans;

namespace RestartCluster.Benchmarks;

/// <summary>
/// The experiments that are timed. Those for RESTART give its importance function, and leave the rest to the pilots.
/// </summary>
internal static class Cases
{
    /// <summary>The 2019 paper's Table 2.</summary>
    public static Experiment Jackson { get; } = Restart(Tandem(new Exponential(2), new Exponential(3)), 30, 0.6309, 1);

    /// <summary>The first row of the 2009 paper's Table 1.</summary>
    public static Experiment Erlang { get; } =
        Restart(Tandem(new Erlang(2, 1.5), new Erlang(2, 2), new Erlang(2, 3)), 18, 0.26, 0.44, 1);

    /// <summary>
    /// A ring in which every node has arrivals and passes half of its customers on, so that it has three transitions. The
    /// importance halves with each step upstream of the last node.
    /// </summary>
    public static Experiment Ring(int size)
    {
        var nodes = Enumerable.Range(1, size).Select(i => new Node($"q{i}", new Exponential(i == size ? 5 : 8))
        {
            Arrivals = new Exponential(1),
            Routes = [new($"q{(i % size) + 1}", 0.5)],
        });
        var coefficients = Enumerable.Range(1, size).Select(i => size - i < 4 ? Math.Pow(0.5, size - i) : 0);
        return Restart(new([.. nodes]), 30, [.. coefficients]);
    }

    /// <summary>As <c>examples/weibull-queue.yaml</c>.</summary>
    public static Experiment WeibullQueue { get; } = new(
        new Network([new Node("q", new Weibull(2, 1)) { Arrivals = new Exponential(0.5) }]),
        new SteadyState(new Variable("q") >= 25))
    {
        Stop = new(Precision: 1e-5),
    };

    /// <summary>Seven of so many unlike components are down. Lives are Weibull and repairs lognormal.</summary>
    public static Experiment Ageing(int count)
    {
        ComponentGroup[] groups = [.. Enumerable.Range(0, count).Select(
            i => new ComponentGroup($"c{i}", 1, new Weibull(1.5, 1 / (1000.0 + (100 * i))), new Lognormal(0.5, 1 / 7.0)))];
        return new(new ComponentSystem([.. groups]), new SteadyState(Expr.Sum(groups.Select(group => group.Failed)) >= 7))
        {
            Stop = new(Precision: 1e-5),
        };
    }

    private static Network Tandem(params Law[] services) => new([.. services.Select((law, i) => new Node($"q{i + 1}", law)
    {
        Arrivals = i == 0 ? new Exponential(1) : null,
        Routes = i + 1 < services.Length ? [new($"q{i + 2}", 1)] : [],
    })]);

    private static Experiment Restart(Network network, int level, params double[] coefficients) =>
        new(network, new SteadyState(new Variable(network.Nodes[^1].Name) >= level))
        {
            Request = new PlanRequest(RestartMethod.Word).With(
                ImportanceFunction.Importance,
                Expr.Sum(network.Nodes.Zip(coefficients, (node, c) => c * new Variable(node.Name)))),
            Stop = new(Precision: 1e-5),
        };
}
