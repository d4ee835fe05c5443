using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Storage;
using static Microsoft.Extensions.Logging.LogLevel;

namespace RestartCluster.Node.Hosting;

/// <summary>All that a node says. In JSON logs each name in braces is a field.</summary>
internal static partial class NodeLog
{
    public const string Category = "restartsim";

    private const string Time = "yyyy-MM-ddTHH:mm:ss.fffZ";

    public static ILoggerFactory CreateFactory(NodeSettings settings) => LoggerFactory.Create(logging =>
    {
        bool debugs = settings.LogLevel == Debug;
        logging.SetMinimumLevel(debugs ? Information : Error).AddFilter(Category, settings.LogLevel);

        // A host that fails to start throws as well, and that is reported once, without a stack trace.
        // Akka's errors are logged in short by the cluster listener.
        foreach (string category in (string[])["Microsoft.Extensions.Hosting", "Akka"])
            logging.AddFilter(category, debugs ? Information : None);
        string format = settings.LogsJson ? ConsoleFormatterNames.Json : ConsoleFormatterNames.Simple;
        logging.AddJsonConsole(json => (json.TimestampFormat, json.UseUtcTimestamp) = (Time, true));
        logging.AddSimpleConsole(text =>
        {
            (text.TimestampFormat, text.UseUtcTimestamp) = (Time + " ", true);
            (text.SingleLine, text.ColorBehavior) = (true, LoggerColorBehavior.Disabled);
        });
        logging.AddConsole(console => (console.FormatterName, console.LogToStandardErrorThreshold) = (format, Trace));
    });

    [LoggerMessage(1, Information, "Version {Version} starts at {Address} with {Threads} threads; HTTP is at {Url}")]
    public static partial void Starting(this ILogger log, string version, HostPort address, int threads, string url);

    [LoggerMessage(2, Information, "{Address} is {Status}")]
    public static partial void MemberChanged(this ILogger log, string address, string status);

    [LoggerMessage(3, Warning, "Still waiting for {What}")]
    public static partial void Waiting(this ILogger log, string what);

    [LoggerMessage(4, Warning, "{Address} runs version {Theirs} and cannot join this cluster of version {Ours}")]
    public static partial void OtherVersion(this ILogger log, string address, string theirs, string ours);

    [LoggerMessage(5, Warning, "This node will only work and never coordinate, because {Cause}")]
    public static partial void OnlyWorks(this ILogger log, string cause);

    [LoggerMessage(6, Warning, "This node was removed from the cluster, and joins anew")]
    public static partial void Rejoining(this ILogger log);

    [LoggerMessage(7, Information, "This node has left the cluster")]
    public static partial void Left(this ILogger log);

    [LoggerMessage(8, Error, "{Problem} ({Cause})")]
    public static partial void AkkaError(this ILogger log, string problem, string? cause);

    [LoggerMessage(9, Warning, "This node gives up its membership, because {Cause}")]
    public static partial void GivesUp(this ILogger log, string cause);

    [LoggerMessage(10, Information, "This node now coordinates the cluster")]
    public static partial void Coordinating(this ILogger log);

    [LoggerMessage(11, Information, "The jobs have been read from {Database}")]
    public static partial void JournalOpen(this ILogger log, Database database);

    [LoggerMessage(12, Warning, "{Database} cannot be written; jobs stand still until it can")]
    public static partial void JournalLost(this ILogger log, Database database);

    [LoggerMessage(13, Warning, "{Address} has fallen silent; its work goes to others")]
    public static partial void WorkerSilent(this ILogger log, string address);

    [LoggerMessage(14, Warning, "{Address} is downed, because {Cause}")]
    public static partial void Downed(this ILogger log, string address, string cause);

    [LoggerMessage(15, Warning, "This node reaches only the smaller part of the cluster, and offers the lease to the rest")]
    public static partial void OffersLease(this ILogger log);

    [LoggerMessage(16, Warning,
        "{Address} gets no work of job {Job}, because it has another build of the model: the job needs {Model}, it has {Theirs}")]
    public static partial void OtherModel(this ILogger log, string address, string job, string model, string theirs);

    [LoggerMessage(20, Information, "Job {Job} runs from replication {Replication}")]
    public static partial void JobStarted(this ILogger log, string job, long replication);

    [LoggerMessage(21, Information, "Job {Job} has finished after {Events} events; converged: {Converged}")]
    public static partial void JobFinished(this ILogger log, string job, bool converged, long events);

    [LoggerMessage(22, Warning, "Job {Job} has failed: {Cause}")]
    public static partial void JobFailed(this ILogger log, string job, string cause);

    [LoggerMessage(23, Warning, "Job {Job} starts again, because its work so far is of version {Theirs} and this is {Ours}")]
    public static partial void JobRestarted(this ILogger log, string job, string theirs, Build ours);
}
