using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Results;
using RestartCluster.Node.Jobs;

namespace RestartCluster.Node.Control;

/// <summary>What a job command needs to be told.</summary>
internal enum JobArguments
{
    None,
    Experiment,
    Id,

    /// <summary>An id, and how to show a result.</summary>
    IdAndOutput,
}

internal sealed record JobCommand(string Name, JobArguments Takes, string Description, Func<JobCall, Task> RunAsync);

/// <summary>One use of a job command.</summary>
/// <param name="Write">Takes the reply, some whole lines at a time.</param>
internal sealed record JobCall(IControl Control, Action<string> Write, CancellationToken Token)
{
    public string? Id { get; init; }

    public bool Json { get; init; }

    public ExperimentSource? Source { get; init; }

    /// <summary>Null to write a result as text or JSON.</summary>
    public Action<NamedResult, ExperimentSource>? Show { get; init; }

    /// <summary>Takes remarks that are no part of the reply.</summary>
    public Action<string>? Remark { get; init; }
}

/// <summary>The commands of both <c>restartsim job</c> and <c>pbm restart</c>.</summary>
internal static class JobCommands
{
    public static readonly ImmutableArray<JobCommand> All =
    [
        new("submit", JobArguments.Experiment, "Submit an experiment and print the job's id.", SubmitAsync),
        new("list", JobArguments.None, "List the jobs.", ListAsync),
        new("status", JobArguments.Id, "Show a job's state and its estimate so far.", StatusAsync),
        new("watch", JobArguments.Id, "Print a job's progress until it is over.", WatchAsync),
        new("wait", JobArguments.IdAndOutput, "Wait until a job is over, and print its result.", WaitAsync),
        new("pause", JobArguments.Id, "Stop work on a job and keep its progress.", call => ChangeAsync(call, JobChange.Pause)),
        new("resume", JobArguments.Id, "Go on with a paused job.", call => ChangeAsync(call, JobChange.Resume)),
        new("cancel", JobArguments.Id, "End a job, and keep its result so far.", call => ChangeAsync(call, JobChange.Cancel)),
        new("result", JobArguments.IdAndOutput, "Print a job's result, or its result so far.", ResultAsync),
    ];

    private static async Task SubmitAsync(JobCall call)
    {
        // The node checks each part. Several are checked here first, so that a faulty property does not stop the others.
        var parts = call.Source!.Split();
        var (valid, errors) = parts.Count > 1 ? call.Source.OpenAll() : (null, []);
        string stem = call.Id ?? Names.Random();
        foreach (var (index, part) in valid?.Select(part => (part.Place, part.Source)) ?? parts.Index())
        {
            string id = parts.Count == 1 ? stem : $"{stem}-{index + 1}";
            try
            {
                call.Write((await call.Control.SubmitAsync(id, part, call.Token)).Id);
            }
            catch (ControlException refusal) when (refusal.Kind == RefusalKind.Unavailable)
            {
                throw new ControlException(
                    refusal.Kind, $"{refusal.Message}. To try again without making a second job, use the id {stem}");
            }
        }

        errors.SkipLast(1).ToList().ForEach(error => call.Remark?.Invoke($"error: {TerminalText.Line(error.Message)}"));
        if (errors is [.., var last])
            throw last;
    }

    private static async Task ListAsync(JobCall call)
    {
        var jobs = await call.Control.ListAsync(call.Token);
        call.Write(call.Json ? ControlJson.Write(jobs) : StatusText.List(jobs));
    }

    private static async Task StatusAsync(JobCall call) => Write(call, await call.Control.StatusAsync(call.Id!, call.Token));

    private static async Task ChangeAsync(JobCall call, JobChange change) =>
        Write(call, await call.Control.ChangeAsync(call.Id!, change, call.Token));

    private static async Task WatchAsync(JobCall call)
    {
        var last = await FollowAsync(call, TimeSpan.FromSeconds(1), status => Write(call, status));
        if (last.Failure is not null)
            await ResultAsync(call);
    }

    private static async Task WaitAsync(JobCall call)
    {
        await FollowAsync(call, TimeSpan.FromMilliseconds(250), _ => { });
        await ResultAsync(call);
    }

    private static async Task ResultAsync(JobCall call)
    {
        string json = await call.Control.ResultAsync(call.Id!, call.Token);
        if (call.Show is not null)
            call.Show(ResultJson.Read(json), await call.Control.SourceAsync(call.Id!, call.Token));
        else
            call.Write(call.Json ? json : ResultText.Write(ResultJson.Read(json)).TrimEnd());
    }

    // Once the job has been found, no outage ends the wait: the job outlives it.
    private static async Task<JobStatus> FollowAsync(JobCall call, TimeSpan every, Action<JobStatus> changed)
    {
        var status = await call.Control.StatusAsync(call.Id!, call.Token);
        changed(status);
        for (string? outage = null; !status.State.IsOver();)
        {
            await Task.Delay(every, call.Token);
            try
            {
                var before = status;
                (status, outage) = (await call.Control.StatusAsync(call.Id!, call.Token), null);
                if (status != before)
                    changed(status);
            }
            catch (ControlException refusal) when (refusal.Kind == RefusalKind.Unavailable)
            {
                if (outage != refusal.Message)
                    call.Remark?.Invoke($"still waiting: {refusal.Message}");
                outage = refusal.Message;
            }
        }

        return status;
    }

    private static void Write(JobCall call, JobStatus status) =>
        call.Write(call.Json ? ControlJson.Write(status) : StatusText.Line(status));
}
