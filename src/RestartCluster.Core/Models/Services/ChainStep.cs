using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Services;

/// <summary>A transition while it is put together, one change after another.</summary>
internal sealed record ChainStep(string Name, Expr Rate)
{
    public Expr Guard { get; private init; } = Expr.True;

    /// <summary>In terms of the state before the transition.</summary>
    public ImmutableDictionary<string, Expr> Updates { get; private init; } = [];

    /// <summary>Whether the customer that it moves is the tagged one.</summary>
    public bool MovesTag { get; init; }

    /// <inheritdoc cref="Markov.Transition.IsBookkeeping"/>
    public bool IsBookkeeping { get; init; }

    public bool IsForked { get; init; }

    /// <summary>Whether that customer has had to stay where it was.</summary>
    public bool IsBlocked { get; init; }

    public Expr GuardedRate => Expr.If(Guard, Rate, 0);

    /// <summary>A variable after the changes so far.</summary>
    public Expr this[Variable variable] => Updates.GetValueOrDefault(variable.Name, variable);

    /// <summary>
    /// The branches of a step under conditions of which exactly one holds. If none has branched again they become one transition,
    /// since the kernel pays for each.
    /// </summary>
    public static IEnumerable<ChainStep> Merge(ChainStep step, (Expr When, List<ChainStep> Steps)[] branches)
    {
        if (!branches.All(branch => branch.Steps is [{ IsBlocked: false } only]
            && only.Rate == step.Rate && only.Guard == step.When(branch.When).Guard))
            return branches.SelectMany(branch => branch.Steps);
        var merged = step with { MovesTag = false };
        var changed = branches.SelectMany(branch => branch.Steps[0].Updates.Keys).Distinct();
        foreach (var variable in changed.Select(name => new Variable(name)))
        {
            merged = merged.Set(variable, branches.Where(branch => branch.Steps[0][variable] != step[variable])
                .Aggregate(step[variable], (rest, branch) => Expr.If(branch.When, branch.Steps[0][variable], rest)));
        }

        return [merged];
    }

    public ChainStep When(Expr condition) => this with { Guard = Guard & condition };

    public ChainStep Times(Expr factor) => this with { Rate = Rate * factor };

    public ChainStep Set(Variable variable, Expr value) => this with { Updates = Updates.SetItem(variable.Name, value) };

    public ChainStep Add(Variable variable, int change) =>
        ExprChange.Shift(variable.Name, this[variable]) is not { } shift ? Set(variable, this[variable] + change)
        : shift + change == 0 ? this with { Updates = Updates.Remove(variable.Name) }
        : Set(variable, shift + change > 0 ? variable + (shift + change) : variable - -(shift + change));
}
