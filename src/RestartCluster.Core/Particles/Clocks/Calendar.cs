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
    private int size;

    public double Now { get; private set; }

    public long Events { get; private set; }

    /// <summary>The individuals at each station.</summary>
    public ReadOnlySpan<int> Counts => counts;

    /// <summary>When the next event is due.</summary>
    public double Next => size == 0 ? double.PositiveInfinity : heap[0].Due;

    /// <summary>What draws the times and routes until <see cref="End"/>; null for the model's own laws.</summary>
    public ClockTilt? Tilt { get; private set; }

    public double End { get; private set; }

    /// <summary>The likelihood ratio of all that was drawn under the tilt.</summary>
    public double Ratio { get; private set; }

    public void Start(bool isLongRun, ref ScalarRandom random)
    {
        (Now, size, Tilt) = (0, 0, null);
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
        (Now, size, Tilt, End, Ratio) = (from.Now, from.size, tilt, end, 1);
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
        var (tilt, total, last) = (Now < End ? Tilt : null, 0.0, 0);
        foreach (var (to, probability) in routes)
            total += probability * (tilt?.Value(to, End - Now) ?? 1);
        double value = 1;
        for (double point = random.Uniform() * total; last < routes.Length && point >= 0; last++)
            point -= routes[last].Probability * (value = tilt?.Value(routes[last].To, End - Now) ?? 1);
        Ratio *= tilt is null ? 1 : total / value;
        return routes[last - 1].To;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Serve(int station, ref ScalarRandom random)
    {
        if (stations[station].IsPooled)
            ShareCrew(ref random);
        for (; !stations[station].IsPooled && running[station] < Math.Min(counts[station], stations[station].Servers); running[station]++)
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
        var (time, ratio) = Tilt is { } tilt && Now < End && tilt.Changes(station)
            ? tilt.Draw(station, age, End - Now, ref random)
            : (banks[station].Remaining(age, random.Exponential()), 1);
        Ratio *= ratio;
        return new(Now + time, Now - age, station);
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

    private readonly record struct Clock(double Due, double Began, int Station);
}
