using System.Runtime.InteropServices;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Pilots.Forcing;

/// <summary>
/// The steps of a model whose step is code. A built-in one takes any on request. In a user's, with the other draws held, the
/// outcome changes at a few values of one draw. A rare one lies at an end of its range or between two common ones, where
/// bisection finds it.
/// </summary>
internal sealed class DrawnSteps(GeneralModel model, Simulator simulator) : PossibleSteps
{
    private const double Rare = 1e-3;
    private const int Draws = 6, Grid = 4, MostStepsPerDraw = 800;

    /// <summary>Uniform draws are multiples of this.</summary>
    private const double Resolution = 1.0 / (1L << 53);

    public override int States => 12;

    public override IEnumerable<PossibleStep> From(float[] row, double timeLeft, ulong key) =>
        simulator.TryFixDraw(-1, 0)
            ? Enumerable.Range(0, Draws).SelectMany(draw => ByDraw(row, draw, key, timeLeft))
            : Enumerable.Range(0, simulator.Kinds).Select(kind => Forced(row, kind, key))
                .Where(step => step.Probability > 0 && step.Elapsed <= timeLeft);

    private PossibleStep Forced(float[] row, int kind, ulong key)
    {
        var random = new ScalarRandom(key);
        Load(row);
        var (chance, elapsed) = simulator.Force(kind, ref random);
        var step = Stored(row, 0, elapsed);

        // Ages change in every step.
        var changed = model.Variables.Where((variable, i) => step.Changes[i] != 0 && !variable.Name.Contains('.'));
        string names = string.Join(", ", changed.Select(variable => variable.Name));
        return new(new(kind, names), chance, chance < Rare, elapsed, after => step.Row.CopyTo(after, 0));
    }

    private void Load(float[] row)
    {
        var hidden = MemoryMarshal.Cast<double, float>(simulator.Hidden.AsSpan());
        for (int i = 0; i < simulator.Shown.Length; i++)
            simulator.Shown[i] = row[i];
        if (model.InLanes is null)
            row.AsSpan(simulator.Shown.Length, hidden.Length).CopyTo(hidden);
        else
            simulator.HideAges();
    }

    private DrawnStep Stored(float[] before, double draw, double elapsed) => new(
        draw,
        [.. simulator.Shown.Select((x, i) => Math.Sign((float)x - before[i]))],
        elapsed,
        [
            .. simulator.Shown.Select(x => (float)x),
            .. MemoryMarshal.Cast<double, float>(model.InLanes is null ? simulator.Hidden : []),
        ]);

    private List<PossibleStep> ByDraw(float[] row, int draw, ulong key, double timeLeft)
    {
        var (steps, taken) = (new List<PossibleStep>(), 0);
        var open = Take(Resolution);
        for (int i = 1; i <= Grid; i++)
            Bisect(Take(Math.Max(Resolution, (i - 1.0) / Grid)), Take(Math.Min((double)i / Grid, 1 - Resolution)));
        End(open with { Draw = 1 });
        return steps;

        void Bisect(DrawnStep low, DrawnStep high)
        {
            if (low.Changes.SequenceEqual(high.Changes))
                return;
            if (high.Draw - low.Draw < 2 * Resolution || taken > MostStepsPerDraw)
            {
                End(high);
                return;
            }

            var middle = Take((low.Draw + high.Draw) / 2);
            Bisect(low, middle);
            Bisect(middle, high);
        }

        // The outcome that began at `open` ends where the next begins.
        void End(DrawnStep next)
        {
            double width = next.Draw - open.Draw;
            var step = Take(open.Draw + (width / 2));
            var changed = model.Variables.Where((_, i) => step.Changes[i] != 0).Select(variable => variable.Name);
            var kind = new StepKind(step.Changes.Aggregate(0, (number, sign) => (3 * number) + sign), string.Join(", ", changed));
            if (step.Elapsed <= timeLeft && double.IsFinite(step.Elapsed))
                steps.Add(new(kind, width, width < Rare, step.Elapsed, after => step.Row.CopyTo(after, 0)));
            open = next;
        }

        DrawnStep Take(double value)
        {
            taken++;
            Load(row);
            var random = new ScalarRandom(key);
            simulator.TryFixDraw(draw, value);
            return Stored(row, value, simulator.Step(ref random, isCopy: true));
        }
    }

    /// <param name="Changes">The sign of each variable's change.</param>
    private sealed record DrawnStep(double Draw, int[] Changes, double Elapsed, float[] Row);
}
