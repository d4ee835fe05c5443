using System.Runtime.CompilerServices;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Particles.Clocks;

/// <summary>
/// Draws each clock from its law times what its expiry is worth. Tables only set the chances of a few cells; within a cell the
/// time follows the law itself, so the likelihood ratio is exact however rough they are. Threads share it.
/// </summary>
/// <remarks>
/// It may hold several guesses at the values. A path follows one of them, and is weighed against their mixture, so that what
/// one guess makes too rare is covered by another. Its densities are those of all that it drew under each guess, over the
/// model's.
/// </remarks>
internal sealed class ClockTilt
{
    /// <summary>No cell, nor lasting beyond the end, is made rarer than this share of its own chance.</summary>
    private const double Least = 0.01;

    /// <summary>A service that is slowed more than this is too often one whose end would have done no harm.</summary>
    private const double LeastSlowing = 0.15;

    private const int PointsPerPiece = 6;

    private readonly Stations model;
    private readonly ClockBank[] banks;
    private readonly ClockValues[] guesses;
    private readonly bool[] changes;

    /// <summary>
    /// By station, and then for new clocks at each point of the values and for old ones at the start; then by guess.
    /// </summary>
    private readonly Table[]?[][] tables;

    private readonly int oldRow;

    /// <summary>The times left at which the pieces end.</summary>
    private readonly double[] pieces;

    public ClockTilt(Stations model, ClockBank[] banks, ClockValues[] guesses, double longest)
    {
        (this.model, this.banks, this.guesses) = (model, banks, guesses);
        (Time, oldRow) = (Math.Min(guesses.Max(guess => guess.Time), longest), guesses.Max(guess => guess.Points));
        pieces = [.. Enumerable.Range(0, 1 + (oldRow / PointsPerPiece))
            .Select(piece => guesses[0].TimeAt(piece * PointsPerPiece))];
        changes =
            [.. banks.Select((bank, i) => guesses.Any(guess => guess.Stations.Contains(i)) && bank.Law is not Deterministic)];
        tables = [.. changes.Select(isTilted => new Table[isTilted ? oldRow + 1 : 0][])];
    }

    /// <summary>How long before the end it begins.</summary>
    public double Time { get; }

    /// <summary>Whether paths go on beyond the end, so that it matters when a clock runs out there.</summary>
    public bool GoesOn { get; init; }

    public int Guesses => guesses.Length;

    public bool Changes(int station) => changes[station];

    /// <summary>The place among a station's routes that an individual takes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Route(int station, double left, int followed, Span<double> densities, ref ScalarRandom random)
    {
        var (routes, taken) = (model.All[station].Routes, 0);
        double point = random.Uniform();
        while (taken + 1 < routes.Length
            && (point -= routes[taken].Probability * Factor(guesses[followed], routes[taken].To)) >= 0)
            taken++;
        for (int guess = 0; guess < guesses.Length; guess++)
            densities[guess] *= Factor(guesses[guess], routes[taken].To);
        return taken;

        double Factor(ClockValues values, int to) => Ieee.Exp(values.LogValue(to, left) - values.LogOnward(station, left));
    }

    /// <summary>A clock's remaining time.</summary>
    /// <param name="left">The time until the end.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Draw(int station, double age, double left, int followed, Span<double> densities, ref ScalarRandom random)
    {
        var bank = banks[station];
        if (model.All[station].IsPooled)
            return Slowed(station, age, left, guesses[followed], ref random);
        int row = age > left && left > 0.99 * Time && bank.Rate == 0 ? oldRow
            : Math.Clamp((int)(guesses[0].PointAt(left) + 0.5), 1, oldRow - 1);
        var own = tables[station][row] ??= Build(station, row);
        double whole = bank.Gathered(age, left);
        var real = Chances.Of(whole);
        Span<Chances> tilted = stackalloc Chances[guesses.Length];
        for (int guess = 0; guess < tilted.Length; guess++)
        {
            double inside = real.Inside * own[guess].Inside, beyond = real.Beyond * own[guess].Beyond;
            tilted[guess] = new(inside / (inside + beyond), beyond / (inside + beyond));
        }
        if (random.Uniform() >= tilted[followed].Inside)
        {
            for (int guess = 0; guess < tilted.Length; guess++)
                densities[guess] *= tilted[guess].Beyond / real.Beyond;
            return GoesOn ? left + Math.Max(1e-12 * left, bank.Remaining(age + left, random.Exponential())) : double.MaxValue;
        }
        int cell = Array.BinarySearch(own[followed].Below, random.Uniform()) is var at && at >= 0 ? at : ~at;
        for (int guess = 0; guess < tilted.Length; guess++)
            densities[guess] *= tilted[guess].Inside / real.Inside * own[guess].Cells[cell];
        return Quantiles.Time(bank, age, left, whole, Quantiles.Within(cell, random.Uniform()));
    }

    /// <summary>Weighs the time that a pooled station's clock has really run, once it runs out or is stopped.</summary>
    /// <param name="left">The time until the end when it began to run, at that age.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Settle(int station, double age, double left, double ran, bool hasRunOut, Span<double> densities)
    {
        Span<double> spared = stackalloc double[guesses.Length];
        for (int piece = PieceAt(left); piece >= 0; piece--)
        {
            double span = Math.Min(ran, left - pieces[piece]), hazard = banks[station].Gathered(age, span);
            bool isLast = ran <= left - pieces[piece];
            for (int guess = 0; guess < spared.Length; guess++)
            {
                double factor = Slowing(station, piece, guesses[guess]);
                spared[guess] += (1 - factor) * hazard;
                densities[guess] *= isLast && hasRunOut ? factor : 1;
            }
            (age, left, ran, piece) = (age + span, pieces[piece], ran - span, isLast ? 0 : piece);
        }
        for (int guess = 0; guess < spared.Length; guess++)
            densities[guess] *= Ieee.Exp(spared[guess]);
    }

    // A service that may be pre-empted has its hazard tilted instead, piece by piece, so that only the part served is weighed.
    private double Slowed(int station, double age, double left, ClockValues values, ref ScalarRandom random)
    {
        double exposure = random.Exponential(), ran = 0;
        for (int piece = PieceAt(left); piece >= 0; piece--)
        {
            double span = left - ran - pieces[piece], hazard = banks[station].Gathered(age + ran, span);
            double factor = Slowing(station, piece, values);
            if (exposure < factor * hazard)
                return ran + banks[station].TimeToGather(age + ran, exposure / factor, span, hazard);
            (exposure, ran) = (exposure - (factor * hazard), ran + span);
        }
        return left + Math.Max(1e-12 * left, banks[station].Remaining(age + left, exposure));
    }

    private int PieceAt(double left) => Array.BinarySearch(pieces, left) is var at && at >= 0 ? at - 1 : ~at - 1;

    private static double Slowing(int station, int piece, ClockValues values) =>
        Math.Clamp(values.Release(station, (piece * PointsPerPiece) + (PointsPerPiece / 2)), LeastSlowing, 1);

    // An old clock is taken to have an even hazard over the time that is left.
    private Table[] Build(int station, int row)
    {
        double left = row == oldRow ? Time : guesses[0].TimeAt(row), whole = banks[station].Gathered(0, left);
        double[] rests = [.. Enumerable.Range(0, Quantiles.Count).Select(cell => row == oldRow || !(whole > 0)
            ? left * Quantiles.Middle(cell)
            : left - Quantiles.Time(banks[station], 0, left, whole, Quantiles.Middle(cell)))];
        return Array.ConvertAll(guesses, values =>
        {
            double own = values.LogValue(station, left), inside = 0;
            double[] cells = Array.ConvertAll(rests, rest => Math.Max(Least, Ieee.Exp(values.LogOnward(station, rest) - own)));
            double[] sums = [.. cells.Select((value, cell) => inside += value * Quantiles.Width(cell))];
            double beyond = Math.Max(Ieee.Exp(values.LogValue(station, 0) - own), Least * Math.Min(1, inside));
            return new Table([.. cells.Select(value => value / inside)], [.. sums.Select(sum => sum / inside)], inside, beyond);
        });
    }

    /// <param name="Cells">The tilt of each, given that the clock runs out in time.</param>
    /// <param name="Below">The tilted chance of each and all before it.</param>
    /// <param name="Inside">What the clock is worth if it does.</param>
    /// <param name="Beyond">What it is worth if it does not.</param>
    private readonly record struct Table(double[] Cells, double[] Below, double Inside, double Beyond);

    /// <summary>That a clock runs out before the end, and that it does not. Either may be tiny.</summary>
    private readonly record struct Chances(double Inside, double Beyond)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Chances Of(double hazard) =>
            Hazards.Chance(hazard) is var chance && chance < 0.5 ? new(chance, 1 - chance) : new(chance, Ieee.Exp(-hazard));
    }
}
