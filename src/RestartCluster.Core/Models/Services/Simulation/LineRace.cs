using System.Runtime.CompilerServices;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>A customer whose time is up or whose clock ticks, and how soon. There is no line if no clock runs.</summary>
internal readonly record struct LineExpiry(Line? Line, int Place, double Time);

/// <summary>The clocks of all lines, side by side. Of those that are due together, the earliest line's comes first.</summary>
/// <param name="sameTime">Sums of fixed times that differ by no more than this differ by rounding alone.</param>
internal sealed class LineRace(Line[] lines, double sameTime)
{
    private readonly Line[] timed = Array.FindAll(lines, line => line.IsTimed);
    private readonly Line[] memoryless = Array.FindAll(lines, line => !line.IsTimed);

    /// <summary>Forgets when the clocks are due, so that each is drawn again given its age (2009 paper, section 4.1).</summary>
    public void Redraw()
    {
        foreach (var line in timed)
        {
            for (int place = 0; place < line.Count; place++)
                line.Due(place) = Kept(line.Age(place), line.Due(place));
        }
    }

    /// <summary>A clock that is due at this very instant stays so, though its age says that it has outlived that.</summary>
    public double Kept(double age, double due) => age == 0 || Math.Abs(due) - age <= sameTime ? due : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LineExpiry Next(ref ScalarRandom random)
    {
        double total = 0;
        foreach (var line in memoryless)
            total += line.Count * line.Rate * line.Speed;
        var first = new LineExpiry(null, 0, double.PositiveInfinity);
        foreach (var line in timed)
        {
            for (int place = 0; place < line.Count && line.Speed > 0; place++)
            {
                ref double due = ref line.Due(place);
                if (due == 0)
                    due = Draw(line.LawAt(place), line.Age(place), ref random);
                double left = (Math.Abs(due) - line.Age(place)) / line.Speed;
                if (left < first.Time - sameTime)
                    first = new(line, place, left > sameTime ? left : 0);
            }
        }

        double time = random.Exponential() / total;
        return time < first.Time ? Pick(random.Uniform() * total, time) : first;
    }

    /// <summary>
    /// A line's time is up in place of the next. The hazard that it gathers until then has as its mean the chance that it comes
    /// first.
    /// </summary>
    public (double Chance, LineExpiry Expiry) Force(Line line, ref ScalarRandom random)
    {
        Redraw();
        double span = Next(ref random).Time, chance = line.Count * line.Rate * line.Speed * span;
        Redraw();
        for (int place = 0; line.IsTimed && double.IsFinite(span) && place < line.Count; place++)
            chance += line.LawAt(place) is { Law.HasAtoms: false } law ? law.Gathered(line.Age(place), line.Speed * span) : 0;
        if (!(chance > 0 && double.IsFinite(chance)))
            return default;
        if (line.IsTimed)
            line.Due(0) = 0;
        return (chance, new(line, line.IsTimed ? 0 : (int)random.Below(line.Count), span / 2));
    }

    /// <summary>Lets the time pass.</summary>
    /// <returns>False if the clock has only ticked.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Pass(LineExpiry expiry)
    {
        foreach (var line in timed)
        {
            for (int place = 0; place < line.Count; place++)
                line.Age(place) += expiry.Time * line.Speed;
        }

        if (!expiry.Line!.IsTimed || expiry.Line.Due(expiry.Place) >= 0)
            return true;
        expiry.Line.Due(expiry.Place) = 0;
        return false;
    }

    /// <summary>Whether no clock with memory has begun to run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsNew()
    {
        foreach (var line in timed)
        {
            for (int place = 0; place < line.Count; place++)
            {
                if (line.Age(place) != 0 || line.Due(place) != 0)
                    return false;
            }
        }

        return true;
    }

    // A long time is interrupted by ticks, so that growing very old is a series of likely steps at which a trial can be split.
    private double Draw(ClockBank? law, double age, ref ScalarRandom random)
    {
        if (law is null)
            return double.PositiveInfinity;
        double exposure = random.Exponential(), outlived = age > 0 ? age + sameTime : 0;
        double due = law.Rate > 0 ? age + (exposure / law.Rate) : Math.Max(law.Due(outlived, exposure), double.Epsilon);
        return (law.Ticks || law.Law.HasAtoms) && exposure > Race.TickGap
            && law.Due(outlived, Race.TickGap) is > 0 and var tick && tick < due
            ? -tick
            : due;
    }

    private LineExpiry Pick(double rate, double time)
    {
        Line chosen = null!;
        double each = 0, rest = 0;
        for (int i = 0; i < memoryless.Length && rate >= 0; i++)
        {
            var line = memoryless[i];
            if (line.Count * line.Rate * line.Speed is not (> 0 and var own))
                continue;
            (chosen, each, rest, rate) = (line, line.Rate * line.Speed, rate, rate - own);
        }

        return new(chosen, chosen.Count == 1 ? 0 : Math.Min((int)(rest / each), chosen.Count - 1), time);
    }
}
