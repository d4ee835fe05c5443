using System.Diagnostics;

namespace RestartCluster.Node.Storage;

/// <summary>
/// One row beside the journal that says which coordinator of which cluster owns it. All coordinators can reach the database,
/// so it settles what they cannot settle among themselves: who may found a cluster, who may down members, and which registry
/// is the current one. Every version uses the row in the same way.
/// </summary>
internal sealed class Lease(Database database, TimeSpan lapsesAfter)
{
    private const string Own = "cluster = @p0 and address = @p1";

    // An earlier process at this address may be named in the row, so only a claim of its own makes a node the holder.
    private volatile object[]? claim;
    private long confirmedAt;

    /// <summary>From a claim until it is released, or a renewal finds that another node has claimed it.</summary>
    public bool IsHeld => claim is not null;

    /// <summary>Held, and so lately confirmed by the database that it has not lapsed unnoticed.</summary>
    public bool IsConfirmed => IsHeld && Stopwatch.GetElapsedTime(Volatile.Read(ref confirmedAt)) < lapsesAfter / 2;

    // The database's clock, since the nodes' clocks may differ.
    private string Now => database.IsPostgres ? "cast(floor(extract(epoch from now())) as bigint)" : "unixepoch()";

    private string HasLapsed => $"renewed <= {Now} - {(long)Math.Ceiling(lapsesAfter.TotalSeconds)}";

    /// <summary>Creates the row on first use.</summary>
    public async Task<LeaseHolder> OpenAsync()
    {
        if (!database.IsPostgres)
            await database.RunAsync("pragma journal_mode = wal");
        await database.RunAsync("""
            create table if not exists restartsim_deed (
              id integer primary key, journal text, cluster text, address text, renewed bigint, epoch bigint)
            """);
        await database.RunAsync(
            "insert into restartsim_deed values (1, @p0, '', '', 0, 0) on conflict do nothing", Names.Random());
        return await ReadAsync();
    }

    public async Task<LeaseHolder> ReadAsync()
    {
        object[] row = (await database.RunAsync(
            $"select journal, cluster, address, case when {HasLapsed} then 'lapsed' end from restartsim_deed"))!;
        return new((string)row[0], (string)row[1], row[2] is string { Length: > 0 } address ? address : null, row[3] is string);
    }

    /// <summary>Succeeds, for one caller only, if the lease has lapsed and still belongs to the cluster that was read.</summary>
    public async Task<bool> TryClaimAsync(LeaseHolder from, string cluster, string address)
    {
        string change = $"cluster = @p0, address = @p1, renewed = {Now}, epoch = epoch + 1 where cluster = @p2 and {HasLapsed}";
        if (await UpdateAsync(change, cluster, address, from.Cluster) is null)
            return false;
        claim = [cluster, address];
        return true;
    }

    /// <param name="offer">Lets any other coordinator claim it until the next renewal.</param>
    /// <returns>False if another has claimed it.</returns>
    public async Task<bool> RenewAsync(bool offer)
    {
        long asked = Stopwatch.GetTimestamp();
        if (await UpdateOwnAsync($"renewed = {(offer ? "0" : Now)}") is null)
            claim = null;
        Volatile.Write(ref confirmedAt, asked);
        return IsHeld;
    }

    /// <summary>Spares the next holder the wait for the lease to lapse.</summary>
    public async Task ReleaseAsync()
    {
        await RenewAsync(offer: true);
        claim = null;
    }

    /// <summary>A registry takes a new epoch before it recovers.</summary>
    /// <returns>Null if this node does not hold the lease.</returns>
    public Task<long?> NextEpochAsync() => UpdateOwnAsync("epoch = epoch + 1");

    /// <summary>If so, every later registry will recover what the one of this epoch has stored so far.</summary>
    public async Task<bool> IsCurrentAsync(long epoch) =>
        await database.RunAsync("select 1 from restartsim_deed where epoch = @p0", epoch) is not null;

    private async Task<long?> UpdateOwnAsync(string change) =>
        claim is { } own ? await UpdateAsync($"{change} where {Own}", own) : null;

    /// <returns>The epoch, or null if the condition did not hold.</returns>
    private async Task<long?> UpdateAsync(string change, params object[] values) =>
        (long?)(await database.RunAsync($"update restartsim_deed set {change} returning epoch", values))?[0];
}

/// <param name="Journal">Tells this database from every other.</param>
/// <param name="Address">The coordinator that claimed the lease last; null if there has been none.</param>
internal sealed record LeaseHolder(string Journal, string Cluster, string? Address, bool HasLapsed);
