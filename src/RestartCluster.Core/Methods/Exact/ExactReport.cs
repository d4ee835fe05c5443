using RestartCluster.Core.Measures;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Solving;
using RestartCluster.Core.Solving.Answers;
using RestartCluster.Core.Solving.Numbers;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Methods.Exact;

/// <summary>Puts bounds into doubles, and tells the user of a value that is zero or has no room in one.</summary>
internal static class ExactReport
{
    /// <summary>The least double that has all its digits.</summary>
    private const double Smallest = 2.2250738585072014e-308;

    /// <summary>For the few operations that combine the bounds of the solvers.</summary>
    private const double LastRoundings = 8 * Enclosure.Rounding;

    public static Solution Of(PilotContext pilots, Bounded answer)
    {
        var unit = pilots.AnswerUnit;
        bool isProbability = pilots.Measure.Form is AnswerForm.Probability or AnswerForm.Complement;
        answer = answer with { Values = [.. answer.Values.Select(value => new Enclosure(value.Low * unit, value.High * unit))] };
        var first = answer.Values[0];
        if (first.High.IsZero)
        {
            pilots.Notes.Add(pilots.Measure.Form == AnswerForm.Probability
                ? "The event is impossible: no path through these states meets it as the measure asks."
                : "The value is exactly 0: no path through these states adds to it.");
        }
        else if (first.High < Smallest)
        {
            string size = first.Low > first.High * 0.5 ? $"about {first.Middle}" : $"below {first.High}";
            pilots.Warnings.Add($"The value is too small for double precision: it is {size}.");
        }
        else if (first.Low > double.MaxValue)
        {
            pilots.Warnings.Add($"The value is too large for double precision: it is about {first.Middle}.");
        }

        var whole = answer.Shares.Aggregate(default(Wide), (sum, share) => sum + share.Middle);
        return new([.. answer.Values.Select(value => ToEstimate(value, isProbability ? 1 : double.PositiveInfinity))])
        {
            Shares = whole.IsZero ? [] : [.. answer.Shares.Select(share => (double)(share.Middle / whole))],
        };
    }

    private static Estimate ToEstimate(Enclosure bounds, double most)
    {
        if (!bounds.High.IsZero && bounds.High < Smallest)
            return Estimate.Between(0, 0, Smallest);
        var widened = bounds.Widened(LastRoundings);
        double low = Math.Min((double)widened.Low, Math.Min(most, double.MaxValue)), high = Math.Min((double)widened.High, most);
        return Estimate.Between(Math.Clamp((double)bounds.Middle, low, Math.Min(high, double.MaxValue)), low, high);
    }
}
