using System.Numerics;
using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Lanes;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.Markov;

/// <summary>
/// The transitions of a chain as records, if all are simple: a guard that bounds two variables, a rate that is constant for each
/// server, and updates that shift or set a variable. One is then found without looking at the others.
/// </summary>
/// <remarks>A variable is known by the distance of its column from the first one of a block.</remarks>
internal sealed class TransitionTable
{
    private const int MostProposals = 1 << 16, MostChanges = 4, Open = 2 * MarkovModel.LargestValue;

    private readonly (uint Keep, int Other)[] aliases;

    private TransitionTable(List<(Proposal Proposal, double Rate)> proposed, List<Change[]> changes)
    {
        (TotalRate, Width) = (proposed.Sum(entry => entry.Rate), changes.Max(some => some.Length));
        Proposals = [.. proposed.Select(entry => entry.Proposal)];
        aliases = Aliases([.. proposed.Select(entry => entry.Rate / TotalRate)]);

        // The last transition is the one in which nothing happens.
        var none = new Change(0, 1, 0, float.PositiveInfinity);
        Changes = [.. changes.Append([]).SelectMany(some => some.Concat(Enumerable.Repeat(none, Width - some.Length)))];
    }

    /// <summary>With every transition enabled and every server busy.</summary>
    public double TotalRate { get; }

    /// <summary>How many changes each transition has, some of which may change nothing.</summary>
    public int Width { get; }

    public Proposal[] Proposals { get; }

    public Change[] Changes { get; }

    /// <summary>Null unless every transition is simple.</summary>
    public static TransitionTable? Of(MarkovModel model)
    {
        var places = model.Variables.Index().ToDictionary(v => v.Item.Name, v => v.Index * Block.Stride);
        List<(Proposal, double)> proposed = [];
        List<Change[]> changes = [];
        foreach (var (k, transition) in model.Transitions.Index())
        {
            Change?[] own = [.. transition.Updates.Select(update => ChangeOf(places[update.Key], update.Key, update.Value))];
            if (own.Length > MostChanges || own.Contains(null))
                return null;
            changes.Add([.. own.OfType<Change>()]);
            foreach (var (guard, rate) in ByServer(transition))
            {
                if (rate is not Constant { Value: > 0 } constant || Bounds(guard, places) is not { Count: <= 2 } bounds
                    || proposed.Count == MostProposals)
                    return null;
                var any = new Bound(0, -Open, Open);
                proposed.Add((new(k, bounds.FirstOrDefault(any), bounds.LastOrDefault(any)), constant.Value));
            }
        }

        return new(proposed, changes);
    }

    /// <summary>Places among <see cref="Proposals"/>, each in proportion to its rate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(Span<int> drawn, ref ScalarRandom random)
    {
        var (own, cells) = (random, aliases);
        foreach (ref int proposal in drawn)
        {
            ulong bits = own.Bits();
            int cell = (int)(bits >> 32) & (cells.Length - 1);
            var (keep, other) = cells[cell];

            // All ones if the cell keeps its own. A branch here could not be predicted.
            int keeps = (int)(((long)(uint)bits - keep) >> 63);
            proposal = other ^ ((other ^ cell) & keeps);
        }

        random = own;
    }

    // A rate in proportion to min(x, s) is that of s servers, of which the i-th works while x >= i.
    private static IEnumerable<(Expr Guard, Expr Rate)> ByServer(Transition transition)
    {
        var busy = ExprWalk.Nodes([transition.Rate]).Find(node =>
            node is Operation { Operator: Operator.Min, Operands: [Variable, Constant { Value: >= 1 and <= MostProposals }] });
        if (busy is not { Operands: [var x, Constant servers] } || Busy(transition.Guard, 0) != Expr.False)
            return [(transition.Guard, transition.Rate)];
        return Enumerable.Range(1, (int)Math.Ceiling(servers.Value)).Select(i => (
            (x >= i) & Busy(transition.Guard, i),
            Busy(transition.Rate, Math.Min(i, servers.Value)) - (i > 1 ? Busy(transition.Rate, i - 1) : 0)));

        Expr Busy(Expr e, double count) => e.Rewrite(node => node == busy ? count : node);
    }

    private static List<Bound>? Bounds(Expr guard, Dictionary<string, int> places)
    {
        return guard switch
        {
            Constant { Value: not 0 } => [],
            Operation { Operator: Operator.And, Operands: [var a, var b] } =>
                (Bounds(a, places), Bounds(b, places)) is ({ } first, { } second) ? Joined(first.Concat(second)) : null,
            Operation { Operands: [Variable x, Constant { Value: var c }] } o when IsWhole(c) => o.Operator switch
            {
                Operator.Greater => [new(places[x.Name], (int)c + 1, Open)],
                Operator.GreaterOrEqual => [new(places[x.Name], (int)c, Open)],
                Operator.Less => [new(places[x.Name], -Open, (int)c - 1)],
                Operator.LessOrEqual => [new(places[x.Name], -Open, (int)c)],
                Operator.Equal => [new(places[x.Name], (int)c, (int)c)],
                _ => null,
            },
            _ => null,
        };

        static bool IsWhole(double c) => double.IsInteger(c) && Math.Abs(c) < Open;

        static List<Bound> Joined(IEnumerable<Bound> bounds) =>
            [.. bounds.GroupBy(b => b.Place, (place, same) => new Bound(place, same.Max(b => b.Least), same.Min(b => b.Most)))];
    }

    private static Change? ChangeOf(int place, string name, Expr update) => update switch
    {
        Constant c => new(place, 0, (float)c.Value, float.PositiveInfinity),
        Operation { Operator: Operator.Min, Operands: [var free, Constant cap] } =>
            ChangeOf(place, name, free) is { } change ? change with { Most = Math.Min(change.Most, (float)cap.Value) } : null,
        _ => ExprChange.Shift(name, update) is { } shift ? new(place, 1, (float)shift, float.PositiveInfinity) : null,
    };

    // Walker's alias method: each cell holds what is left of one chance, and is filled up from another.
    private static (uint Keep, int Other)[] Aliases(double[] chances)
    {
        int cells = (int)BitOperations.RoundUpToPowerOf2((uint)chances.Length);
        double[] left = [.. Enumerable.Range(0, cells).Select(i => cells * chances.ElementAtOrDefault(i))];
        (uint, int)[] aliases = [.. Enumerable.Range(0, cells).Select(i => (0u, Math.Min(i, chances.Length - 1)))];
        var low = new Stack<int>(Enumerable.Range(0, cells).Where(i => left[i] < 1));
        var high = new Stack<int>(Enumerable.Range(0, cells).Where(i => left[i] >= 1));
        while (high.TryPeek(out int giver) && low.TryPop(out int cell))
        {
            aliases[cell] = ((uint)Math.ScaleB(left[cell], 32), giver);
            if ((left[giver] -= 1 - left[cell]) < 1)
                low.Push(high.Pop());
        }

        return aliases;
    }

    /// <summary>A transition, or one server's part of it. It happens if both bounds hold.</summary>
    internal readonly record struct Proposal(float Transition, Bound First, Bound Second);

    internal readonly record struct Bound(int Place, int Least, int Most);

    /// <summary>The variable x becomes min(Factor · x + Shift, Most).</summary>
    internal readonly record struct Change(int Place, float Factor, float Shift, float Most);
}
