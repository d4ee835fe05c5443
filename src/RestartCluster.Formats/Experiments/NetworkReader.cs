using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Models.Services;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Expressions;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>Reads a model of the type <c>network</c>.</summary>
internal static class NetworkReader
{
    private static readonly string[] ClassKeys = ["service", "arrivals", "patience", "route"];
    private static readonly string[] NodeKeys =
        ["servers", "capacity", "initial", "discipline", "by-class", "when-full", "breakdowns", "dispatch", "fork"];
    private static readonly string[] Disciplines = ["first-come", "priority", "preemptive", "processor-sharing"];
    private static readonly string[] Unlimited = ["unlimited", ".inf", "+.inf", "inf", "infinite", "infinity"];

    public static Model Read(Entry model)
    {
        var keys = model.Section("type", "nodes", "classes");
        ImmutableArray<string> classes = [.. keys["classes"]?.Items().Select(ReadClass) ?? []];
        return new ServiceNetwork(classes, [.. keys.Required("nodes").Declarations().Select(node => ReadNode(node, classes))])
            .Simplest();
    }

    private static string ReadClass(Entry name) => ExpressionParser.IsName(name.Text())
        ? name.Text()
        : throw name.Error($"{InputException.Quote(name.Text())} cannot be a name in expressions: use letters, digits, '_', '-'");

    private static ServiceNode ReadNode(Entry node, ImmutableArray<string> classes)
    {
        var keys = node.Section([.. ClassKeys, .. NodeKeys]);
        var discipline = keys["discipline"] is { } named
            ? (Discipline)Disciplines.IndexOf(named.Choice("discipline", Disciplines))
            : default;
        if (classes.IsEmpty && discipline is Discipline.Priority or Discipline.Preemptive)
            throw keys["discipline"]!.Error("priorities are those of classes, but the model has no 'classes'");
        return new(node.Name, ReadOutlet(keys), ReadTreatments(keys, classes))
        {
            Servers = keys["servers"] is not { } servers ? 1
                : Unlimited.Contains(servers.Text().ToLowerInvariant())
                    && servers.Scope.Parameters.All(parameter => parameter.Name != servers.Text()) ? ServiceNode.Unlimited
                : servers.Integer(),
            Capacity = keys["capacity"]?.Integer(),
            Initial = keys["initial"]?.Integer() ?? 0,
            Discipline = discipline,
            Blocks = keys["when-full"]?.Choice("rule for a full node", "lose", "block") == "block",
            Breakdowns = keys["breakdowns"]?.Section("failure", "repair") is { } laws
                ? new(LawReader.Read(laws.Required("failure")), LawReader.Read(laws.Required("repair")))
                : null,
        };
    }

    // The node's own service and patience serve every class that has none.
    private static ImmutableArray<Treatment> ReadTreatments(Section node, ImmutableArray<string> classes)
    {
        var common = new Treatment(ReadLaw(node["service"]), ReadSource(node["arrivals"]), ReadLaw(node["patience"]));
        if (classes.IsEmpty)
        {
            return node["by-class"] is { } stray
                ? throw stray.Error("'by-class' needs a list of 'classes' in the model")
                : [common];
        }

        if (node["arrivals"] is { } arrivals && classes.Length > 1)
            throw arrivals.Error("each arrival has a class, so give 'arrivals' under 'by-class'");
        var byClass = classes.Select(_ => common).ToArray();
        foreach (var entry in node["by-class"]?.Entries() ?? [])
        {
            int c = classes.IndexOf(entry.Name);
            var keys = c >= 0 ? entry.Section(ClassKeys) : throw entry.Error(NearName.Unknown("class", entry.Name, classes));
            byClass[c] = new(
                ReadLaw(keys["service"]) ?? common.Service,
                ReadSource(keys["arrivals"]) ?? common.Arrivals,
                ReadLaw(keys["patience"]) ?? common.Patience,
                keys["route"] is { } route ? ReadRouting(route) : null);
        }

        return [.. byClass];
    }

    private static Law? ReadLaw(Entry? law) => law is null ? null
        : law.Value is Mapping && IsModulated(law) ? throw law.Error("only 'arrivals' can be modulated")
        : LawReader.Read(law);

    private static bool IsModulated(Entry law) =>
        law.Peek("law") is { Value: Scalar } name && Keywords.Match(name.Text(), ["modulated"]) is not null;

    private static Source? ReadSource(Entry? arrivals)
    {
        if (arrivals?.Value is not Mapping mapping)
            return arrivals is null ? null : new Renewal(LawReader.Read(arrivals));
        var batch = arrivals.Peek("batch");
        var law =
            arrivals with { Value = new Mapping(mapping.At, [.. mapping.Pairs.Where(pair => pair.Key.Text != batch?.Name)]) };
        int size = batch?.Integer() ?? 1;
        if (!IsModulated(law))
            return new Renewal(LawReader.Read(law)) { Batch = size };
        var keys = law.Section("law", "rates", "switching");
        var switching = keys.Required("switching").Items().Select(row => row.Rates());
        return new Modulated(keys.Required("rates").Rates(), [.. switching]) { Batch = size };
    }

    private static Outlet ReadOutlet(Section node) => (node["route"], node["dispatch"], node["fork"]) switch
    {
        (var route, null, null) => route is null ? Routing.None : ReadRouting(route),
        (null, { } dispatch, null) => ReadDispatch(dispatch.Section("policy", "to", "choices")),
        (null, null, { } fork) => ReadFork(fork.Section("to", "needs", "then")),
        var (_, dispatch, fork) => throw (fork ?? dispatch)!.Error("give only one of 'route', 'dispatch' and 'fork'"),
    };

    private static Routing ReadRouting(Entry route)
    {
        var shares = Probabilities.AddingUpToAtMostOne(route, [.. route.Entries().Select(to => to.Number())]);
        return new([.. route.Entries().Zip(shares, (to, share) => new Route(to.Name, share))]);
    }

    private static Outlet ReadDispatch(Section keys)
    {
        var to = ReadNames(keys.Required("to"));
        return keys.Required("policy").Choice("policy", "shortest-queue", "round-robin") == "shortest-queue"
            ? new ShortestQueue(to, keys["choices"]?.Integer() ?? to.Length)
            : keys["choices"] is { } choices ? throw choices.Error("a round-robin looks at no queue, so it has no 'choices'")
            : new RoundRobin(to);
    }

    private static Fork ReadFork(Section keys)
    {
        var to = ReadNames(keys.Required("to"));
        return new(to, keys["needs"]?.Integer() ?? to.Length, keys["then"]?.Text());
    }

    private static ImmutableArray<string> ReadNames(Entry names) =>
        names.Value is Scalar ? [names.Text()] : [.. names.Items().Select(name => name.Text())];
}
