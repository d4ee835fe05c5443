using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving;
using RestartCluster.Core.Solving.Graphs;

namespace RestartCluster.Core.Tests.Solving;

/// <summary>The reasoning about chains, against brute force on seeded random formulas, graphs and chains.</summary>
public class PreparationTests
{
    private static readonly ImmutableArray<StateVariable> Variables = [new("x", 0, -3, 4), new("y", 0, 0, 5), new("b", 0, 0, 1)];
    private static readonly string[] Names = ["x", "y", "b"];
    private static readonly double[] Constants = [0, 1, 2, 3, -1, 0.1, 2.5];
    private static readonly double[][] States =
        [.. Enumerable.Range(0, 8 * 6 * 2).Select(i => new double[] { (i % 8) - 3, i / 8 % 6, i / 48 })];

    private readonly Random random = new(2019);

    [Fact]
    public void A_box_loses_no_state_and_no_value()
    {
        int decided = 0;
        for (int trial = 0; trial < 1500; trial++)
        {
            var (condition, number) = (Condition(2), Number(3));
            var box = new StateBounds(Variables).Assume(condition);
            double[][] inside = [.. States.Where(state => Value(condition, state) != 0)];
            if (box is null)
            {
                Assert.Empty(inside);
                decided++;
                continue;
            }

            var (range, simpler) = (box.Range(number), box.Simplify(number));
            foreach (double[] state in inside)
            {
                double value = Value(number, state);
                Assert.True(
                    Names.Zip(state).All(v => box[v.First].Low <= v.Second && v.Second <= box[v.First].High), $"{condition}");
                Assert.True(!range.IsFinite || (range.Low <= value && value <= range.High), $"{number} where {condition}");
                Assert.True(!range.IsWhole || double.IsInteger(value), $"{number} where {condition}");
                Assert.True(!range.IsFinite || value == Value(simpler, state), $"{number} where {condition}");
            }
        }

        Assert.InRange(decided, 100, 700);
    }

    [Fact]
    public void A_node_is_in_a_bottom_component_if_all_that_it_reaches_reach_it()
    {
        for (int trial = 0; trial < 300; trial++)
        {
            int[] nodes = [.. Enumerable.Range(0, 9)];
            var graph = new Digraph([.. nodes.Select(_ => random.GetItems(nodes, random.Next(3)))]);
            int[][] reached = [.. nodes.Select(from => nodes.Where(to => graph.ReachedFrom([from])[to]).ToArray())];
            var expected = nodes.Where(from => reached[from].All(to => reached[to].Contains(from))).Select(from => reached[from]);
            Assert.Equal(expected.DistinctBy(c => c[0]), graph.BottomComponents().OrderBy(c => c[0]));
        }
    }

    [Fact]
    public void A_state_from_which_the_goal_can_be_reached_is_never_called_hopeless()
    {
        int recognised = 0;
        for (int trial = 0; trial < 150; trial++)
        {
            var (chain, goal) = (new MarkovModel(Variables, [.. Enumerable.Range(0, 5).Select(_ => Transition())]), Condition(1));
            var graph = new StateGraph(chain, Expr.False);
            bool[] hopeful = graph.Graph.Reaching(graph.Where(goal));
            var byProjection = Expr.Any(Projection.Of(chain, goal).Select(projection => projection.CannotReach(goal)));
            Assert.DoesNotContain(graph.Where(byProjection), state => hopeful[state]);
            recognised += graph.Where(byProjection).Any() ? 1 : 0;

            var states = graph.States.Index().ToLookup(state => hopeful[state.Index], state => state.Item);
            var byListing = Separation.Of(chain, states[false], [], [.. states[true]]);
            Assert.Equal(states[false], graph.Where(byListing!).Select(i => graph.States[i]));
        }

        Assert.InRange(recognised, 10, 140);
    }

    private static double Value(Expr e, double[] state) => e switch
    {
        Constant c => c.Value,
        Variable v => state[Array.IndexOf(Names, v.Name)],
        _ => ((Operation)e).Operator.Apply(
            Value(e.Operands[0], state), Value(e.Operands[e.Operands.Length > 1 ? 1 : 0], state), Value(e.Operands[^1], state)),
    };

    private Transition Transition()
    {
        var (name, _, low, high) = Variables[random.Next(3)];
        var update = Expr.Max(low, Expr.Min(high, new Variable(Names[random.Next(3)]) + random.Next(-1, 3)));
        return new("step", Condition(1), 1, ImmutableDictionary<string, Expr>.Empty.Add(name, update));
    }

    private Expr Number(int depth) => random.Next(depth == 0 ? 3 : 12) switch
    {
        0 => Constants[random.Next(Constants.Length)],
        1 or 2 => new Variable(Names[random.Next(3)]),
        3 => Expr.If(Condition(depth - 1), Number(depth - 1), Number(depth - 1)),
        4 => Condition(depth - 1).AsNumber(),
        5 when Number(depth - 1) is var a => a - (3 * Expr.Floor(a / 3)),
        6 or 7 => Expr.Of((Operator)random.Next((int)Operator.Negate, (int)Operator.Exp + 1), Number(depth - 1)),
        8 or 9 => Expr.Of(random.Next(2) == 0 ? Operator.Add : Operator.Subtract, Number(depth - 1), Number(depth - 1)),
        _ => Expr.Of((Operator)random.Next((int)Operator.Multiply, (int)Operator.Pow + 1), Number(depth - 1), Number(depth - 1)),
    };

    private Expr Condition(int depth) => random.Next(depth == 0 ? 1 : 6) switch
    {
        1 => Condition(depth - 1) & Condition(depth),
        2 => Condition(depth - 1) | Condition(depth),
        3 => !Condition(depth),
        _ => Expr.Of((Operator)random.Next((int)Operator.Less, (int)Operator.NotEqual + 1), Number(depth), Number(0)),
    };
}
