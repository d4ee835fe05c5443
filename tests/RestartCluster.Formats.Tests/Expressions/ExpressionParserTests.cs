using CsCheck;
using RestartCluster.Core.Expressions;
using RestartCluster.Formats.Expressions;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Tests.Expressions;

public class ExpressionParserTests
{
    [Theory]
    [InlineData("1 + 2*3", 7)]
    [InlineData("(1 + 2)*3", 9)]
    [InlineData("10 - 4 - 3", 3)]
    [InlineData("12/4/3", 1)]
    [InlineData("-x*-2", 6)]
    [InlineData("+x - -1", 4)]
    [InlineData("1E-9", 1e-9)]
    [InlineData("1e+3", 1000)]
    [InlineData(".5", 0.5)]
    [InlineData("5.", 5)]
    [InlineData("1/3", 1.0 / 3)]
    [InlineData("0.7%", 0.007)]
    [InlineData("5 %", 0.05)]
    [InlineData("1e1%", 0.1)]
    [InlineData("MAX(1, x, 2) + min(x,1)", 4)]
    [InlineData("pow(2, x) + abs(-1) + floor(1.5) + ceil(1.5) + log(exp(0))", 12)]
    [InlineData("if(x >= 3 && !(x == 4), 10, 20)", 10)]
    [InlineData("x < 1 && x < 2 || x != 0", 1)]
    [InlineData("(x > 1) + (x <= 3) + True", 3)]
    [InlineData("défaut.phase\n + 1", 4)]
    public void Gives_the_usual_value(string text, double expected) => Assert.Equal(expected, Parse(text).Evaluate(_ => 3));

    [Theory]
    [InlineData("0,5", "decimal comma")]
    [InlineData("x >= 1,5", "decimal comma")]
    [InlineData("x => 3", "'>='")]
    [InlineData("x > 1 & x < 3", "'&&'")]
    [InlineData("x**2", "a^b")]
    [InlineData("1 < x < 3", "chain")]
    [InlineData("!x > 3", "brackets")]
    [InlineData("x >=", "at the end")]
    [InlineData("(x", "')'")]
    [InlineData("2x", "an operator")]
    [InlineData("1 000", "an operator")]
    [InlineData("mxa(1, 2)", "did you mean 'max'")]
    [InlineData("pow(2)", "takes 2 arguments")]
    [InlineData("1e999", "between")]
    [InlineData("1e-999", "between")]
    [InlineData("", "expected a number")]
    public void Names_the_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Parse(text)).Cause);

    [Theory]
    [InlineData("(", ")")]
    [InlineData("-", "")]
    [InlineData("abs(", ")")]
    [InlineData("x + ", "")]
    public void Refuses_depth_that_would_overflow_the_stack(string before, string after)
    {
        string Wrapped(int times) =>
            string.Concat(Enumerable.Repeat(before, times)) + "x" + string.Concat(Enumerable.Repeat(after, times));

        Assert.Equal(["x"], Parse(Wrapped(Limits.ExpressionNesting)).VariableNames());
        Assert.Contains("limit", Assert.Throws<InputException>(() => Parse(Wrapped(100_000))).Cause);
    }

    [Fact]
    public void Refuses_a_short_text_whose_formula_doubles_at_each_level()
    {
        string text = Enumerable.Range(0, 60).Aggregate("x > 1", (inner, _) => $"if({inner}, x > 2, x > 3)");

        Assert.Contains("limit", Assert.Throws<InputException>(() => Parse(text)).Cause);
    }

    [Fact]
    public void Reads_back_whatever_is_written()
    {
        var leaf = Gen.OneOf(
            Gen.Double.Where(double.IsFinite).Select(value => (Expr)value),
            Gen.OneOf(new Expr[] { 0, 1, -2, double.PositiveInfinity, Expr.True }),
            Gen.OneOf("q1", "q1.phase", "é", "e1", "min").Select(name => (Expr)new Variable(name)));
        var tree = Gen.Recursive<Expr>(
            (depth, inner) => depth > 3 ? leaf : Gen.OneOf(leaf, Gen.Select(Gen.Enum<Operator>(), inner.Array[3], Build)));

        Assert.All(tree.Samples(3000), e => Assert.Equal(e, Parse(e.ToString())));

        static Expr Build(Operator op, Expr[] operands) => op switch
        {
            Operator.If => Expr.Of(op, operands),
            (>= Operator.Negate and <= Operator.Exp) or Operator.Not => Expr.Of(op, operands[0]),
            _ => Expr.Of(op, operands[0], operands[1]),
        };
    }

    private static Expr Parse(string text) => ExpressionParser.Parse(text, new("test"));
}
