using RestartCluster.Formats.Reports;
using RestartCluster.Formats.Results;
using RestartCluster.Formats.Tests.Results;

namespace RestartCluster.Formats.Tests.Reports;

public class ComparisonTests
{
    [Theory]
    [InlineData(1.1, true, false)]
    [InlineData(1.2, true, true)]
    [InlineData(1.2, false, false)]
    public void Only_converged_estimates_that_are_far_apart_disagree(double other, bool converged, bool disagree)
    {
        var comparison = new Comparison([("a", Run(1, true)), ("b", Run(other, converged))], [("c", "it needs a chain")]);

        Assert.Equal(disagree, comparison.ToText().Contains("a and b differ"));
        Assert.Contains("c was not run: it needs a chain", comparison.ToText());
    }

    private static NamedResult Run(double value, bool converged) => new("P", ResultJsonTests.Stored.Result with
    {
        Estimate = new(value, value - 0.05, value + 0.05, 0.05),
        Converged = converged,
    });
}
