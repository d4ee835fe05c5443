namespace RestartCluster.Node.Hosting;

/// <summary>One setting of a node. It is at once an option, an environment variable and a key of the HOCON file.</summary>
/// <param name="Value">What help shows for its value; null for a secret, which a command line would show to all users.</param>
internal sealed record NodeSetting(string Name, string? Value, string Description)
{
    public static readonly ImmutableArray<NodeSetting> All =
    [
        new("host", "NAME", "The name or address by which other nodes reach this one. [default: 127.0.0.1]"),
        new("port", "P", "The port for other nodes. [default: 4053]"),
        new("bind", "ADDRESS", "The address on which to listen for other nodes, if not that of --host."),
        new("http", "ADDRESS:PORT", "Where to serve jobs, health and metrics. [default: 127.0.0.1:8080]"),
        new("https", "FOLDER", "Holds tls.crt and tls.key, with which --http serves HTTPS only."),
        new("seed-nodes", "HOST:P,...", "Nodes through which to join a cluster. Without them the node starts one."),
        new("roles", "coordinator,worker", "What the node does. [default: both, if its database is the cluster's]"),
        new("database", "FILE|CONNECTION", "A SQLite file or a PostgreSQL URL or connection string. [default: restartsim.db]"),
        new("threads", "N", "The threads that simulate. [default: every core]"),
        new("models", "PATH,...", "Assemblies with C# models, or folders of them. Every node needs the same."),
        new("token", null, "The bearer token that HTTP clients must show."),
        new("token-file", "FILE", "A file with the token that HTTP clients must show. Needed off loopback."),
        new("tls", "FOLDER", "Holds ca.crt, tls.crt and tls.key for mutual TLS between nodes. Needed off loopback."),
        new("insecure-remoting", "true|false", "Talk to other nodes without TLS, though not on loopback."),
        new("most-running-jobs", "N", "Further jobs wait. [default: 16]"),
        new("most-open-jobs", "N", "Queued, running and paused jobs together; further ones are refused. [default: 1000]"),
        new("most-kept-jobs", "N", "Jobs that are over; the earliest are forgotten. [default: 1000]"),
        new("most-request-megabytes", "N", "The largest submission. [default: 20]"),
        new("snapshot-every", "N", "Journal events between two snapshots. [default: 200]"),
        new("pbm-port", "P", "The loopback port for pbm, in a build that has it. [default: 9110]"),
        new("log-format", "text|json", "How logs are written to standard error. [default: text]"),
        new("log-level", "debug|info|warning", "With debug, Akka's own messages show too. [default: info]"),
    ];

    public static string Variable(string name) => $"RESTARTSIM_{name.ToUpperInvariant().Replace('-', '_')}";
}
