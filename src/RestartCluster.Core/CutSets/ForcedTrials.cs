namespace RestartCluster.Core.CutSets;

/// <summary>
/// Runs paths on each of which one cut set is made to fail. A failure that is put at the time t weighs the path by the hazard
/// rate that the event has then, and the clocks that would undo it are held, which weighs it by their survival. All else runs as
/// the tree has it. A path that ends with N cut sets failed could have come from each, and so counts 1 / N.
/// </summary>
internal sealed class ForcedTrials(CutSetSystem system) : TreeTrials(system)
{
    /// <summary>A lasting event that is more likely than this to fail in time is left to do so.</summary>
    private const double Likely = 0.5;

    /// <summary>The chance given to a dependency that may be tossed several times, of which only the last counts.</summary>
    private const double Repeated = 0.9;

    private readonly FailureSchedule schedule = new(system.Graph, system.Guides, system.Precedence);
    private readonly Blockers blockers = new(system.Graph, system.Guides);
    private readonly List<int> members = [], forced = [], ordered = [], coins = [];
    private double weight;
    private bool hasBegun;

    protected override double Scale => System.Target.Question == TreeQuestion.MeanTime ? System.Nominal / System.Horizon : System.Nominal;

    protected override (double Reward, double Base) Sample()
    {
        var target = System.Target;
        int last = System.Draw(Set, ref Path.Random), lastEvent = last < 0 ? -1 : System.Family!.Variables[last].Index;
        var set = Choose(lastEvent);
        (weight, hasBegun) = (1 / System.Probability(Set, last), set.Events.Count == 0);
        double density = blockers.Draw(forced, ref Path.Random) * schedule.Draw(set, ref Path.Random);
        if (!(density > 0))
            return (0, 1);
        weight /= density;
        Path.Start(isAged: target.Question != TreeQuestion.Unreliability);
        if (!FollowSchedule())
            return (0, 1);
        if (set.Last < 0)
            RunUntil(schedule.End);
        if (!IsDown || (target.IsFirstPassage && Path.LastWorn != lastEvent))
            return (0, 1);
        InState!.Read(Path.State);
        return (Set.TrueForAll(InState.Holds) ? weight * Path.Survival / InState.Count(with: last) : 0, 1);
    }

    protected override bool Tosses(int coin, double probability)
    {
        bool isOnce = coin < System.Graph.Events.Length || !System.Graph.HasRenewal;
        if (!coins.Contains(coin) || !(isOnce || hasBegun))
            return base.Tosses(coin, probability);
        double chance = isOnce ? 1 : Math.Max(probability, Repeated);
        bool lands = base.Tosses(coin, chance);
        weight *= lands ? probability / chance : (1 - probability) / (1 - chance);
        return lands;
    }

    private ForcedSet Choose(int last)
    {
        Array.ForEach([members, forced, ordered, coins], list => list.Clear());
        foreach (var variable in Set.Select(v => System.Family!.Variables[v]))
        {
            (variable.Kind switch { CutKind.Worn => members, CutKind.InOrder => ordered, CutKind.Claimed => null, _ => coins })
                ?.Add(variable.Cause(System.Graph) ?? variable.Index);
        }

        // The last failure must be put where the others are, unless all of those last.
        var (guides, target) = (System.Guides.Events, System.Target);
        bool allLast = members.TrueForAll(e => guides[e].IsLasting), isEndless = double.IsInfinity(target.Within);
        forced.AddRange(members.Where(e =>
            !guides[e].IsLasting || (!isEndless && (guides[e].Probability < Likely || (e == last && !allLast)))));
        double? end = target.Question != TreeQuestion.Unreliability ? System.Instant(ref Path.Random)
            : last < 0 ? 0
            : forced.Contains(last) ? null
            : target.Within;
        return new(forced, forced.Contains(last) ? last : -1, ordered, blockers.Chosen, end);
    }

    // False if a step cannot be taken.
    private bool FollowSchedule()
    {
        var (graph, isQueued) = (System.Graph, false);
        foreach (var (e, stage, time) in schedule.Steps)
        {
            // The mean time is one over the rate of failures of a tree that starts anew after each.
            while (System.Target.Question == TreeQuestion.MeanTime && !hasBegun && !RunUntil(time) && IsDown)
                Path.Start(time: Path.Now);
            if (!RunUntil(time) || (stage != ForcedStep.Repair && Path.State.Stage(e) != stage))
                return false;
            if (!isQueued && graph.Events[e] is { Repair: not null } node && stage == node.Stages.Length - 1 && forced.Contains(e)
                && !(isQueued = blockers.Match(Path.State, forced)))
                return false;
            int clock = stage == ForcedStep.Repair ? graph.Events.Length + e : e;
            if (!((weight *= Path.Rate(clock)) > 0))
                return false;
            if (stage == 0)
                Path.Hold(e);
            hasBegun = true;
            Take(clock, time);
            if (stage == ForcedStep.Repair)
                Path.Release(e);
        }

        return true;
    }
}
