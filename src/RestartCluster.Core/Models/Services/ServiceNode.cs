using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.Models.Services;

/// <summary>A node of a <see cref="ServiceNetwork"/>. One that serves no class passes its customers on at once.</summary>
/// <param name="Outlet">Where served customers go, unless their class has a route of its own.</param>
/// <param name="ByClass">One for each class of the network, or one alone if it has none.</param>
internal sealed record ServiceNode(string Name, Outlet Outlet, ImmutableArray<Treatment> ByClass)
{
    public const int Unlimited = int.MaxValue;

    public int Servers { get; init; } = 1;

    /// <summary>The most customers that it holds, those in service and those blocked included.</summary>
    public int? Capacity { get; init; }

    /// <summary>Whether a customer from another node who finds it full stays there. Otherwise it is lost.</summary>
    public bool Blocks { get; init; }

    public Discipline Discipline { get; init; }

    public Breakdowns? Breakdowns { get; init; }

    /// <summary>The customers at the start, all of the first class that it serves.</summary>
    public int Initial { get; init; }

    public bool Serves => ByClass.Any(treatment => treatment.Service is not null);

    public IEnumerable<int> ServedClasses => Enumerable.Range(0, ByClass.Length).Where(c => ByClass[c].Service is not null);

    /// <summary>Whether a customer may have to wait before its service begins.</summary>
    public bool HasQueue => Serves && Discipline != Discipline.ProcessorSharing && Servers != Unlimited;

    /// <summary>The law of all its services, if only one is under way at a time.</summary>
    public Law? LoneService => HasQueue && Servers == 1
        && ByClass.Select(treatment => treatment.Service).OfType<Law>().Distinct().ToArray() is [var law] ? law : null;

    public bool HasPatience => HasQueue && ByClass.Any(treatment => treatment.Patience is not null);

    public bool MayLose => Capacity is not null || HasPatience;

    public string Place => $"model/nodes/{Name}";

    public Variable Customers => new(Name);

    public Variable Down => new($"{Name}.down");

    /// <summary>Its customers who have been served and wait for room at another node.</summary>
    public Variable Blocked => new($"{Name}.blocked");

    /// <summary>Which of a round-robin's nodes comes next, from 0.</summary>
    public Variable Turn => new($"{Name}.turn");

    /// <summary>How long its oldest service has lasted, if services have memory.</summary>
    public Variable Age => new($"{Name}.age");

    public Outlet OutletOf(int @class) => ByClass[@class].Route ?? Outlet;
}

/// <summary>What a node does with one class.</summary>
/// <param name="Patience">A customer who has waited so long without service leaves, and is lost.</param>
internal sealed record Treatment(Law? Service, Source? Arrivals = null, Law? Patience = null, Routing? Route = null);

/// <summary>The laws of each server's time up, busy or idle, and of its repair.</summary>
internal sealed record Breakdowns(Law Failure, Law Repair)
{
    public double Availability => Failure.Mean / (Failure.Mean + Repair.Mean);
}

internal enum Discipline
{
    FirstCome,

    /// <summary>A free server takes the earliest class.</summary>
    Priority,

    /// <summary>An earlier class also interrupts a later one, whose service resumes.</summary>
    Preemptive,

    /// <summary>All are served at once, none faster than by one server.</summary>
    ProcessorSharing,
}
