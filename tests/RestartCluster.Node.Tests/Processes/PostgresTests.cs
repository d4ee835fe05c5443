using Npgsql;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Tests.Support;

namespace RestartCluster.Node.Tests.Processes;

public sealed class PostgresTests : ClusterTest
{
    [Fact]
    public async Task A_restart_of_the_database_pauses_a_job_and_changes_no_digit()
    {
        string? server = Environment.GetEnvironmentVariable("RESTARTSIM_TEST_POSTGRES");
        string? script = Environment.GetEnvironmentVariable("RESTARTSIM_TEST_POSTGRES_SCRIPT");
        Assert.SkipWhen(server is null || script is null, "Needs PostgreSQL: eval \"$(.ci/steps/postgres up)\"");
        var connection = new NpgsqlConnectionStringBuilder(server) { Database = $"test_{Names.Random()}" };
        await Database.Parse($"{server};Pooling=false").RunAsync($"create database {connection.Database}");
        var node = Start("--database", connection.ConnectionString, "--log-level", "debug");
        await node.ReadyAsync();

        await UnderWayAsync(node.Control, "job");
        await Child.OutputAsync(script, "stop");
        try
        {
            await Eventually.Get(node.IsReadyAsync, ready => !ready);
            Assert.Contains("jobs stand still", node.Log);
        }
        finally
        {
            await Child.OutputAsync(script, "start");
        }

        await AssertSameDigitsAsync(node, "job");
        Assert.DoesNotContain(connection.Password!, node.Log);
    }
}
