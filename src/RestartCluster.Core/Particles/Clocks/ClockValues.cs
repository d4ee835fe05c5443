using System.Runtime.CompilerServices;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Particles.Sites;

namespace RestartCluster.Core.Particles.Clocks;

/// <summary>
/// What an individual is worth as it starts at a station, by the time left, if it is served at once wherever it goes and is
/// worth a given amount at each station at the end. These are the renewal equations of a Bellman-Harris process.
/// </summary>
internal sealed class ClockValues
{
    /// <summary>
    /// The times left at which values are known: the first, over the shortest mean that matters, and their growth.
    /// </summary>
    private const double FirstTime = 0.02, Growth = 1.07;

    /// <summary>The individuals that paths to the event may owe to the time before the first point.</summary>
    private const double Unaimed = 0.003;

    /// <summary>To start a service and to end it are worth alike within this share, which adds next to no variance.</summary>
    private const double Alike = 0.05;

    private const int MostPoints = 400, Iterations = 2;

    private readonly Stations model;
    private readonly List<double>[] logs;
    private readonly double[][] releases;
    private readonly double unit, stretch;

    /// <param name="flows">The individuals that start at each station in a unit of time.</param>
    /// <param name="atEnd">What one is worth at each station at the end; 1 is as good as gone.</param>
    /// <param name="stretch">How many times longer the stations that are worth more are taken to keep an individual.</param>
    /// <param name="longest">No more time is ever left.</param>
    public ClockValues(Stations model, ClockBank[] banks, double[] flows, double[] atEnd, double stretch, double longest)
    {
        (this.model, this.stretch) = (model, stretch);
        int[] goals = [.. Enumerable.Range(0, atEnd.Length).Where(i => atEnd[i] != 1)];
        int[][] before = [.. atEnd.Select((_, to) => Enumerable.Range(0, atEnd.Length)
            .Where(from => model.All[from].Routes.Any(route => route.To == to)).ToArray())];
        Stations = SiteChain.Closure(before, goals);
        logs = [.. atEnd.Select(value => new List<double> { Ieee.Log(value) })];
        double[] means = [.. goals.Select(i => model.All[i].Law.Mean).DefaultIfEmpty(1)];
        unit = FirstTime * Math.Min(means.Min(), longest) / (Growth - 1);
        for (double owed = 1; (owed > Unaimed || Time < stretch * means.Max()) && Time < longest && Points < MostPoints; Points++)
        {
            double time = TimeAt(Points), step = time - Time;
            Array.ForEach(Stations, i => logs[i].Add(logs[i][^1]));
            foreach (int i in Enumerable.Repeat(Stations, Iterations).SelectMany(all => all))
            {
                logs[i][^1] = model.All[i].IsSource
                    ? logs[i][^2] + (step * Rate(i, time - (step / 2)))
                    : Ieee.Log(Solve(i, banks[i], atEnd[i], time));
            }
            owed = Stations.Where(i => !model.All[i].IsSource)
                .Sum(i => flows[i] * time * Math.Max(0, Math.Abs(Ieee.Exp(logs[i][^1] - LogOnward(i, time)) - 1) - Alike));
        }

        releases =
            [.. logs.Select((own, i) => own.Select((log, point) => Ieee.Exp(LogOnward(i, TimeAt(point)) - log)).ToArray())];

        double Rate(int source, double time) =>
            banks[source].Growth(LogValue(model.All[source].Routes[0].To, time));
    }

    /// <summary>Those whose individuals can come to be worth more or less than 1.</summary>
    public int[] Stations { get; }

    public int Points { get; } = 1;

    /// <summary>How long before the end the values stop mattering.</summary>
    public double Time => TimeAt(Points - 1);

    /// <summary>What the end of a service is worth at a point, over its start. It is 1 beyond the last point.</summary>
    public double Release(int station, int point) =>
        point < logs[station].Count ? releases[station][point] : 1;

    private double StretchOf(int station) => logs[station][0] == 0 ? 1 : stretch;

    public double TimeAt(int point) => unit * (Ieee.Pow(Growth, point) - 1);

    /// <summary>The inverse of <see cref="TimeAt"/>, with a fraction.</summary>
    public double PointAt(double time) => Ieee.Log(1 + (time / unit)) * (1 / Ieee.Log(Growth));

    /// <param name="station">Or -1 for the way out.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogValue(int station, double time)
    {
        if (station < 0 || logs[station] is not { Count: > 1 } own)
            return 0;
        double point = Math.Clamp(PointAt(time), 0, own.Count - 1);
        int below = Math.Min((int)point, own.Count - 2);
        return own[below] + ((point - below) * (own[below + 1] - own[below]));
    }

    /// <summary>ln of what the end of a service is worth, with so much time left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogOnward(int station, double time)
    {
        var routes = model.All[station].Routes;
        double own = model.All[station].IsSource ? LogValue(station, time) : 0, sum = 0;
        if (routes.Length == 1)
            return own + LogValue(routes[0].To, time);
        foreach (var (to, probability) in routes)
            sum += probability * Ieee.Exp(LogValue(to, time));
        return own + Ieee.Log(sum);
    }

    private double Solve(int station, ClockBank bank, double atEnd, double time)
    {
        double stretch = StretchOf(station);
        if (bank.Law is Deterministic { Time: var length })
            return stretch * length > time ? atEnd : Ieee.Exp(LogOnward(station, time - (stretch * length)));
        double whole = bank.Gathered(0, time / stretch), chance = Hazards.Chance(whole), sum = 0;
        for (int cell = 0; cell < Quantiles.Count && chance > 0; cell += Quantiles.Coarse)
        {
            double spent = stretch * Quantiles.Time(bank, 0, time / stretch, whole, Quantiles.Middle(cell, Quantiles.Coarse));
            sum += Quantiles.Width(cell, Quantiles.Coarse) * Ieee.Exp(LogOnward(station, time - spent));
        }
        return (chance * sum) + (Ieee.Exp(-whole) * atEnd);
    }
}
