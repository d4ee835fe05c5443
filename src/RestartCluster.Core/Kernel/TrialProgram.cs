using RestartCluster.Core.Expressions;
using RestartCluster.Core.Lanes;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Kernel;

/// <summary>
/// One turn of a trial: the model's step, the measure's rules and the method's branching, joined into one vector program.
/// The numbers that it exposes are columns of a block, and -1 where there is no such column.
/// </summary>
internal sealed class TrialProgram
{
    private readonly List<string> inputs;

    /// <param name="rulesGiven">The measure's rules, given whether the step ends where no retrial lives.</param>
    /// <param name="logValue">ln V, if the dynamics are tilted by it.</param>
    public TrialProgram(
        Dynamics dynamics, Func<Expr, PathRules> rulesGiven, Branching branching, Expr importance, Expr? logValue = null)
    {
        (Dynamics, Branching) = (dynamics, branching);
        var rules = rulesGiven(Branching.IsLow(Dynamics.Guide(importance).Substitute(Dynamics.Updates)));

        var isPaused = Dynamics.Pause.Value > 0;
        var next = new Dictionary<string, Expr>(Dynamics.Updates);
        foreach (var (column, value) in rules.Memory)
            next[column.Name] = Expr.If(isPaused, column.Value, value);

        var guide = logValue is null ? null : Dynamics.AtStart(logValue) - Dynamics.Guide(logValue).Substitute(next);
        var weight = new TrialWeight(Dynamics, guide);
        var nextImportance =
            Expr.If(isPaused | rules.MaySplit, Dynamics.Guide(importance).Substitute(next), double.NegativeInfinity);
        var decision = Branching.Decide(nextImportance, weight.NextFactor);
        foreach (var (column, value) in weight.Updates(decision.Factor))
            next[column.Name] = Expr.If(isPaused, column.Value, value);
        foreach (var (column, value) in Branching.Columns.Zip(decision.Next))
            next[column.Name] = value;

        Columns = [.. Dynamics.Columns, .. rules.Memory.Select(memory => memory.Column), .. weight.Columns, .. Branching.Columns];
        Start = [.. Columns.Select(column => (float)column.Initial)];
        InCopies = [.. Columns.Index().Where(c => c.Item.InCopies is not null).Select(c => (c.Index, c.Item.InCopies!.Value))];
        var faults = Dynamics.ErrorStates.Where(fault => !(fault.SparesPilots && branching is StageBranching));
        (ErrorStates, OthersAreShares) = ([.. faults, .. rules.ErrorStates], rules.OthersAreShares);
        (Pauses, CountsPaths) = (Columns.Any(column => column.Name == Dynamics.Pause.Name), rules.Base is null);

        var goesOn = isPaused | (!rules.Ends & (weight.NextFactor > 0));
        var before = weight.Factor * Branching.Weight;
        var factor = rules.RewardsFollowStep ? before * Dynamics.Likelihood : before;
        foreach (var column in Dynamics.Commits ? Dynamics.Columns : [])
            next.Remove(column.Name);
        Expr[] updates = Simplify(Columns.Select(column => next.GetValueOrDefault(column.Name, column.Value)));
        Expr[] always = Simplify([!(goesOn & decision.Lives), .. rules.Rewards.Select(r => Expr.If(isPaused, 0, r * factor))]);
        Expr[] optional = Simplify(
            goesOn & decision.Forks,
            decision.Copies ?? 0,
            Expr.If(!isPaused & Branching.IsMain, (rules.Base ?? 0) * before * Expr.Exp(weight.Exponent), 0),
            ErrorStates.Index().Reverse()
                .Aggregate((Expr)0, (rest, f) => Expr.If(f.Item.When, f.Index + 1, rest)),
            weight.Exponent + (rules.RewardsFollowStep ? Dynamics.LogLikelihood : 0),
            Branching.Level?.Value ?? (Expr)0);

        // An output that is always zero needs no column.
        List<Expr> outputs = [.. always, .. optional.Where(output => output is not Constant { Value: 0 })];
        string[] draws = [.. Models.Draws.In([.. updates, .. outputs])];
        inputs = [.. Columns.Select(column => column.Name), .. Dynamics.Scratch, .. Branching.Settings, .. draws];
        if (!Pauses)
            inputs.Add(Dynamics.Pause.Name);
        Lanes = new LaneProgram(inputs, outputs, updates);

        int[] at = [.. optional.Select(e => e is Constant { Value: 0 } ? -1 : Lanes.OutputColumns[outputs.IndexOf(e)])];
        (Forks, Copies, Base, Error, Exponent, FormerLevel) = (at[0], Math.Max(0, at[1]), at[2], at[3], at[4], at[5]);
        (Dies, Rewards) = (Lanes.OutputColumns[0], [.. Lanes.OutputColumns[1..always.Length]]);
        Draws = [.. draws.Select(IndexOf)];
        (Pause, Level) = (IndexOf(Dynamics.Pause.Name), Branching.Level is { } level ? IndexOf(level.Name) : -1);
    }

    public Dynamics Dynamics { get; }

    public Branching Branching { get; }

    public LaneProgram Lanes { get; }

    /// <summary>What a trial carries from turn to turn. They are the first columns of a block, and of saved states.</summary>
    public ImmutableArray<Column> Columns { get; }

    /// <summary>Their values in a new main trial.</summary>
    public ImmutableArray<float> Start { get; }

    /// <summary>The columns that a copy does not inherit, with their values there.</summary>
    public (int Column, float Value)[] InCopies { get; }

    public ImmutableArray<ErrorState> ErrorStates { get; }

    /// <summary>About how many nanoseconds an event takes, by a count of operations.</summary>
    public double CostPerEvent => 0.3 + Lanes.Cost + (0.05 * Columns.Length) + Dynamics.AdvanceCost;

    /// <summary>Whether the base is the number of main trials.</summary>
    public bool CountsPaths { get; }

    /// <inheritdoc cref="PathRules.OthersAreShares"/>
    public bool OthersAreShares { get; }

    public bool Pauses { get; }

    public int Pause { get; }

    public int Level { get; }

    /// <summary>The weight level before the step, which is the one that its rewards take.</summary>
    public int FormerLevel { get; }

    public int[] Draws { get; }

    public int Dies { get; }

    public int Forks { get; }

    public int Copies { get; }

    public int Base { get; }

    /// <summary>Holds one more than the place in <see cref="ErrorStates"/>, or zero.</summary>
    public int Error { get; }

    /// <summary>The exponent of the weight that the rewards take.</summary>
    public int Exponent { get; }

    public int[] Rewards { get; }

    public int IndexOf(string input) => inputs.IndexOf(input);

    // Where no trial ever pauses, the formulas need not ask.
    private Expr[] Simplify(params IEnumerable<Expr> formulas) => Pauses
        ? [.. formulas]
        : ExprWalk.Rewrite([.. formulas], node => node is Variable { Name: var name } && name == Dynamics.Pause.Name ? 0 : node);
}
