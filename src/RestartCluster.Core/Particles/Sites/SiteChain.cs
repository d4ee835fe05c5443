using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Particles.Sites;

/// <summary>
/// A chain as sites, and transitions that each make a move at a few of them. Moves are numbered through all sites.
/// </summary>
internal sealed class SiteChain
{
    private readonly int[][] places;

    /// <param name="reach">How far from its initial value a variable is listed.</param>
    public SiteChain(MarkovModel model, double reach)
    {
        var groups = new Partition(model).Sites;
        SiteOfName = groups.Index().SelectMany(site => site.Item, (site, v) => (v.Name, site.Index)).ToDictionary();
        List<Move>[] moves = [.. groups.Select(_ => new List<Move>())];
        var transitions = model.Transitions.Select(t => Split(t, groups, moves)).Where(t => t.Rate > 0 && t.Moves.Length > 0)
            .ToArray();
        Sites = [.. groups.Select((variables, i) => new Site(variables, moves[i], reach))];
        SiteOfMove = [.. Sites.SelectMany((site, i) => Enumerable.Repeat(i, site.Moves))];
        FirstMove = new int[Sites.Length + 1];
        for (int i = 0; i < Sites.Length; i++)
            FirstMove[i + 1] = FirstMove[i] + Sites[i].Moves;
        Transitions =
            [.. transitions.Select(t => new SiteTransition(t.Rate, [.. t.Moves.Select(m => FirstMove[m.Site] + m.Move)]))];
        var users = Transitions.Index().SelectMany(t => t.Item.Moves, (t, move) => (t.Index, move))
            .ToLookup(u => u.move, u => u.Index);
        Users = [.. SiteOfMove.Select((_, move) => users[move].ToArray())];
        Neighbours = [.. Sites.Select((_, i) => MovesOf(i).SelectMany(move => Users[move]).SelectMany(k => Transitions[k].Moves)
            .Select(move => SiteOfMove[move]).Distinct().Where(j => j != i).ToArray())];
        var placeOf = model.Variables.Index().ToDictionary(variable => variable.Item.Name, variable => variable.Index);
        IsClosed = model.Transitions.All(t => t.Updates.Where(update => groups[SiteOfName[update.Key]][0].Name == update.Key)
            .Sum(update => ExprChange.Shift(update.Key, update.Value) ?? double.NaN) == 0);
        FirstEntry = new int[Sites.Length];
        for (int i = 1; i < Sites.Length; i++)
            FirstEntry[i] = FirstEntry[i - 1] + Sites[i - 1].Rates.Length;
        (Rates, Targets) = (new double[Sites.Sum(site => site.Rates.Length)], new int[Sites.Sum(site => site.Rates.Length)]);
        foreach (var (site, first) in Sites.Zip(FirstEntry))
        {
            site.Rates.CopyTo(Rates, first);
            site.Targets.CopyTo(Targets, first);
        }
        places = [.. Sites.Select(site => Array.ConvertAll(site.Names, name => placeOf[name]))];
    }

    public Site[] Sites { get; }

    public SiteTransition[] Transitions { get; }

    public Dictionary<string, int> SiteOfName { get; }

    /// <summary>Whether the widest variables of the sites always add up to the same, as in a closed network.</summary>
    public bool IsClosed { get; }

    public int[] SiteOfMove { get; }

    /// <summary>The number of each site's first move, and then the count of all.</summary>
    public int[] FirstMove { get; }

    /// <summary>Where each site's part of <see cref="Rates"/> and <see cref="Targets"/> begins.</summary>
    public int[] FirstEntry { get; }

    public double[] Rates { get; }

    public int[] Targets { get; }

    /// <summary>For each move, the transitions that make it.</summary>
    public int[][] Users { get; }

    /// <summary>For each site, the others with which it shares a transition.</summary>
    public int[][] Neighbours { get; }

    /// <summary>Some sites and all that can be reached from them, the nearest first.</summary>
    public static int[] Closure(int[][] next, int[] from)
    {
        var (reached, seen) = (new List<int>(from), new bool[next.Length]);
        Array.ForEach(from, site => seen[site] = true);
        for (int at = 0; at < reached.Count; at++)
        {
            foreach (int site in next[reached[at]])
            {
                if (!seen[site])
                    reached.Add(site);
                seen[site] = true;
            }
        }
        return [.. reached];
    }

    public IEnumerable<int> MovesOf(int site) => Enumerable.Range(FirstMove[site], Sites[site].Moves);

    /// <summary>The rate at which a move is made, for each unit of its own factor, given a factor for each other move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double RateOf(int move, double[] factors)
    {
        double total = 0;
        foreach (int k in Users[move])
        {
            double rate = Transitions[k].Rate;
            foreach (int other in Transitions[k].Moves)
                rate *= other == move ? 1 : factors[other];
            total += rate;
        }
        return total;
    }

    /// <summary>Whether each site of this listing begins with all the states of a shorter one.</summary>
    public bool Extends(SiteChain shorter) =>
        Sites.Zip(shorter.Sites).All(pair => pair.Second.States.Zip(pair.First.States).All(x => x.First.SequenceEqual(x.Second)));

    public void Unmark(Span<int> state)
    {
        for (int i = 0; i < Sites.Length; i++)
            state[i] = Sites[i].HasMarks ? Sites[i].Unmarked[state[i]] : state[i];
    }

    /// <summary>Writes out the model's variables, from the state of each site.</summary>
    public void Show(ReadOnlySpan<int> state, double[] variables)
    {
        for (int site = 0; site < Sites.Length; site++)
        {
            for (int i = 0; i < places[site].Length; i++)
                variables[places[site][i]] = Sites[site].States[state[site]][i];
        }
    }

    private (double Rate, (int Site, int Move)[] Moves) Split(
        Transition transition, ImmutableArray<ImmutableArray<StateVariable>> groups, List<Move>[] moves)
    {
        var factors = Partition.Factors(transition)
            .ToLookup(f => f.VariableNames().Select(n => SiteOfName[n]).FirstOrDefault(-1));
        var touched = factors.Select(same => same.Key).Union(transition.Updates.Keys.Select(name => SiteOfName[name]));
        return (Product(-1).Evaluate(_ => 0), [.. touched.Where(site => site >= 0).Order().Select(site =>
        {
            var move = new Move(
                Product(site), [.. groups[site].Select(v => transition.Updates.GetValueOrDefault(v.Name, new Variable(v.Name)))]);
            if (!moves[site].Contains(move))
                moves[site].Add(move);
            return (site, moves[site].IndexOf(move));
        })]);

        Expr Product(int site) => Expr.If(
            Expr.All(factors[site].Where(factor => factor.IsCondition)),
            factors[site].Where(factor => !factor.IsCondition).Aggregate((Expr)1, (a, b) => a * b),
            0);
    }
}

/// <param name="Rate">What multiplies the factors of its moves.</param>
internal sealed record SiteTransition(double Rate, int[] Moves);
