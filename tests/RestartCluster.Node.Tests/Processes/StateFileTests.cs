using RestartCluster.Core.Estimation;
using RestartCluster.Formats.Results;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Processes;

public sealed class StateFileTests : ClusterTest
{
    [Fact]
    public async Task A_run_is_refined_killed_and_resumed_to_the_digits_of_a_plain_one()
    {
        string[] run = ["run", Scratch.Write("job.yaml", TandemText), "--state", Scratch["state.db"], "--json", "--threads", "1"];
        var rough = ResultJson.Read(await Child.OutputAsync(Child.Tool, [.. run, "--precision", "2%"])).Result;
        long stored = await StoredAsync();

        using var killed = new Child(Child.Tool, [.. run, "--precision", "1e-7"]);
        await Eventually.Get(StoredAsync, events => events >= stored + 2);
        await AssertRefusedAsync(run, "another run is using it");
        killed.Kill();

        // It would take days to get to this precision, so whatever is printed after a moment came from the file.
        using var glimpse = new Child(Child.Tool, [.. run, "--precision", "1e-7", "--time-limit", "0.001s"]);
        Assert.Equal(3, await glimpse.ExitAsync());
        var kept = ResultJson.Read(glimpse.Output).Result;
        Assert.True(kept.Replications > rough.Replications);

        string[] tighter = ["--precision", $"{kept.Estimate.Precision * 0.8}"];
        var refined = ResultJson.Read(await Child.OutputAsync(Child.Tool, [.. run, .. tighter])).Result;

        // The pilots plan for the precision that was asked first.
        var planned = Tandem(tighter[1]).Read() with { Request = rough.Plan! };
        var plain = DirectDriver.Run(planned, threads: 2, token: Token);
        Assert.Equal(
            (plain.Estimate, plain.Events - plain.PilotEvents), (refined.Estimate, refined.Events - refined.PilotEvents));
        await AssertRefusedAsync([.. run, "--seed", "2"], "another experiment");
    }

    [Fact]
    public async Task A_file_that_is_no_state_file_is_left_alone()
    {
        string file = Scratch.Write("job.yaml", TandemText);

        await AssertRefusedAsync(["run", file, "--state", file], "not a database");

        Assert.Equal(TandemText, await File.ReadAllTextAsync(file, Token));
    }

    private static async Task AssertRefusedAsync(string[] arguments, string cause)
    {
        using var refused = new Child(Child.Tool, arguments);
        Assert.Equal(2, await refused.ExitAsync());
        Assert.Contains(cause, refused.Errors);
    }

    private async Task<long> StoredAsync() =>
        (long)(await Database.File(Scratch["state.db"]).RunAsync("select max(sequence_number) from journal"))![0];
}
