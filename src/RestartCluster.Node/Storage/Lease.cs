namespace RestartCluster.Node.Storage;

/// <summary>
/// One row beside the journal that says which cluster owns it. All coordinators can reach the database, so it settles what
/// they cannot settle among themselves: who may found a cluster, and which registry is the current one.
/// </summary>
internal sealed class Lease(Database database)
{
    public static readonly TimeSpan RenewEvery = TimeSpan.FromSeconds(2);

    private const int LapsesAfterSeconds = 6;

    // The database's clock, since the nodes' clocks may differ.
    private string Now => database.IsPostgres ? "cast(extract(epoch from now()) as bigint)" : "unixepoch()";

    private string HasLapsed => $"renewed <= {Now} - {LapsesAfterSeconds}";

    /// <summary>Creates the row on first use.</summary>
    public async Task<LeaseHolder> ReadAsync()
    {
        if (!database.IsPostgres)
            await database.RunAsync("pragma journal_mode = wal");
        await database.RunAsync("""
            create table if not exists restartsim_deed (
              id integer primary key, journal text, cluster text, address text, renewed bigint, epoch bigint)
            """);
        await database.RunAsync(
            "insert into restartsim_deed values (1, @p0, '', '', 0, 0) on conflict do nothing", Names.Random());
        object[] row = (await database.RunAsync("select journal, address from restartsim_deed"))!;
        return new LeaseHolder((string)row[0], row[1] is string { Length: > 0 } address ? address : null);
    }

    /// <summary>Succeeds, for one caller only, if no cluster has renewed the lease of late.</summary>
    public async Task<bool> TryClaimAsync(string cluster, string address) =>
        await UpdateAsync($"cluster = @p0, address = @p1, renewed = {Now} where {HasLapsed}", cluster, address) is not null;

    /// <returns>False if another cluster has claimed it.</returns>
    public async Task<bool> RenewAsync(string cluster, string address) =>
        await UpdateAsync($"address = @p1, renewed = {Now} where cluster = @p0", cluster, address) is not null;

    /// <summary>Spares the next start the wait for the lease to lapse.</summary>
    public Task ReleaseAsync(string cluster) => UpdateAsync("renewed = 0 where cluster = @p0", cluster);

    /// <summary>A registry takes a new epoch before it recovers.</summary>
    /// <returns>Null if the cluster does not own the journal.</returns>
    public Task<long?> NextEpochAsync(string cluster) => UpdateAsync("epoch = epoch + 1 where cluster = @p0", cluster);

    /// <summary>If so, every later registry will recover what the one of this epoch has stored so far.</summary>
    public async Task<bool> IsCurrentAsync(long epoch) =>
        await database.RunAsync("select 1 from restartsim_deed where epoch = @p0", epoch) is not null;

    /// <returns>The epoch, or null if the condition did not hold.</returns>
    private async Task<long?> UpdateAsync(string change, params object[] values) =>
        (long?)(await database.RunAsync($"update restartsim_deed set {change} returning epoch", values))?[0];
}

/// <param name="Journal">Tells this database from every other.</param>
/// <param name="Address">The coordinator that renewed the lease last; null if there has been none.</param>
internal sealed record LeaseHolder(string Journal, string? Address);
