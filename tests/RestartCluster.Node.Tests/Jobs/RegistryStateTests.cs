using RestartCluster.Formats.Experiments;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Tests.Support;

namespace RestartCluster.Node.Tests.Jobs;

public class RegistryStateTests
{
    private static readonly JobLimits Limits = new(Running: 1, Open: 2, Kept: 1);

    private RegistryState state = RegistryState.Empty;

    private string States =>
        string.Join(' ', ((JobList)state.Answer(new ListJobs(), Limits)).Jobs.Select(job => $"{job.Id}:{job.State.Name()}"));

    [Fact]
    public void A_submission_can_be_repeated_but_its_id_cannot_be_reused()
    {
        Assert.Null(Submit("a"));
        Assert.Null(Submit("a"));
        Assert.Equal(RefusalKind.Conflict, Submit("a", Samples.Tandem("1%")));
        Assert.Equal("a:running", States);
    }

    [Fact]
    public void Jobs_beyond_the_limits_wait_and_then_are_refused()
    {
        Submit("a");
        Submit("b");
        Assert.Equal(RefusalKind.Full, Submit("c"));
        Assert.Equal("a:running b:queued", States);

        Do(new MoveJob("a", JobState.Paused));
        Assert.Equal("a:paused b:running", States);
    }

    [Fact]
    public void A_job_that_is_over_stays_as_it_ended()
    {
        Submit("a");
        Do(new MoveJob("a", JobState.Cancelled));

        Assert.Null(Do(new MoveJob("a", JobState.Cancelled)));
        Assert.Equal(RefusalKind.Conflict, Do(new MoveJob("a", JobState.Running)));
        Assert.Equal(RefusalKind.Conflict, Do(new FinishJob(Progressed("a", 1))));
        Assert.Equal(RefusalKind.NotFound, Do(new MoveJob("b", JobState.Paused)));
    }

    [Fact]
    public void Only_jobs_that_are_over_are_forgotten_the_earliest_first()
    {
        Submit("open");
        foreach (string id in new[] { "a", "b", "c" })
        {
            Submit(id);
            Do(new FinishJob(Progressed(id, 1)));
        }

        Assert.Equal("open:running b:finished c:finished", States);
    }

    [Fact]
    public void The_trace_of_a_week_stays_short()
    {
        Submit("a");
        for (int seconds = 1; seconds < 7 * 86_400; seconds += 10)
            state = state.Apply(Progressed("a", seconds));

        Assert.InRange(state.Find("a")!.Trace.Length, 100, 300);
    }

    [Theory]
    [InlineData("stop: {precision: 2%} # tighter", null)]
    [InlineData("seed: 2", "Conflict")]
    public void A_state_file_is_reopened_only_for_the_same_experiment(string line, string? refusal)
    {
        Submit("a");

        var reopened = Job.Of("a", ExperimentSource.Of(Samples.TandemText + line, "elsewhere/renamed.yaml"));

        Assert.Equal(refusal, Do(new ReopenJob(reopened))?.ToString());
    }

    private static JobProgressed Progressed(string id, double seconds) => new(id, new(seconds, 1, 1, 0, 2, 1, false), "{}", null);

    private RefusalKind? Submit(string id, ExperimentSource? source = null) =>
        Do(new SubmitJob(Job.Of(id, source ?? Samples.Tandem())));

    private RefusalKind? Do(IJobCommand command)
    {
        var (events, refusal) = state.Decide(command, Limits);
        state = events.Aggregate(state, (before, happened) => before.Apply(happened));
        return refusal?.Kind;
    }
}
