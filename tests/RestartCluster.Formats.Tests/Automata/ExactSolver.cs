using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Measures.Rewards;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Formats.Tests.Automata;

/// <summary>Solves a small Markov model numerically. It shares nothing with the kernel or with the analysis of chains.</summary>
internal sealed class ExactSolver
{
    private readonly bool isDiscreteTime;
    private readonly string[] names;
    private readonly List<double[]> states;

    // Rates, or in discrete time probabilities, to other states.
    private readonly List<(int To, double Rate)[]> rows = [];

    public ExactSolver(MarkovModel model)
    {
        (isDiscreteTime, names) = (model.IsDiscreteTime, [.. model.Variables.Select(v => v.Name)]);
        states = [[.. model.Variables.Select(v => v.Initial)]];
        var numbers = new Dictionary<string, int> { [string.Join(' ', states[0])] = 0 };
        var transitions = model.Transitions
            .Select(t => (
                Rate: t.GuardedRate.Compile(names),
                Next: names.Select(name => t.Updates.GetValueOrDefault(name, new Variable(name)).Compile(names)).ToArray()))
            .ToArray();
        while (rows.Count < states.Count)
        {
            Assert.InRange(states.Count, 1, 10_000);
            double[] state = states[rows.Count];
            var steps = transitions.Where(t => t.Rate(state) > 0)
                .Select(t => (To: Number([.. t.Next.Select(next => next(state) + 0.0)]), Rate: t.Rate(state)))
                .ToArray();
            double scale = isDiscreteTime ? steps.Sum(step => step.Rate) : 1;
            rows.Add([.. steps.Where(step => step.To != rows.Count).Select(step => (step.To, step.Rate / scale))]);
        }

        int Number(double[] state)
        {
            if (numbers.TryAdd(string.Join(' ', state), states.Count))
                states.Add(state);
            return numbers[string.Join(' ', state)];
        }
    }

    public static double Solve(Experiment experiment) =>
        new ExactSolver((MarkovModel)experiment.Model.Compile()).Solve(experiment.Measure);

    public double Solve(Measure measure) => measure switch
    {
        Reach { IsComplement: true } reach => 1 - Solve(reach with { IsComplement = false }),
        Reach reach => Until(Values(reach.Unless ?? Expr.False), Values(reach.Event), reach.From, reach.Within),
        SteadyState => LongRun(Values(measure.Event)),
        LongRunReward reward => LongRun(Values(reward.Amount)),
        MeanTime => Total(Values(1), Values(measure.Event), 0)[0],
        RewardUntil reward => Total(Values(reward.Amount), Values(measure.Event), 0)[0],
        InstantReward reward => Transient(Values(reward.Amount), Values(0), reward.Time).AtEnd[0],
        CumulativeReward reward => Transient(Values(reward.Amount), Values(0), reward.Time).Integral[0],
        _ => throw new NotSupportedException(),
    };

    private Vector<double> Values(Expr e) => Vector<double>.Build.DenseOfEnumerable(states.Select(e.Compile(names).Invoke));

    private double Until(Vector<double> fails, Vector<double> goal, double from, double? within)
    {
        var ends = fails.PointwiseMaximum(goal);
        var chance = within is { } time ? Transient(goal, ends, time - from).AtEnd : Eventually(goal, ends);
        if (from == 0)
            return chance[0];

        // A step may land in the goal just in time; in continuous time the path is there already, and must not have failed.
        var survives = 1 - fails;
        return isDiscreteTime
            ? Transient(Step(chance, fails, 1).PointwiseMultiply(survives), fails, from - 1).AtEnd[0]
            : Transient(chance.PointwiseMultiply(survives), fails, from).AtEnd[0];
    }

    private Vector<double> Eventually(Vector<double> goal, Vector<double> ends)
    {
        var hopeful = goal.Clone();
        for (double before = -1; hopeful.Sum() > before;)
        {
            before = hopeful.Sum();
            for (int i = rows.Count - 1; i >= 0; i--)
                hopeful[i] = ends[i] == 0 && rows[i].Any(step => hopeful[step.To] > 0) ? 1 : hopeful[i];
        }

        var inflow = goal.MapIndexed((i, _) => rows[i].Sum(step => step.Rate * goal[step.To]), Zeros.Include);
        return goal + Total(inflow, ends.PointwiseMaximum(1 - hopeful), Enumerable.Range(0, rows.Count));
    }

    // What a path from each of the starts earns at these rates before it comes to an end.
    private Vector<double> Total(Vector<double> rates, Vector<double> ends, params IEnumerable<int> starts)
    {
        HashSet<int> before = [];
        for (var open = new Stack<int>(starts); open.TryPop(out int i);)
        {
            if (ends[i] == 0 && before.Add(i))
                Array.ForEach(rows[i], step => open.Push(step.To));
        }

        var system = Outflow();
        foreach (int i in Enumerable.Range(0, rows.Count).Except(before))
        {
            system.ClearRow(i);
            system[i, i] = 1;
        }

        return system.Solve(rates.PointwiseMultiply(1 - ends));
    }

    private double LongRun(Vector<double> values)
    {
        var balance = Outflow().Transpose();
        balance.SetRow(0, Values(1));
        return balance.Solve(Vector<double>.Build.Dense(rows.Count, i => i == 0 ? 1 : 0)) * values;
    }

    private Matrix<double> Outflow()
    {
        var matrix = Matrix<double>.Build.Dense(rows.Count, rows.Count);
        foreach (var (from, (to, rate)) in rows.SelectMany((row, from) => row.Select(step => (from, step))))
        {
            matrix[from, from] += rate;
            matrix[from, to] -= rate;
        }

        return matrix;
    }

    // By uniformisation: the expected value at a time from each state, and its integral until then.
    private (Vector<double> AtEnd, Vector<double> Integral) Transient(Vector<double> values, Vector<double> frozen, double time)
    {
        double pace = isDiscreteTime ? 1 : rows.Max(row => row.Sum(step => step.Rate)) + 1e-3, mean = pace * time, later = 1;
        var (atEnd, integral) = (0 * values, 0 * values);
        for (int k = 0; k < mean + (12 * Math.Sqrt(mean)) + 40; k++, values = Step(values, frozen, pace))
        {
            double weight = isDiscreteTime || time == 0 ? (k == time ? 1 : 0) : Poisson.PMF(mean, k);
            later -= weight;
            (atEnd, integral) = (atEnd + (weight * values), integral + (later / pace * values));
        }

        return (atEnd, integral);
    }

    private Vector<double> Step(Vector<double> values, Vector<double> frozen, double pace) => values.MapIndexed(
        (i, value) =>
            frozen[i] != 0 ? value : value + (rows[i].Sum(step => step.Rate * (values[step.To] - value)) / pace), Zeros.Include);
}
