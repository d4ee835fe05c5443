using CsCheck;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Methods.Thresholds;
using RestartCluster.Core.Plans;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Expressions;

namespace RestartCluster.Formats.Tests.Experiments;

public class PlanTextTests
{
    [Fact]
    public void A_plan_is_written_as_it_was_read()
    {
        const string Text = """
            method:
              type: restart
              importance: 0.63*q1 + max(q2, q1.phase)
              thresholds: [1.5, 3]
              retrials: [2, 2.5]
              prolongation: 1
              regeneration: {q1: 2, q1.phase: 0}
              warm-up: 100
              paths: 64
              most-paths: 4096
              event-budget: 1

            """;

        Assert.Equal(Text, PlanText.Write(PlanText.Read(Text)));
    }

    [Theory]
    [InlineData("jackson")]
    [InlineData("null")]
    [InlineData("-q1")]
    [InlineData("!(q1 > 2)")]
    public void A_formula_that_looks_like_something_else_stays_a_formula(string text)
    {
        var formula = ExpressionParser.Parse(text, new("test"));

        string written = PlanText.Write(new PlanRequest().With(ImportanceFunction.Importance, formula));

        Assert.Equal(formula, PlanText.Read(written).Get(ImportanceFunction.Importance));
    }

    [Fact]
    public void Every_digit_comes_back() => Assert.All(
        Gen.Double.Where(double.IsFinite).Array[1, 40].Samples(100),
        numbers =>
        {
            var importance = Expr.Sum(numbers.Select((weight, i) => weight * (Expr)new Variable($"q{i}")));
            var plan = PlanText.Read(PlanText.Write(
                new PlanRequest().With(ImportanceFunction.Importance, importance)
                    .With(SplittingLevels.ThresholdsSetting, [.. numbers])));

            Assert.Equal(importance, plan.Get(ImportanceFunction.Importance));
            Assert.Equal(numbers, plan.Get(SplittingLevels.ThresholdsSetting)!.Value);
        });
}
