using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Pilots.Forcing;

/// <summary>A step that was made to happen in a sampled state.</summary>
/// <param name="Probability">For each step that the sample stands for.</param>
/// <param name="Reward">What it earns, where that depends on how a step turns out.</param>
internal sealed record ForcedStep(double Probability, float[] From, float[] To, double Reward, bool Ends, bool IsRare);

/// <summary>Takes the steps that pilots cannot wait for. How often each happens is known from its rate.</summary>
internal sealed class StepForcing
{
    private const string After = "#next.", Time = "#elapsed";

    private readonly PilotContext pilots;
    private readonly ImmutableArray<Column> columns;
    private readonly PossibleSteps steps;
    private readonly Formula reward, ends;
    private readonly (int Column, Formula Value)[] memory;
    private readonly int clock;
    private readonly double[] values;

    /// <param name="columns">Those of the trials that are sampled.</param>
    public StepForcing(PilotContext pilots, ImmutableArray<Column> columns)
    {
        (this.pilots, this.columns, clock) = (pilots, columns, columns.IndexOf(PathClock.Time));
        steps = pilots.Model is GeneralModel general
            ? new DrawnSteps(general, general.Simulators(pilots.Measure.Observe(pilots.Cut))())
            : new TransitionSteps((MarkovModel)pilots.Model);
        var step = new KnownOutcome([.. columns.Take(pilots.Model.Variables.Length)]);
        var rules = pilots.Measure.Rules(step, pilots.Cut, isLow: Expr.False);
        string[] names = [.. columns.Select(column => column.Name), Time, .. step.Columns.Select(column => After + column.Name)];
        values = new double[names.Length];
        (reward, ends) = ((rules.RewardsFollowStep ? rules.Rewards[0] : 0).Interpret(names), rules.Ends.Interpret(names));
        memory = [.. rules.Memory.Select(kept => (columns.IndexOf(kept.Column), kept.Next.Interpret(names)))];
    }

    /// <summary>
    /// What can happen in some of the sampled states, each with its probability for a step of the whole sample.
    /// </summary>
    public List<(float[] From, PossibleStep Step)> Possible(SavedStates samples)
    {
        pilots.Token.ThrowIfCancellationRequested();
        int count = Math.Min(samples.Count, steps.States);
        return [.. Enumerable.Range(0, count).Select(i => samples[i * samples.Count / count].ToArray()).SelectMany(
            row => steps.From(row, clock < 0 ? double.PositiveInfinity : TimeLeft(row), pilots.Rounds.NextKey()),
            (row, step) => (row, step with { Probability = step.Probability / count }))];

        double TimeLeft(float[] row) => Math.Max(0, pilots.Measure.Horizon - row[clock] ?? double.PositiveInfinity);
    }

    public ForcedStep Force((float[] From, PossibleStep Step) possible)
    {
        var (from, step) = possible;
        float[] to = [.. from];
        step.Apply(to);
        for (int column = 0; column < columns.Length; column++)
            values[column] = from[column];
        values[columns.Length] = step.Elapsed;
        for (int column = columns.Length + 1; column < values.Length; column++)
            values[column] = to[column - columns.Length - 1];
        foreach (var (column, value) in memory)
            to[column] = (float)value(values);
        foreach (var (column, value) in pilots.Stages.InCopies)
            to[column] = value;
        return new(step.Probability, from, to, Math.Abs(reward(values)), ends(values) != 0, step.IsRare);
    }

    /// <summary>A formula over the columns of a trial.</summary>
    public Func<float[], double> Reader(Expr e)
    {
        var formula = e.Interpret([.. columns.Select(column => column.Name)]);
        int[] read = [.. e.VariableNames().Select(name => columns.Index().First(column => column.Item.Name == name).Index)];
        return row =>
        {
            foreach (int column in read)
                values[column] = row[column];
            return formula(values);
        };
    }

    /// <summary>So many of the steps, evenly in proportion to their probabilities.</summary>
    /// <param name="logSteps">ln of the steps that the sample stands for.</param>
    public static Inflow Enter(IReadOnlyList<ForcedStep> forced, double logSteps, int count)
    {
        double total = forced.Sum(step => step.Probability), passed = 0.5;
        ForcedStep[] chosen = [.. forced.SelectMany(
            step => Enumerable.Repeat(step, -(int)passed + (int)(passed += count * step.Probability / total)))];
        SavedStates Rows(Func<ForcedStep, float[]> row) => new(forced[0].To.Length, [.. chosen.SelectMany(row)]);
        return new(Rows(step => step.To), logSteps + Ieee.Log(total)) { Sources = Rows(step => step.From) };
    }

    private sealed class KnownOutcome(ImmutableArray<Column> columns) : Dynamics
    {
        public override ImmutableArray<Column> Columns => columns;

        public override IReadOnlyDictionary<string, Expr> Updates { get; } =
            columns.ToDictionary(column => column.Name, Expr (column) => new Variable(After + column.Name));

        public override Expr Elapsed => new Variable(Time);

        public override Expr Arrivals(string place, Expr finding) => 0;
    }
}
