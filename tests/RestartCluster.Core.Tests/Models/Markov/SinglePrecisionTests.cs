using CsCheck;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Lanes;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Tests.Models.Markov;

public class SinglePrecisionTests
{
    private static readonly Variable X = new("x"), Y = new("y"), Long = new("long"), Other = new("other");

    private static readonly SinglePrecision Floats =
        new([new(X.Name, 0, Max: 100_000), new(Y.Name, 0, Max: 50), new(Long.Name, 0), new(Other.Name, 0)]);

    [Fact]
    public void Decisions_that_floats_get_right_stay_in_the_lanes() => Assert.All(
        [
            X < 2.5, X / Y <= 3, Expr.Floor(X / 3), 1 - (X / Y) > 0, 0.1 * X * Expr.Min(1, 4 / Y) > 0,
            X / Y < double.PositiveInfinity, Long + Other - 1 + X >= 30, Long * Other > 1000, Long - Other > 3,
        ],
        e => Assert.Same(e, Floats.Accurate(e)));

    [Fact]
    public void Values_that_floats_get_right_stay_in_the_lanes() => Assert.All(
        [0.1 * Expr.Min(Long, 4), (50 - Y) * 1e-9, X / (Y + 1), 1 - (0.001 * Y), Expr.Of(Operator.Pow, 0.5, Y), Long + 1],
        e => Assert.Same(e, Floats.Accurate(e)));

    [Fact]
    public void What_rounding_could_change_goes_to_double_precision() => Assert.All(
        [
            0.1 * X >= 3, X / Y < 0.1, X / 3 < Y / 7, Expr.Floor(0.1 * X), 1 - (0.1 * X) > 0, X < 1.00000001, 1e-50 * X > 0,
            1 - Expr.Of(Operator.Pow, 1 - 1e-9, Y), (X * 16807) - (X * 16806), X * X > Long * Other, 1e50 * X * 1e-50,
        ],
        e => Assert.Contains(ExprWalk.Nodes(Floats.Accurate(e)), node => node is Call));

    [Fact]
    public void Any_formula_means_in_the_lanes_what_it_means_in_double_precision()
    {
        Operator[] operators =
            [Operator.Add, Operator.Subtract, Operator.Multiply, Operator.Divide, Operator.Max, Operator.Less, Operator.Equal];
        Expr[] atoms = [X, Y, Long, Other, 1, 3, 0.1, 1 - 1e-9, 16807, 1e-20, 1e25];
        var leaves = Gen.Int[0, atoms.Length - 1].Select(i => atoms[i]);
        var anyOperator = Gen.Int[0, operators.Length - 1].Select(i => operators[i]);
        var formulas = Gen.Recursive<Expr>((depth, smaller) => depth >= 3 ? leaves : Gen.OneOf(
            leaves,
            smaller.Select(Expr.Floor),
            Gen.Select(anyOperator, smaller, smaller, (op, a, b) => Expr.Of(op, a, b)),
            Gen.Select(anyOperator, smaller, smaller, (op, a, b) => Expr.Of(op, a, b))));
        var states = Gen.Select(Gen.Int[1, 100_000], Gen.Int[1, 50], Gen.Int[1, 16_000_000], Gen.Int[-2, 2]).Array[16];
        string[] names = [X.Name, Y.Name, Long.Name, Other.Name];
        Gen.Select(formulas, states).ForEach(400, sample =>
        {
            double[][] rows = [.. sample.Item2.Select(s => new double[] { s.Item1, s.Item2, s.Item3, s.Item3 + s.Item4 })];
            var program = new LaneProgram(names, [Floats.Accurate(sample.Item1.AsNumber())]);
            using var block = new Block(program.Width) { Count = rows.Length };
            foreach (var (row, column) in rows.Index().SelectMany(row => names.Select((_, column) => (row, column))))
                block[column][row.Index] = (float)row.Item[column];

            program.Run(block);
            foreach (var (row, state) in rows.Index())
            {
                // Division by zero has no value to compare.
                double truth = sample.Item1.Interpret(names)(state), got = block[program.OutputColumns[0]][row];
                if (Math.Abs(truth) is 0 or (> 1e-32 and < 1e32) && ExprWalk.Nodes(sample.Item1).All(
                    part => double.IsFinite(part.Interpret(names)(state))))
                    Assert.True(Math.Abs(got - truth) <= 4e-6 * Math.Abs(truth), $"{sample.Item1} is {got}, not {truth}");
            }
        });
    }
}
