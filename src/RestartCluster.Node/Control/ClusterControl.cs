using Akka.Actor;
using RestartCluster.Actors;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;
using RestartCluster.Node.Clustering;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Control;

/// <summary>The control service of a node.</summary>
/// <param name="membership">Gives null while the node is in no cluster.</param>
internal sealed class ClusterControl(Func<ClusterMembership?> membership) : IControl
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);

    private ClusterMembership Current => membership() ?? throw Unavailable("this node is joining the cluster");

    public async Task<JobStatus> SubmitAsync(string id, ExperimentSource source, CancellationToken token)
    {
        try
        {
            var job = await Task.Run(() => Job.Of(JobId.Check(id), source), token);
            return (await AskAsync<JobFound>(new SubmitJob(job), token)).Status;
        }
        catch (InputException error)
        {
            throw new ControlException(RefusalKind.BadInput, error.Message);
        }
    }

    public async Task<ImmutableArray<JobStatus>> ListAsync(CancellationToken token) =>
        (await AskAsync<JobList>(new ListJobs(), token)).Jobs;

    public async Task<JobStatus> StatusAsync(string id, CancellationToken token) =>
        (await GetAsync(id, JobPart.None, token)).Status;

    public async Task<string> ResultAsync(string id, CancellationToken token) => await GetAsync(id, JobPart.Result, token) switch
    {
        { Status.Failure: { } failure } => throw (failure.IsBadInput
            ? new ControlException(RefusalKind.BadInput, failure.Cause)
            : new ControlException(RefusalKind.Failed, $"job '{id}' failed: {failure.Cause}")),
        { Result: { } result } => result,
        var found =>
            throw new ControlException(RefusalKind.Conflict, $"job '{id}' is {found.Status.State.Name()} and has no result"),
    };

    public async Task<ImmutableArray<Progress>> TraceAsync(string id, CancellationToken token) =>
        (await GetAsync(id, JobPart.Trace, token)).Trace;

    public async Task<ExperimentSource> SourceAsync(string id, CancellationToken token) =>
        (await GetAsync(id, JobPart.Source, token)).Source!;

    public async Task<JobStatus> ChangeAsync(string id, JobChange change, CancellationToken token)
    {
        var state =
            change switch { JobChange.Pause => JobState.Paused, JobChange.Resume => JobState.Running, _ => JobState.Cancelled };
        return (await AskAsync<JobFound>(new MoveJob(JobId.Check(id), state), token)).Status;
    }

    public async Task<ClusterStatus> ClusterAsync(CancellationToken token)
    {
        var (cluster, heartbeats) = (Current.Cluster, await HeartbeatsAsync(token));
        var (self, state) = (cluster.SelfAddress, cluster.State);
        var coordinator = Current.Coordinator?.Path.Address;
        var nodes = state.Members.Select(member =>
        {
            var heartbeat = heartbeats.FirstOrDefault(heartbeat => heartbeat.Worker == WorkerName.Of(member.UniqueAddress));
            return new NodeStatus(
                member.Address.HostAndPort(), member.Status.ToString().ToLowerInvariant(), !state.Unreachable.Contains(member),
                [.. member.Roles.Order()], member.AppVersion.Version, heartbeat?.Threads, heartbeat?.EventsPerSecond);
        });
        return new(self.HostAndPort(), (coordinator is { HasLocalScope: true } ? self : coordinator)?.HostAndPort(), [.. nodes]);
    }

    public Task RemoveAsync(string address, Removal removal, CancellationToken token)
    {
        var cluster = Current.Cluster;
        var members = cluster.State.Members.Select(member => member.Address).ToList();
        var found = members.Find(member => member.HostAndPort() == HostPort.Normal(address)) ?? throw new ControlException(
            RefusalKind.NotFound,
            $"'{address}' is no member; the members are {string.Join(", ", members.Select(WorkerName.HostAndPort))}");
        if (removal == Removal.Leave)
            cluster.Leave(found);
        else
            cluster.Down(found);
        return Task.CompletedTask;
    }

    private static ControlException Unavailable(string cause) => new(RefusalKind.Unavailable, cause);

    // The membership is worth seeing most of all when the coordinator is missing.
    private async Task<ImmutableArray<Heartbeat>> HeartbeatsAsync(CancellationToken token)
    {
        try
        {
            return (await AskAsync<WorkerList>(new ListWorkers(), token)).Heartbeats;
        }
        catch (ControlException)
        {
            return [];
        }
    }

    private Task<JobFound> GetAsync(string id, JobPart part, CancellationToken token) =>
        AskAsync<JobFound>(new GetJob(JobId.Check(id), part), token);

    private async Task<T> AskAsync<T>(IWireMessage request, CancellationToken token)
    {
        var current = Current;
        var coordinator = current.Coordinator ?? throw Unavailable("the cluster has no coordinator at the moment");
        var answer = current.RequestSender.Ask<object>(new SendRequest(coordinator, request), LongestWait, token);
        while (await Task.WhenAny(answer, Task.Delay(WorkerActor.HeartbeatInterval, token)) != answer)
        {
            token.ThrowIfCancellationRequested();
            if (!coordinator.Equals(current.Coordinator))
                throw Unavailable("the coordinator is moving");
        }

        token.ThrowIfCancellationRequested();
        return answer.IsCompletedSuccessfully
            ? await answer is Refusal refusal ? throw new ControlException(refusal.Kind, refusal.Cause) : (T)await answer
            : throw Unavailable("the coordinator did not answer");
    }
}
