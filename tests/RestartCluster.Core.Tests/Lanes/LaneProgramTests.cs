using CsCheck;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Lanes;
using RestartCluster.Core.Tests.Models;

namespace RestartCluster.Core.Tests.Lanes;

public class LaneProgramTests
{
    private static readonly string[] Names = ["x", "y", "z"];
    private static readonly Variable X = new("x"), Y = new("y"), Z = new("z");
    private static readonly Formula Remainder = values => values[0] % 3;

    [Fact]
    public void Exp_is_right_to_single_precision() => AssertClose(Expr.Exp(X), Math.Exp, Gen.Float[-87, 87]);

    [Fact]
    public void Log_is_right_to_single_precision()
    {
        AssertClose(Expr.Log(X), Math.Log, Gen.Float[-85, 85].Select(MathF.Exp));
        AssertClose(Expr.Log(X), Math.Log, Gen.Float[0.99f, 1.01f]);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(3)]
    [InlineData(-1.7)]
    public void Powers_are_right(double power) =>
        AssertClose(Expr.Of(Operator.Pow, X, power), x => Math.Pow(x, power), Gen.Float[0.01f, 100]);

    [Fact]
    public void Exp_and_log_meet_their_limits()
    {
        float[][] results = Run([Expr.Exp(X), Expr.Log(Y)], [], [[-1000, 0, float.NegativeInfinity], [0, 1, 1], [0, 0, 0]]);

        Assert.Equal([0, 1, 0], results[0]);
        Assert.Equal([float.NegativeInfinity, 0, 0], results[1]);
    }

    // Small whole numbers are exact in both precisions, so the results must be equal.
    [Fact]
    public void Random_formulas_and_updates_agree_with_scalar_evaluation() =>
        Gen.Select(Formulas(4).Array[1, 4], Formulas(3).Array[0, 3], Inputs()).ForEach(150, sample =>
        {
            var (outputs, updates, inputs) = sample;
            AssertAgrees([.. outputs.Select(Folding.AsNumber)], [.. updates.Select(Folding.AsNumber)], inputs);
        });

    [Fact]
    public void Updates_all_see_the_old_values() =>
        Inputs().ForEach(3, inputs => AssertAgrees([X, Z, 7], [Y, X, X + Y], inputs));

    [Fact]
    public void A_program_of_many_passes_agrees_with_scalar_evaluation()
    {
        List<Expr> terms = [X, Y, Z];
        for (int i = 0; i < 700; i++)
            terms.Add(Expr.Min(Expr.Max(terms[^1] - terms[i / 2] + (i % 5), -9), Expr.If(terms[i % 3] > 0, 9, 5)));

        Inputs().ForEach(2, inputs => AssertAgrees([terms[10], terms[^1]], [terms[5], terms[400], terms[^2]], inputs));
    }

    private static Gen<float[][]> Inputs() =>
        Gen.Int[1, Block.Rows].SelectMany(rows => Gen.Int[-3, 3].Select(i => (float)i).Array[rows].Array[Names.Length]);

    private static Gen<T> OneOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(i => values[i]);

    private static Gen<Expr> Formulas(int depth)
    {
        var leaves = OneOf<Expr>(X, Y, Z, X, Y, Z, X, Y, Z, Expr.True, -2, -1, 0, 1, 2);
        if (depth == 0)
            return leaves;
        var inner = Formulas(depth - 1);
        Operator[] inexact = [Operator.Divide, Operator.Pow, Operator.Log, Operator.Exp];
        var operations = Gen.Select(OneOf([.. Enum.GetValues<Operator>().Except(inexact)]), inner, inner, inner)
            .Select((op, a, b, c) => op switch
            {
                Operator.Floor or Operator.Ceil => Expr.Of(op, a / 4),
                Operator.Negate or Operator.Abs or Operator.Not => Expr.Of(op, a),
                Operator.If => Expr.If(a, b, c),
                _ => Expr.Of(op, a, b),
            });
        return Gen.Frequency((1, leaves), (8, operations), (1, inner.Select(Expr (a) => new Call(Remainder, [a + Y, 2]))));
    }

    private static void AssertAgrees(Expr[] outputs, Expr[] updates, float[][] inputs)
    {
        Expr[] expected = [.. outputs, .. updates, .. Names.Skip(updates.Length).Select(name => new Variable(name))];
        foreach (var (formula, results) in expected.Zip(Run(outputs, updates, inputs)))
        {
            for (int row = 0; row < results.Length; row += 1 + (row / 8))
                Assert.Equal(formula.Evaluate(name => inputs[Array.IndexOf(Names, name)][row]), results[row], tolerance: 0);
        }
    }

    private static void AssertClose(Expr formula, Func<double, double> exact, Gen<float> arguments) =>
        arguments.Array[Block.Rows].ForEach(20, xs =>
        {
            foreach (var (x, result) in xs.Zip(Run([formula], [], [xs, xs, xs])[0]))
                Assert.Equal(exact(x), result, 3e-7 * Math.Abs(exact(x)));
        });

    // The outputs, and then the inputs as the program leaves them.
    private static float[][] Run(Expr[] outputs, Expr[] updates, float[][] inputs)
    {
        var program = new LaneProgram(Names, outputs, updates);
        using var block = new Block(program.Width) { Count = inputs[0].Length };
        for (int i = 0; i < inputs.Length; i++)
            inputs[i].CopyTo(block[i]);
        program.Run(block);
        return [.. program.OutputColumns.Concat(Enumerable.Range(0, inputs.Length)).Select(column => block[column].ToArray())];
    }
}
