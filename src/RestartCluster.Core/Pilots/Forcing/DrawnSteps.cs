using System.Runtime.InteropServices;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Pilots.Forcing;

/// <summary>
/// The steps of a model whose step is code. With its other draws held, a step's outcome changes at a few values of one draw. A
/// rare outcome lies at an end of the draw's range or between two common ones, where bisection finds it.
/// </summary>
internal sealed class DrawnSteps(GeneralModel model, Simulator simulator) : PossibleSteps
{
    private const double Rare = 1e-3;
    private const int Draws = 6, Grid = 4, MostStepsPerDraw = 800;

    /// <summary>Uniform draws are multiples of this.</summary>
    private const double Resolution = 1.0 / (1L << 53);

    public override int States => 12;

    public override IEnumerable<PossibleStep> From(float[] row, double timeLeft, ulong key) =>
        simulator.TryFixDraw(-1, 0) ? Enumerable.Range(0, Draws).SelectMany(draw => ByDraw(row, draw, key, timeLeft)) : [];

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
            double[] shown = simulator.Shown;
            var hidden = MemoryMarshal.Cast<double, float>(simulator.Hidden.AsSpan());
            for (int i = 0; i < shown.Length; i++)
                shown[i] = row[i];
            row.AsSpan(shown.Length, hidden.Length).CopyTo(hidden);
            var random = new ScalarRandom(key);
            simulator.TryFixDraw(draw, value);
            double elapsed = simulator.Step(ref random, isCopy: true);
            int[] changes = [.. shown.Select((x, i) => Math.Sign((float)x - row[i]))];
            return new(value, changes, elapsed, [.. shown.Select(x => (float)x), .. hidden]);
        }
    }

    /// <param name="Changes">The sign of each variable's change.</param>
    private sealed record DrawnStep(double Draw, int[] Changes, double Elapsed, float[] Row);
}
