using Microsoft.Data.Sqlite;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Tests.Support;

namespace RestartCluster.Node.Tests.Clustering;

public sealed class LeaseTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose()
    {
        SqliteConnection.ClearAllPools();
        scratch.Dispose();
    }

    [Fact]
    public async Task A_claim_needs_a_lapsed_lease_and_fences_off_the_holder_before()
    {
        var (first, second) = (NewLease(), NewLease());
        Assert.True(await first.TryClaimAsync(await first.OpenAsync(), "cluster", "a:1"));
        long epoch = (await first.NextEpochAsync())!.Value;
        Assert.False(await second.TryClaimAsync(await second.ReadAsync(), "cluster", "b:1"));
        Assert.Null(await second.NextEpochAsync());

        Assert.True(await first.RenewAsync(offer: true));
        Assert.True(await second.TryClaimAsync(await second.ReadAsync(), "cluster", "b:1"));

        Assert.False(await first.IsCurrentAsync(epoch));
        Assert.Null(await first.NextEpochAsync());
        Assert.False(await first.RenewAsync(offer: false));
        Assert.Equal((false, true), (first.IsHeld, second.IsHeld));
    }

    [Fact]
    public async Task A_new_process_at_the_address_of_the_holder_does_not_hold_it()
    {
        var (dead, restarted) = (NewLease(), NewLease());
        await dead.TryClaimAsync(await dead.OpenAsync(), "cluster", "a:1");

        Assert.False(await restarted.TryClaimAsync(await restarted.OpenAsync(), "cluster", "a:1"));
        Assert.False(await restarted.RenewAsync(offer: false));
    }

    [Fact]
    public async Task A_member_of_a_replaced_cluster_cannot_claim_it()
    {
        var (founder, stale) = (NewLease(), NewLease());
        var read = await stale.OpenAsync();
        await founder.TryClaimAsync(read, "new", "a:1");
        await founder.ReleaseAsync();

        Assert.False(await stale.TryClaimAsync(read, read.Cluster, "b:1"));
        Assert.True((await stale.ReadAsync()).HasLapsed);
    }

    private Lease NewLease() => new(Database.File(scratch["jobs.db"]), lapsesAfter: TimeSpan.FromHours(1));
}
