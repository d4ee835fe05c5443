using System.Runtime.CompilerServices;
using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>
/// Puts a network's simulator together. Of simultaneous events, ends of service come first, from the last node to the first;
/// then repairs, failures, giving up, and last arrivals from outside.
/// </summary>
internal sealed class Parts
{
    private readonly Trial trial;
    private readonly Stream[] streams, modulated;
    private readonly Queue[] sharing;
    private readonly (Line[] Serving, int Age)[] aged;
    private readonly Line[] clocks;

    /// <summary>Lines that hold more than the variables tell, as soon as they hold anyone.</summary>
    private readonly Line[] telling;

    private readonly Line ticks;
    private readonly int parity;
    private readonly double tickRate;

    public Parts(Trial trial)
    {
        var (network, nodes) = (trial.Network, trial.Network.Nodes);
        (this.trial, parity) = (trial, trial.PlaceOf(Tagging.Parity));
        trial.Nodes = [.. nodes.Select((node, i) => node.Serves ? new Station(trial, i) : new Inlet(trial, i))];
        Stations = [.. trial.Nodes.OfType<Station>()];
        Outages = [.. Stations.Where(s => nodes[s.Index].Breakdowns is not null)
            .Select(s => new Outages(trial, s, nodes[s.Index].Breakdowns!))];
        streams = [.. network.Sources.Select(stream => new Stream(trial, stream.Node, stream.Class, stream.Source))];
        modulated = Array.FindAll(streams, stream => stream.Switches.Length > 0);
        sharing = [.. Stations.Where(s => nodes[s.Index].Discipline == Discipline.ProcessorSharing).Select(s => s.Queue)];
        aged = [.. Stations.Where(s => ShowsAge(nodes[s.Index]))
            .Select(s => (Array.FindAll(s.Queue.Serving, line => line.IsTimed), trial.PlaceOf(nodes[s.Index].Age)))];
        clocks =
        [
            .. Stations.Reverse().SelectMany(station => station.Queue.Serving),
            .. Outages.Select(own => own.Down),
            .. Outages.Select(own => own.Up),
            .. Stations.SelectMany(station => station.Queue.Waiting).Where(line => line.IsTimed || line.Rate > 0),
            .. streams.SelectMany(stream => stream.Switches.Prepend(stream.Arrivals)),
        ];
        var fixedTimes = network.Laws.Where(law => law is Deterministic or { HasAtoms: true });
        (ticks, tickRate) = (trial.Clock(_ => { }), network.Watch?.Tagging?.TickRate ?? 0);
        trial.Race = new(
            tickRate > 0 ? [.. clocks, ticks] : clocks,
            sameTime: 1e-9 * fixedTimes.Select(law => law.Mean).DefaultIfEmpty().Min());
        var plain = Stations
            .Where(s => nodes[s.Index].ServedClasses.Count() == 1 && Joiner.NoteOfAll(network, s.Index) is not null)
            .SelectMany(s => s.Queue.Waiting.Concat(s.Queue.Serving));
        telling = [.. trial.Store.Lines.ToArray().Except(plain).Except(Outages.SelectMany(own => new[] { own.Up, own.Down }))
            .Except(streams.Select(stream => stream.Arrivals))];
    }

    public Station[] Stations { get; }

    public Outages[] Outages { get; }

    public static bool ShowsAge(ServiceNode node) => node.ByClass.Any(treatment => treatment.Service is { IsMemoryless: false });

    /// <summary>The steps that the audit can force: each clock, and each route that may follow it at once.</summary>
    public IEnumerable<(Line Line, double? Route, double Chance)> Kinds()
    {
        var routers = Stations
            .SelectMany(s => s.Queue.Serving.Zip(
                trial.Network.Nodes[s.Index].ServedClasses, (line, c) => (line, Router: s.Routers[c])))
            .Concat(streams.Where(stream => stream.PassesOn)
                .Select(stream => (line: stream.Arrivals, Router: stream.FirstRouter)))
            .ToDictionary();
        return clocks.SelectMany(line => routers.GetValueOrDefault(line) is RandomRouter { Chances: [_, _, ..] chances }
            ? chances.Select((chance, i) => (line, (double?)(chances[..i].Sum() + (chance / 2)), chance))
            : [(line, null, 1.0)]);
    }

    /// <summary>Fills the lines of a new trial from its variables.</summary>
    public void Start()
    {
        Array.ForEach(Outages, own => own.Start());
        Array.ForEach(Stations, station => station.Start());
        Array.ForEach(streams, stream => stream.Start());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetRates()
    {
        foreach (var stream in modulated)
            stream.Modulate();
        foreach (var queue in sharing)
            queue.Share();
        ticks.Rate = tickRate > 0 && trial.Shown[parity] > 0 ? tickRate : 0;
    }

    /// <summary>Sets the ages, and the last variable, which is 1 unless the others are the whole state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Show()
    {
        foreach (var (serving, age) in aged)
        {
            trial.Shown[age] = 0;
            foreach (var line in serving)
                trial.Shown[age] = line.Count > 0 ? Math.Max(trial.Shown[age], line.Age(0)) : trial.Shown[age];
        }

        bool isWhole = (parity < 0 || trial.Shown[parity] == 0) && trial.Race.IsNew();
        for (int i = 0; isWhole && i < telling.Length; i++)
            isWhole = telling[i].Count == 0;
        trial.Shown[^1] = isWhole ? 0 : 1;
    }
}
