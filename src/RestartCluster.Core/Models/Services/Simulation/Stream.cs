namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>The arrivals of one <see cref="Source"/>, and the changes of its mode if it has modes.</summary>
internal sealed class Stream
{
    private readonly Trial trial;
    private readonly Source source;
    private readonly int node, @class, mode;

    public Stream(Trial trial, int node, int @class, Source source)
    {
        (this.trial, this.node, this.@class, this.source) = (trial, node, @class, source);
        mode = trial.PlaceOf(trial.Network.Variables.Mode(trial.Network.Nodes[node], @class));
        Arrivals = source is Renewal { Gaps: { IsMemoryless: false } gaps }
            ? trial.Store.Add(default(Customer), [Trial.ClockOf(gaps)])
            : trial.Clock(Arrive);
        (Arrivals.Expire, Arrivals.Rate) = (Arrive, source is Renewal { Gaps: { IsMemoryless: true } law } ? 1 / law.Mean : 0);
        Switches = [.. (source as Modulated)?.Rates.Select((_, to) => trial.Clock(_ => trial.Shown[mode] = to)) ?? []];
    }

    public Line Arrivals { get; }

    /// <summary>One clock for each mode to go to.</summary>
    public Line[] Switches { get; }

    public bool PassesOn => trial.Nodes[node] is not Station;

    public Router FirstRouter => trial.Nodes[node].Routers[@class];

    public void Start()
    {
        if (Arrivals.IsTimed)
            Arrivals.Add(default);
    }

    /// <summary>Sets the rates of the trial's mode.</summary>
    public void Modulate()
    {
        var (modulated, from) = ((Modulated)source, (int)trial.Shown[mode]);
        Arrivals.Rate = modulated.Rates[from];
        for (int to = 0; to < Switches.Length; to++)
            Switches[to].Rate = to == from ? 0 : modulated.Switching[from][to];
    }

    private void Arrive(int place)
    {
        if (Arrivals.IsTimed)
            Arrivals.Age(place) = Arrivals.Due(place) = 0;
        for (int i = 0; i < source.Batch; i++)
            trial.Nodes[node].Receive(trial.Watcher.ComesFromOutside(new(@class, 0)), null);
    }
}
