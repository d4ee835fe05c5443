namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>The breakdowns of a station's servers, each of which is in one of two lines.</summary>
internal sealed class Outages
{
    private readonly Trial trial;
    private readonly int servers, downCount;

    public Outages(Trial trial, Station station, Breakdowns laws)
    {
        var node = trial.Network.Nodes[station.Index];
        (this.trial, servers, downCount) = (trial, node.Servers, trial.PlaceOf(node.Down));
        Up = trial.Store.Add(default(Customer), [Trial.ClockOf(laws.Failure)]);
        Down = trial.Store.Add(default(Customer), [Trial.ClockOf(laws.Repair)]);
        Up.Expire = place => Move(Up, place, Down, station.Queue.Fail);
        Down.Expire = place => Move(Down, place, Up, station.Queue.Assign);
    }

    public int Servers => servers;

    public Line Up { get; }

    public Line Down { get; }

    public void Start()
    {
        for (int server = 0; server < servers; server++)
            (server < trial.Shown[downCount] ? Down : Up).Add(default);
    }

    private void Move(Line from, int place, Line to, Action then)
    {
        from.Take(place);
        to.Add(default);
        trial.Shown[downCount] = Down.Count;
        then();
    }
}
