using RestartCluster.Core.Expressions;
using RestartCluster.Core.Solving;

namespace RestartCluster.Core.Importance.Learning;

/// <summary>Writes out the balance equation at single states, in terms of the features that a learned function reads.</summary>
internal sealed class BalanceRows
{
    private readonly Formula[] features;
    private readonly CompiledTerm[] terms;
    private readonly CancellationToken token;

    public BalanceRows(Balance balance, IReadOnlyList<Expr> features, CancellationToken token = default)
    {
        this.token = token;
        string[] names = [.. balance.Model.Variables.Select(variable => variable.Name)];
        var known = new Dictionary<Expr, Formula>();
        this.features = [.. features.Select(Compile)];
        terms = [.. balance.Terms.Select(term => new CompiledTerm(
            Compile(term.Transition.GuardedRate),
            Compile(term.Reward),
            Compile(term.Ends),
            [.. features.Index()
                .Select(feature => (feature.Index, Change: feature.Item.Change(term.Transition.Updates)))
                .Where(feature => feature.Change is not Constant { Value: 0 })
                .Select(feature => (feature.Index, Compile(feature.Change)))]))];

        Formula Compile(Expr e)
        {
            token.ThrowIfCancellationRequested();
            return known.TryGetValue(e, out var formula) ? formula : known[e] = e.Interpret(names);
        }
    }

    public double[] Features(double[] state) => Array.ConvertAll(features, feature => feature(state));

    /// <summary>Null in a state that is worth nothing, because every step from it ends the path without a reward.</summary>
    public BalanceRow? At(double[] state)
    {
        token.ThrowIfCancellationRequested();
        double total = 0, reward = 0, unseen = 0;
        var (moves, changes) = (new List<RowMove>(), new List<FeatureChange>());
        // Most terms share their reward and their end, which may read every variable.
        (Formula? Formula, double Value) earned = default, ends = default;
        foreach (var term in terms)
        {
            if (term.Rate(state) is not (> 0 and var rate))
                continue;
            total += rate;
            earned = ReferenceEquals(earned.Formula, term.Reward) ? earned : (term.Reward, term.Reward(state));
            ends = ReferenceEquals(ends.Formula, term.Ends) ? ends : (term.Ends, term.Ends(state));
            reward += rate * earned.Value;
            if (ends.Value != 0)
                continue;
            foreach (var (feature, change) in term.Changes)
            {
                if (change(state) is not 0 and var by)
                    changes.Add(new(feature, by));
            }

            // In a large model most steps change no feature, and count as one.
            if (changes.Count > (moves.Count > 0 ? moves[^1].EndOfChanges : 0))
                moves.Add(new(rate, changes.Count));
            else
                unseen += rate;
        }
        if (unseen > 0)
            moves.Add(new(unseen, changes.Count));

        return moves.Count > 0 || reward > 0 ? new(Features(state), total, reward, [.. moves], [.. changes]) : null;
    }

    private sealed record CompiledTerm(Formula Rate, Formula Reward, Formula Ends, (int Feature, Formula Change)[] Changes);
}

/// <param name="Reward">Σ rate · reward.</param>
/// <param name="Moves">The steps after which the path goes on.</param>
/// <param name="Changes">What they change, move after move.</param>
internal sealed record BalanceRow(double[] Features, double TotalRate, double Reward, RowMove[] Moves, FeatureChange[] Changes)
{
    /// <summary>How many visited states it stands for, relative to the others of its tree.</summary>
    public double Weight { get; init; } = 1;
}

/// <param name="EndOfChanges">Where its changes end among those of the row.</param>
internal readonly record struct RowMove(double Rate, int EndOfChanges);

internal readonly record struct FeatureChange(int Feature, double By);
