using RestartCluster.Core.Kernel;
using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.CutSets;

/// <summary>Runs independent paths of a tree as it is, and adds up what they earn. Each unit of work has its own.</summary>
internal class TreeTrials
{
    /// <summary>After so many steps a path looks up: for the end of its budget, and for whether it can still fail.</summary>
    private const int Stretch = 1024;

    private long mostEvents, events;
    private CancellationToken token;

    public TreeTrials(CutSetSystem system)
    {
        (System, Path) = (system, new(system.Graph, Tosses));
        InState = system.Family is null ? null : new(system.Family, system.Graph);
    }

    protected CutSetSystem System { get; }

    protected TreePath Path { get; }

    protected SetsInState? InState { get; }

    /// <summary>The cut set through which the last path failed.</summary>
    protected List<int> Set { get; } = [];

    protected bool IsDown => Path.State.IsDown(System.Target.Node);

    /// <summary>The size of a reward, by which it is divided before it is squared.</summary>
    protected virtual double Scale => 1;

    /// <summary>After the reward come the sums that <see cref="FailureParts.Estimated"/> takes.</summary>
    /// <exception cref="InfiniteValueException">A path can no longer fail, and the mean time is asked.</exception>
    public Tally Run(long paths, ulong key, long mostEvents, CancellationToken token)
    {
        (Path.Random, this.mostEvents, this.token) = (new(key), mostEvents, token);
        double[] sums = new double[2 + (2 * System.Parts.Count)];
        var (hits, time) = (0L, 0.0);
        for (long i = 0; i < paths && events <= mostEvents; i++, events++)
        {
            token.ThrowIfCancellationRequested();
            var (reward, @base) = Sample();
            time += @base;
            if (!(reward > 0))
                continue;
            hits++;
            foreach (int part in System.Parts.Of(Set).Append(-1))
            {
                sums[2 + (2 * part)] += reward / Scale;
                sums[3 + (2 * part)] += reward / Scale * (reward / Scale);
            }
        }

        return new() { Events = events, Roots = paths, Hits = hits, Base = time, Rewards = [sums[0] * Scale, .. sums], Overrun = events > mostEvents };
    }

    protected virtual (double Reward, double Base) Sample()
    {
        if (!System.Target.IsFirstPassage)
            return (ShareOfTimeDown(), 1);
        Path.Start();
        RunUntil(System.Target.Within);
        bool isMeanTime = System.Target.Question == TreeQuestion.MeanTime;
        if (IsDown)
            PickSet();
        else if (isMeanTime && events <= mostEvents)
            throw new InfiniteValueException("a path can no longer fail");
        return (IsDown ? 1 : 0, isMeanTime ? Path.Now : 1);
    }

    protected virtual bool Tosses(int coin, double probability) => Path.Random.Uniform() < probability;

    /// <summary>Lets the clocks run until a time, or until a first passage.</summary>
    /// <returns>Whether the path has come to that time.</returns>
    protected bool RunUntil(double end)
    {
        while (!(System.Target.IsFirstPassage && IsDown))
        {
            var (clock, time) = Path.Next();
            if (time > end || double.IsInfinity(time))
            {
                Path.WaitUntil(end);
                return true;
            }

            Take(clock, time);
            if (events % Stretch != 0)
                continue;
            token.ThrowIfCancellationRequested();
            if (events > mostEvents || (double.IsInfinity(end) && !FailSafeSearch.CanFail(System.Graph, Path.State, System.Target.Node)))
                break;
        }

        return false;
    }

    protected void Take(int clock, double time)
    {
        events++;
        Path.WaitUntil(time);
        Path.Expire(clock);
    }

    // Over as long again as the path took to settle. The cut set is that of an instant which is picked evenly from the time down.
    private double ShareOfTimeDown()
    {
        Path.Start(isAged: true);
        double start = System.Instant(ref Path.Random), end = start + System.Horizon, down = 0;
        for (RunUntil(start); events <= mostEvents;)
        {
            var (clock, time) = Path.Next();
            double stay = IsDown ? Math.Min(time, end) - Path.Now : 0;
            if (stay > 0 && Path.Random.Uniform() * (down += stay) < stay)
                PickSet();
            if (time > end)
                break;
            Take(clock, time);
        }

        return down / System.Horizon;
    }

    private void PickSet()
    {
        InState?.Read(Path.State);
        InState?.Draw(Set, ref Path.Random);
    }
}
