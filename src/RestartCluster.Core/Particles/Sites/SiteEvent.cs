using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Particles.Sites;

/// <summary>
/// One alternative of an event, as conditions that must all hold. Each asks a sum over sites to reach a number.
/// </summary>
internal sealed class SiteEvent
{
    /// <summary>A sum that is not whole, or is larger, is rounded to so many steps. It only guides.</summary>
    private const double MostSteps = 2048;

    public SiteEvent(SiteChain chain, Expr alternative)
    {
        Sums = [.. Partition.Factors(alternative)
            .Select(condition => Tabulated(chain, Terms(condition, n => chain.SiteOfName[n])!))];
        Sites = [.. Sums.SelectMany(sum => sum.Sites).Distinct()];
    }

    public Sum[] Sums { get; }

    public int[] Sites { get; }

    /// <summary>Whether the alternative has this form.</summary>
    public static bool Fits(Expr alternative, Func<string, int> siteOf) =>
        Partition.Factors(alternative).All(condition => Terms(condition, siteOf) is not null);

    /// <summary>
    /// For each of its sites, the chance of the event from each state if the others follow their laws independently.
    /// </summary>
    /// <param name="laws">By site, over its first states.</param>
    public Dictionary<int, double[]> Chances(double[][] laws)
    {
        var chances = Sites.ToDictionary(site => site, site => Enumerable.Repeat(1.0, laws[site].Length).ToArray());
        Array.ForEach(Sums, sum => sum.Multiply(chances, laws));
        return chances;
    }

    /// <summary>The chance of the event if its sites and its sums were independent.</summary>
    public double Probability(double[][] laws) => Sums.Aggregate(1.0, (product, sum) => product * sum.Later(laws)[0][0]);

    // Terms that each read one site, and whose sum is at least zero where the condition holds.
    private static Expr[]? Terms(Expr condition, Func<string, int> siteOf)
    {
        if (IsLocal(condition))
            return [condition, -1];
        return condition is not Operation { Operands: [var a, var b] } comparison ? null : comparison.Operator switch
        {
            Operator.GreaterOrEqual or Operator.Equal => Split(a - b),
            Operator.LessOrEqual => Split(b - a),
            Operator.Greater => Split(a - b - 1e-6),
            Operator.Less => Split(b - a - 1e-6),
            _ => null,
        };

        bool IsLocal(Expr e) => e.VariableNames().Select(siteOf).Distinct().Count() <= 1;

        Expr[]? Split(Expr sum)
        {
            List<Expr> terms = [];
            for (var open = new Stack<(Expr, double)>([(sum, 1)]); open.TryPop(out var top);)
            {
                var (e, scale) = top;
                (Expr, double)[]? parts = e switch
                {
                    Operation { Operator: Operator.Add, Operands: [var x, var y] } => [(x, scale), (y, scale)],
                    Operation { Operator: Operator.Subtract, Operands: [var x, var y] } => [(x, scale), (y, -scale)],
                    Operation { Operator: Operator.Negate, Operands: [var x] } => [(x, -scale)],
                    Operation { Operator: Operator.Multiply, Operands: [Constant c, var x] } => [(x, scale * c.Value)],
                    Operation { Operator: Operator.Multiply, Operands: [var x, Constant c] } => [(x, scale * c.Value)],
                    Operation { Operator: Operator.Divide, Operands: [var x, Constant c] } => [(x, scale / c.Value)],
                    _ => null,
                };
                if (parts is null && !IsLocal(e))
                    return null;
                if (parts is null)
                    terms.Add(scale * e);
                Array.ForEach(parts ?? [], open.Push);
            }
            return [.. terms];
        }
    }

    private static Sum Tabulated(SiteChain chain, Expr[] terms)
    {
        var bySite = terms.ToLookup(term => term.VariableNames().Select(name => chain.SiteOfName[name]).FirstOrDefault(-1));
        int[] sites = [.. bySite.Select(same => same.Key).Where(site => site >= 0).Order()];
        double[][] values = [.. sites.Select(site => chain.Sites[site].Values(Expr.Sum(bySite[site])))];
        double goal = -Expr.Sum(bySite[-1]).Evaluate(_ => 0) - values.Sum(own => own.Min());
        double step = goal <= MostSteps && values.All(own => own.All(double.IsInteger)) ? 1 : Math.Max(goal, 1e-30) / MostSteps;
        int steps = (int)Math.Max(0, Math.Ceiling(goal / step));
        return new(sites, Array.ConvertAll(values, Steps), steps);

        int[] Steps(double[] own) =>
            own.Min() is var least
                ? Array.ConvertAll(own, value => (int)Math.Min(steps, Math.Ceiling((value - least) / step)))
                : [];
    }

    /// <param name="Values">What each state of each site adds, from 0 to the goal.</param>
    internal sealed record Sum(int[] Sites, int[][] Values, int Goal)
    {
        /// <summary>From each site on, the chance that the sites make up what an earlier sum lacks.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double[][] Later(double[][] laws)
        {
            double[][] later = [.. Enumerable.Range(0, Sites.Length + 1).Select(_ => new double[Goal + 1])];
            later[^1][Goal] = 1;
            for (int i = Sites.Length - 1; i >= 0; i--)
            {
                double[] law = laws[Sites[i]], own = later[i], next = later[i + 1];
                for (int x = 0; x < law.Length; x++)
                {
                    for (int t = 0, value = Values[i][x]; t <= Goal; t++)
                        own[t] += law[x] * next[Math.Min(Goal, t + value)];
                }
            }
            return later;
        }

        /// <summary>
        /// Multiplies in the chance of the goal from each state, carrying the sum of the earlier sites forward.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Multiply(Dictionary<int, double[]> chances, double[][] laws)
        {
            var (later, earlier) = (Later(laws), new double[Goal + 1]);
            earlier[0] = 1;
            for (int i = 0; i < Sites.Length; i++)
            {
                double[] law = laws[Sites[i]], own = chances[Sites[i]], rest = later[i + 1], next = new double[Goal + 1];
                for (int x = 0; x < law.Length; x++)
                {
                    double chance = 0;
                    for (int t = 0, value = Values[i][x]; t <= Goal; t++)
                    {
                        chance += earlier[t] * rest[Math.Min(Goal, t + value)];
                        next[Math.Min(Goal, t + value)] += earlier[t] * law[x];
                    }
                    own[x] *= chance;
                }
                earlier = next;
            }
        }
    }
}
