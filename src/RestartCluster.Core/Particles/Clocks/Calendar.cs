using System.Runtime.CompilerServices;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Particles.Clocks;

/// <summary>
/// One path of a model of stations. The clocks that run wait in a heap by the time at which they are due, so an event costs
/// the logarithm of their number. Each thread has its own.
/// </summary>
internal sealed class Calendar(Stations model, ClockBank[] banks)
{
    private readonly Station[] stations = [.. model.All];
    private readonly int[] counts = new int[banks.Length], running = new int[banks.Length];
    private readonly int[] pooled = [.. Enumerable.Range(0, banks.Length).Where(i => model.All[i].IsPooled)];

    /// <summary>The ages of pre-empted services. The last of a station's resumes first.</summary>
    private readonly List<(int Station, double Age)> paused = [];

    // Sums of fixed times that should be equal differ by rounding, so each station's are set a little after the one before.
    private readonly double tie =
        1e-9 * model.All.Select(station => station.Law).OfType<Deterministic>().Select(law => law.Time).DefaultIfEmpty().Min();

    private Clock[] heap = new Clock[16];
    private int size, followed;

    /// <summary>What draws the times and routes until the end; null for the model's own laws.</summary>
    private ClockTilt? tilt;

    private double[] densities = [];
    private double end;

    public double Now { get; private set; }

    public long Events { get; private set; }

    /// <summary>The individuals at each station.</summary>
    public ReadOnlySpan<int> Counts => counts;

    /// <summary>When the next event is due.</summary>
    public double Next => size == 0 ? double.PositiveInfinity : heap[0].Due;

    public void Start(bool isLongRun, ref ScalarRandom random)
    {
        (Now, size, tilt) = (0, 0, null);
        paused.Clear();
        for (int i = 0; i < stations.Length; i++)
        {
            (counts[i], running[i]) = (stations[i].Initial, 0);
            for (; running[i] < Math.Min(counts[i], stations[i].Servers); running[i]++)
                Add(i, isLongRun && stations[i].StartsAged ? banks[i].TypicalAge(ref random) : 0, ref random);
        }
    }

    /// <summary>Becomes a copy of another path, whose clocks a tilt draws again given their ages.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Branch(Calendar from, ClockTilt tilt, double end, ref ScalarRandom random)
    {
        (Now, size, this.tilt, this.end, followed) = (from.Now, from.size, tilt, end, (int)random.Below(tilt.Guesses));
        Array.Resize(ref densities, tilt.Guesses);
        Array.Fill(densities, 1);
        from.counts.CopyTo(counts, 0);
        from.running.CopyTo(running, 0);
        paused.Clear();
        paused.AddRange(from.paused);
        heap = heap.Length < size ? new Clock[from.heap.Length] : heap;
        for (int at = 0; at < size; at++)
        {
            var clock = from.heap[at];
            heap[at] = tilt.Changes(clock.Station) ? Drawn(clock.Station, Now - clock.Began, ref random) : clock;
        }
        Reorder();
    }

    /// <summary>Ends a path that has branched, and returns the likelihood ratio of all that it drew.</summary>
    public double Finish()
    {
        for (int at = 0; at < size; at++)
            Settle(heap[at], hasRunOut: false);
        return densities.Length / densities.Sum();
    }

    /// <summary>Runs every event up to a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RunTo(double time, ref ScalarRandom random)
    {
        while (Next <= time)
            Step(ref random);
        Now = time;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(ref ScalarRandom random)
    {
        int from = heap[0].Station;
        (Now, Events) = (Math.Max(Now, heap[0].Due), Events + 1);
        Settle(heap[0], hasRunOut: true);
        Sink(0, heap[--size]);
        running[from]--;
        counts[from] -= stations[from].IsSource ? 0 : 1;
        int to = Route(from, ref random);
        if (to >= 0 && counts[to] < stations[to].Capacity)
            counts[to]++;
        Serve(from, ref random);
        if (to >= 0)
            Serve(to, ref random);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Route(int from, ref ScalarRandom random)
    {
        var routes = stations[from].Routes;
        if (routes.Length == 1)
            return routes[0].To;
        if (tilt is not null && Now < end)
            return routes[tilt.Route(from, end - Now, followed, densities, ref random)].To;
        int taken = 0;
        for (double point = random.Uniform(); taken + 1 < routes.Length && (point -= routes[taken].Probability) >= 0;)
            taken++;
        return routes[taken].To;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Serve(int station, ref ScalarRandom random)
    {
        if (stations[station].IsPooled)
        {
            ShareCrew(ref random);
            return;
        }
        for (; running[station] < Math.Min(counts[station], stations[station].Servers); running[station]++)
            Add(station, 0, ref random);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ShareCrew(ref ScalarRandom random)
    {
        int free = model.Crew;
        foreach (int station in pooled)
        {
            int wanted = Math.Min(counts[station], free);
            for (free -= wanted; running[station] > wanted; running[station]--)
                PauseYoungest(station);
            for (; running[station] < wanted; running[station]++)
                Add(station, Resume(station), ref random);
        }
    }

    private void PauseYoungest(int station)
    {
        int youngest = -1;
        for (int at = 0; at < size; at++)
            youngest = heap[at].Station == station && (youngest < 0 || heap[at].Began > heap[youngest].Began) ? at : youngest;
        paused.Add((station, Now - heap[youngest].Began));
        Settle(heap[youngest], hasRunOut: false);
        heap[youngest] = heap[--size];
        Reorder();
    }

    private double Resume(int station)
    {
        for (int at = paused.Count - 1; at >= 0; at--)
        {
            if (paused[at] is var (own, age) && own != station)
                continue;
            paused.RemoveAt(at);
            return age;
        }
        return 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Clock Drawn(int station, double age, ref ScalarRandom random)
    {
        double time = tilt is not null && Now < end && tilt.Changes(station)
            ? tilt.Draw(station, age, end - Now, followed, densities, ref random)
            : banks[station].Remaining(age, random.Exponential());
        return new(Now + time, Now - age, Now, station);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Settle(in Clock clock, bool hasRunOut)
    {
        if (tilt is not null && stations[clock.Station].IsPooled && tilt.Changes(clock.Station) && clock.Drawn < end)
            tilt.Settle(clock.Station, clock.Drawn - clock.Began, end - clock.Drawn, Now - clock.Drawn, hasRunOut, densities);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int station, double age, ref ScalarRandom random)
    {
        if (size == heap.Length)
            Array.Resize(ref heap, 2 * size);
        var (clock, at) = (Drawn(station, age, ref random), size++);
        for (; at > 0 && Key(clock) < Key(heap[(at - 1) / 2]); at = (at - 1) / 2)
            heap[at] = heap[(at - 1) / 2];
        heap[at] = clock;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reorder()
    {
        for (int at = (size / 2) - 1; at >= 0; at--)
            Sink(at, heap[at]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Sink(int at, Clock clock)
    {
        for (int child; (child = (2 * at) + 1) < size; at = child)
        {
            child += child + 1 < size && Key(heap[child + 1]) < Key(heap[child]) ? 1 : 0;
            if (!(Key(heap[child]) < Key(clock)))
                break;
            heap[at] = heap[child];
        }
        heap[at] = clock;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Key(in Clock clock) => clock.Due + (clock.Station * tie);

    /// <param name="Began">When its age was 0, had it never paused.</param>
    private readonly record struct Clock(double Due, double Began, double Drawn, int Station);
}
