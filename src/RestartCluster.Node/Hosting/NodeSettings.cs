using System.Net;
using Akka.Configuration;
using Microsoft.Extensions.Logging;
using RestartCluster.Actors;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Storage;

namespace RestartCluster.Node.Hosting;

/// <summary>A node's settings, checked. It is no record, so that no text of it can show the token.</summary>
internal sealed class NodeSettings
{
    public const string Coordinator = "coordinator";
    public const string Worker = "worker";

    private const int ShortestToken = 16;

    /// <exception cref="SettingException">The first error found.</exception>
    public NodeSettings(SettingSources from)
    {
        Hocon = from.Hocon;
        Self = HostPort.Parse("host", $"{from.Text("host")}:{from.Integer("port", 0, ushort.MaxValue)}");
        Bind = HostPort.Normal(from.Text("bind") ?? Self.Host);
        Http = HostPort.Parse("http", from.Text("http") ?? "");
        Https = from.Text("https") is { } served ? TlsIdentity.ForServer("https", served) : null;
        SeedNodes = [.. from.List("seed-nodes").Select(seed => HostPort.Parse("seed-nodes", seed.Split('@')[^1]).ToString())];
        string[] roles = [.. from.List("roles").Select(role => SettingSources.Choose("roles", role, Coordinator, Worker))];
        (RolesAreChosen, DatabaseIsChosen) = (roles.Length > 0, from.Text("database") is not null);
        Database = !RolesAreChosen || roles.Contains(Coordinator)
            ? Database.Parse(from.Text("database") ?? "restartsim.db")
            : null;
        Threads = RolesAreChosen && !roles.Contains(Worker) ? 0
            : from.Text("threads") is null ? Environment.ProcessorCount
            : from.Integer("threads", 0, 4096);
        Models = [.. from.List("models").SelectMany(paths => paths.Split(Path.PathSeparator))];
        Token = from.Text("token-file") is { } file ? SettingSources.ReadFile("token-file", file).Trim() : from.Text("token");
        Tls = from.Text("tls") is { } folder ? new MutualTls(folder) : null;
        var limits = new JobLimits(Count("most-running-jobs", 1000), Count("most-open-jobs"), Count("most-kept-jobs"));
        Registry = new RegistrySettings("jobs", limits, TimeSpan.FromSeconds(2), Count("snapshot-every"));
        MostRequestBytes = (long)Count("most-request-megabytes", 100) << 20;
        PbmPort = from.Integer("pbm-port", 0, ushort.MaxValue);
        LogsJson = from.Choice("log-format", "text", "json") == "json";
        LogLevel = from.Choice("log-level", "debug", "info", "warning") switch
        {
            "debug" => LogLevel.Debug,
            "info" => LogLevel.Information,
            _ => LogLevel.Warning,
        };
        Check(isInsecure: from.Choice("insecure-remoting", "true", "false", "on", "off") is "true" or "on");

        int Count(string name, int most = 100_000) => from.Integer(name, 1, most);
    }

    /// <summary>For Akka: the user's file over the defaults.</summary>
    public Config Hocon { get; }

    public HostPort Self { get; }

    public string Bind { get; }

    public HostPort Http { get; }

    /// <summary>Null for plain HTTP.</summary>
    public TlsIdentity? Https { get; }

    public ImmutableArray<string> SeedNodes { get; }

    public bool RolesAreChosen { get; }

    /// <summary>Null on a node that only works.</summary>
    public Database? Database { get; }

    public bool DatabaseIsChosen { get; }

    public int Threads { get; }

    public ImmutableArray<string> Models { get; }

    public string? Token { get; }

    public MutualTls? Tls { get; }

    public RegistrySettings Registry { get; }

    public long MostRequestBytes { get; }

    public int PbmPort { get; }

    public bool LogsJson { get; }

    public LogLevel LogLevel { get; }

    public static WorkTiming Timing { get; } = new() { LeastQueuedWork = TimeSpan.FromMilliseconds(300) };

    private static void Require(bool holds, string name, string cause)
    {
        if (!holds)
            throw new SettingException(name, cause);
    }

    private void Check(bool isInsecure)
    {
        Require(IPAddress.TryParse(Http.Host, out _), "http", $"expected an IP address to listen on, not '{Http.Host}'");
        Require(
            HostPort.IsLoopback(Http.Host) || Token is not null, "http",
            $"{Http} can be reached from other machines, so it needs a token: set RESTARTSIM_TOKEN or use --token-file");
        Require(
            Token is null || (Token.Length >= ShortestToken && Token.All(letter => letter is > ' ' and <= '~')), "token",
            $"it must be at least {ShortestToken} ASCII characters without spaces; `openssl rand -hex 32` makes one");
        Require(
            Self.Host is not ("0.0.0.0" or "[::]"), "host",
            "it must be an address that other nodes can call; --bind listens on all");
        Require(
            HostPort.IsLoopback(Bind) || Tls is not null || isInsecure, "host",
            $"whoever reaches {Bind} could join the cluster, so it needs mutual TLS: use --tls FOLDER " +
            "(cluster-config/make-certificates fills one), or --insecure-remoting on a network that you trust");
        Require(Database is not null || !SeedNodes.IsEmpty, "seed-nodes", "a node that only works needs a cluster to join");
    }
}
