using System.Runtime.CompilerServices;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Particles.Clocks;

/// <summary>
/// Draws each clock from its law times what its expiry is worth. Tables only set the chances of a few cells; within a cell the
/// time follows the law itself, so the likelihood ratio is exact however rough they are. Threads share it.
/// </summary>
internal sealed class ClockTilt
{
    /// <summary>No cell, nor running out at all, is made rarer than this share of its own chance.</summary>
    private const double Least = 0.01;

    private readonly ClockBank[] banks;
    private readonly ClockValues values;
    private readonly double[] atEnd;
    private readonly bool[] changes;

    /// <summary>By station: for new clocks at each point of the values, and then for old ones at the first.</summary>
    private readonly Table?[][] tables;

    public ClockTilt(ClockBank[] banks, ClockValues values, double[] atEnd, double longest)
    {
        (this.banks, this.values, this.atEnd, Time) = (banks, values, atEnd, Math.Min(values.Time, longest));
        changes = [.. banks.Select((bank, i) => values.Stations.Contains(i) && bank.Law is not Deterministic)];
        tables = [.. changes.Select(isTilted => new Table[isTilted ? values.Points + 1 : 0])];
    }

    /// <summary>How long before the end it begins.</summary>
    public double Time { get; }

    public bool Changes(int station) => changes[station];

    /// <summary>What an individual is worth that starts at a station, or leaves at -1.</summary>
    public double Value(int station, double left) => Math.Exp(values.LogValue(station, left));

    /// <summary>A clock's remaining time, and the likelihood ratio of that draw.</summary>
    /// <param name="left">The time until the end.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Time, double Ratio) Draw(int station, double age, double left, ref ScalarRandom random)
    {
        var bank = banks[station];
        int row = age > left && left > 0.99 * Time && bank.Rate == 0 ? values.Points
            : Math.Clamp((int)(values.PointAt(left) + 0.5), 1, values.Points - 1);
        var table = tables[station][row] ??= Build(station, row);
        double whole = bank.Gathered(age, left), inside = Hazards.Chance(whole), beyond = inside < 0.5 ? 1 - inside : Math.Exp(-whole);
        double total = (inside * table.Inside) + (beyond * table.Beyond), point = random.Uniform() * total;
        if (point < beyond * table.Beyond)
            return (left + Math.Max(1e-12 * left, bank.Remaining(age + left, random.Exponential())), total / table.Beyond);
        int cell = 0;
        point = random.Uniform() * table.Inside;
        while (cell < Quantiles.Count - 1 && (point -= table.Cells[cell] * Quantiles.Width(cell)) >= 0)
            cell++;
        return (Quantiles.Time(bank, age, left, whole, Quantiles.Within(cell, random.Uniform())), total / table.Cells[cell]);
    }

    // An old clock is taken to have an even hazard over the time that is left.
    private Table Build(int station, int row)
    {
        var (bank, isOld) = (banks[station], row == values.Points);
        double left = isOld ? Time : values.TimeAt(row), whole = bank.Gathered(0, left), own = values.LogValue(station, left);
        double[] cells = new double[Quantiles.Count];
        for (int cell = 0; cell < cells.Length; cell++)
        {
            double rest = isOld || !(whole > 0) ? left * Quantiles.Middle(cell)
                : left - Quantiles.Time(bank, 0, left, whole, Quantiles.Middle(cell));
            cells[cell] = Math.Max(Least, Math.Exp(values.LogOnward(station, rest) - own));
        }
        double inside = cells.Select((value, cell) => value * Quantiles.Width(cell)).Sum();
        return new(cells, inside, Math.Max(atEnd[station] * Math.Exp(-own), Least * Math.Min(1, inside)));
    }

    /// <summary>What a clock is worth if it runs out in each cell, in any of them, and beyond the end.</summary>
    private sealed record Table(double[] Cells, double Inside, double Beyond);
}
