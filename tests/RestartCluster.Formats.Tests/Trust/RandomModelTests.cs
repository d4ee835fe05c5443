using RestartCluster.Benchmarks.Coverage;

namespace RestartCluster.Formats.Tests.Trust;

/// <summary>A slice of the coverage benchmark.</summary>
public class RandomModelTests
{
    // Any four of twenty very reliable components. Particles are the best plan so far when the tilt is made.
    [Fact]
    public void A_tilt_from_the_audit_takes_no_scale_from_particles() =>
        Assert.InRange(CheckedRun.Of(5173, token: TestContext.Current.CancellationToken).Miss, 0, 2);

    [Fact]
    [Trait("Category", "Slow")]
    public void Random_models_converge_to_their_exact_values()
    {
        var token = TestContext.Current.CancellationToken;
        CheckedRun[] converged =
            [.. Enumerable.Range(0, 30).Select(seed => CheckedRun.Of(seed, token: token)).Where(run => run.Result.Converged)];

        Assert.InRange(converged.Length, 26, 30);
        Assert.InRange(converged.Count(run => !run.Covers), 0, 4);
        Assert.All(converged, run => Assert.True(run.Miss < 3, $"Seed {run.Seed} misses by {run.Miss} half-widths."));
    }
}
