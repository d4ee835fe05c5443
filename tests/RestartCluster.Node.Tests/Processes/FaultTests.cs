using RestartCluster.Node.Tests.Support;

namespace RestartCluster.Node.Tests.Processes;

/// <summary>A short run of <c>benchmarks/faults</c>, which says what it requires.</summary>
[Collection(nameof(ClusterTest))]
[Trait("Category", "Slow")]
public sealed class FaultTests
{
    private const int CannotRunHere = 77;

    [Fact]
    public async Task The_digits_are_those_of_run_through_a_seeded_sequence_of_faults()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs network namespaces.");

        // This seed deals each kind once, and begins with the link between the coordinating node and a worker.
        using var faults = new Child(
            "bash", [Repository.PathOf("benchmarks/faults"), Child.Tool, "15186", "4"],
            "KINDS=kill stop freeze partition one-way database", "LONGEST_HOLD=10");
        int status = await faults.ExitAsync(4 * Eventually.LongestWait);

        Assert.SkipWhen(status == CannotRunHere, faults.Errors);
        TestContext.Current.TestOutputHelper!.WriteLine($"{faults.Output}\n{faults.Errors}");
        Assert.Equal(0, status);
        Assert.Contains("All 4 jobs have the digits of run", faults.Output);
    }
}
