using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.Models.FaultTrees;

/// <summary>A named part of a fault tree.</summary>
internal abstract record TreeElement(string Name)
{
    /// <summary>The key of an experiment file under which elements of this kind stand.</summary>
    protected abstract string Section { get; }

    /// <summary>The name under which it was written, if it is one of several copies.</summary>
    public string? DeclaredAs { get; init; }

    public string Place => $"model/{Section}/{DeclaredAs ?? Name}";
}

/// <summary>A component, or another cause that the tree does not break down.</summary>
/// <param name="Life">Null if it does not fail with time.</param>
/// <param name="Repair">Null if only an inspection can renew it.</param>
internal sealed record BasicEvent(string Name, Law? Life = null, Law? Repair = null) : TreeElement(Name)
{
    /// <summary>That it is failed from the start.</summary>
    public double Probability { get; init; }

    /// <summary>How fast it ages as an unclaimed spare, beside its speed in use. Null leaves that to its spare gates.</summary>
    public double? Dormancy { get; init; }

    /// <summary>An inspection finds it once it has passed so many phases of its life. Null if none ever does.</summary>
    public int? DetectedAfter { get; init; }

    /// <summary>Only an Erlang life has more than one.</summary>
    public int PhaseCount => (Life as Erlang)?.PhaseCount ?? 1;

    protected override string Section => "events";
}

internal enum GateKind
{
    And,
    Or,
    Vote,
    PriorityAnd,
    PriorityOr,
    Spare,
    ColdSpare,
    HotSpare,
    Sequence,
    Mutex,
}

internal sealed record Gate(string Name, GateKind Kind, ImmutableArray<string> Inputs) : TreeElement(Name)
{
    /// <summary>For a vote, the inputs that must have failed.</summary>
    public int AtLeast { get; init; }

    /// <summary>The inputs that must be failed, or for a spare gate out of reach, before it is.</summary>
    public int Needs => Kind switch { GateKind.Or or GateKind.PriorityOr => 1, GateKind.Vote => AtLeast, _ => Inputs.Length };

    public bool IsSpare => Kind is GateKind.Spare or GateKind.ColdSpare or GateKind.HotSpare;

    public bool IsPriority => Kind is GateKind.PriorityAnd or GateKind.PriorityOr;

    /// <summary>Whether it forbids the failures that would break it.</summary>
    public bool Restricts => Kind is GateKind.Sequence or GateKind.Mutex;

    protected override string Section => "gates";
}

/// <summary>
/// When the trigger fails, then with this probability all the dependents do, and they stay failed for as long as it does.
/// </summary>
internal sealed record Dependency(string Name, string Trigger, ImmutableArray<string> Dependents, double Probability = 1)
    : TreeElement(Name)
{
    protected override string Section => "dependencies";
}

/// <summary>After each period, if it finds one of the events under its inputs, all of those are renewed.</summary>
internal sealed record Inspection(string Name, Law Period, ImmutableArray<string> Inputs) : TreeElement(Name)
{
    protected override string Section => "inspections";
}

/// <summary>The β-factor model: this share of the failures of some alike events strikes all of them at once.</summary>
internal sealed record CommonCause(string Name, ImmutableArray<string> Members, double Beta) : TreeElement(Name)
{
    protected override string Section => "common-causes";
}
