using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Models;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Importance.Learning;

/// <summary>
/// Learns an importance function for a model whose step is code. From states of every level, a few trials run until they
/// have risen or fallen by two levels. A state is worth what its trials earn plus the worth of the states to which they
/// rise; the log of that is fitted by the old importance and the variables, from the event downwards.
/// </summary>
internal sealed class SubtreeFit : IImportanceSource
{
    private const int Rounds = 4;
    private const int States = 800, FewestPerLevel = 12, TrialsPerState = 32, Reach = 2, MostSteps = 4096;

    private const double LongestStep = 0.4, ShortestStep = 0.1;

    /// <summary>
    /// A poor function finds too little of the event. This much less, as a log, may be the noise of a level pilot.
    /// </summary>
    private const double Slack = 2;

    public async Task Suggest(IImportanceSearch search)
    {
        if (search.Best is { Levels: { } measured, Run.Plan.Importance.Formula: { } importance }
            && await Improve(search.Pilots, importance, measured) is { } improved)
            await search.Try(new(Learner.Name, improved) { Penalty = 2 });
    }

    /// <summary>Null if there is nothing to learn from. Whether it is better, only a pilot run can tell.</summary>
    public static async Task<Expr?> Improve(PilotContext pilots, Expr importance, LevelProbabilities measured)
    {
        // Under biased steps a state's worth depends on its weight, which importance cannot see.
        var program = pilots.Program(pilots.Plain with { Importance = importance }, isStage: true);
        if (program.Dynamics.Likelihood is not Constant)
            return null;
        string[] names = [.. pilots.Model.Variables.Select(variable => variable.Name)];
        string[] relevant = Screening.Relevant(names, pilots.Measure.Event, measured);
        var shown = program.Columns.Index().Where(c => !c.Item.IsHidden).Select(c => (c.Index, c.Item.Name)).ToArray();
        var variables = Array.FindAll(shown, column => relevant.Contains(column.Name) || !names.Contains(column.Name));

        // A linear importance would repeat what the variables say.
        Expr[] terms = [.. variables.Select(variable => new Variable(variable.Name))];
        var linear = importance.VariableNames().Except(variables.Select(v => v.Name)).Any() ? null : LinearForm.Of(importance);
        terms = linear is null ? [importance, .. terms] : terms;
        var current = Vector<double>.Build.Dense(
            terms.Length, i => linear?.Weights.GetValueOrDefault(variables[i].Name) ?? (i == 0 ? 1 : 0));
        Formula[] formulas = [.. terms.Select(term => term.Compile([.. shown.Select(variable => variable.Name)]))];
        Vector<double> FeaturesOf(SavedStates states, int row)
        {
            double[] values = [.. shown.Select(variable => (double)states[row][variable.Index])];
            return Vector<double>.Build.Dense(Array.ConvertAll(formulas, formula => formula(values)));
        }

        async Task<StateOutcome> Run(WorkUnit unit)
        {
            var (tally, risen, _) = await pilots.Rounds.Run(unit);
            var ends = Enumerable.Range(0, risen.Count).Select(row => FeaturesOf(risen, row));
            return new(FeaturesOf(unit.Saved, 0), TrialsPerState, Math.Abs(tally.Reward), [.. ends]);
        }

        Expr? learned = null;
        for (int round = 0; round < Rounds && measured.ReachesEvent && measured.Levels.Length >= 2 * Reach; round++)
        {
            var plan = pilots.Plain with { Importance = learned ?? importance };
            var levels = await Task.WhenAll(Enumerable.Range(1, measured.Levels.Length - 1)
                .Select(level => Task.WhenAll(Units(plan, measured.Levels, level, program.Columns).Select(Run))));
            if (levels.Any(level => level.Length == 0) || new ValueRegression(levels, Reach).Weights() is not { } weights)
                break;

            var seen = levels.SelectMany(level => level).Select(outcome => outcome.Features).ToArray();
            double scale = Fit.Line([.. seen.Select(current.DotProduct)], [.. seen.Select(weights.DotProduct)]).B;
            var scaled = scale * current;

            // A fit overrates what it has seen little of, and may then lead away from the event. So it is taken only in part.
            var before = learned;
            for (double step = LongestStep; scale > 0 && step >= ShortestStep && learned == before; step /= 2)
            {
                var blend = scaled + (step * (weights - scaled));
                var next = terms.Zip(blend).Aggregate((Expr)0, (sum, term) => LogProbability.Add(sum, term.Second, term.First));
                var pilot = new LevelPilot(pilots, next, LevelPilot.SmallEffort)
                {
                    Top = levels[^1].Max(outcome => blend * outcome.Features) + Reach,
                    MostEvents = 1 << 20,
                };
                if (await pilot.Run() is { ReachesEvent: true } higher && higher.LogReward > measured.LogReward - Slack)
                    (learned, current, measured) = (next, blend, higher);
            }

            if (learned == before)
                break;
        }

        return learned;
    }

    // A unit for each state, so that its outcome is known apart from the others.
    private static IEnumerable<WorkUnit> Units(Plan plan, ImmutableArray<Level> levels, int level, ImmutableArray<Column> columns)
    {
        double ceiling = level + Reach < levels.Length ? levels[level + Reach].Threshold : double.PositiveInfinity;
        var stage =
            new Stage(levels[Math.Max(1, level - Reach)].Threshold, ceiling) { EndsAtCeiling = true, MostSteps = MostSteps };
        var samples = levels[level].Samples;
        int count = Math.Min(samples.Count, Math.Max(FewestPerLevel, States / levels.Length));
        for (int i = 0; i < count; i++)
        {
            var start = samples.Slice(i * samples.Count / count, 1);
            foreach (var (place, column) in columns.Index())
                start.Words[place] = column.InCopies ?? start.Words[place];
            start.Words[^1] = TrialsPerState;
            yield return new(plan, 0, 0, start) { Stage = stage };
        }
    }
}
