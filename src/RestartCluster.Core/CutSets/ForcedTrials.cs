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

    protected override double Scale =>
        System.Target.Kind == TreeQuestion.MeanTime ? System.Nominal / System.Horizon : System.Nominal;

    protected override (double Reward, double Base) Sample()
    {
        var target = System.Target;
        int last = DrawSet(), lastEvent = last < 0 ? -1 : System.Family!.Variables[last].Index;
        var set = ToForce(lastEvent);
        hasBegun = set.Events.Count == 0;
        double density = blockers.Draw(forced, ref Path.Random) * schedule.Draw(set, ref Path.Random);
        if (!(density > 0))
            return (0, 1);
        weight /= density;
        Path.Start(isAged: target.Kind != TreeQuestion.Unreliability);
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

    // Returns the member that fails last, or -1. It is drawn again, since the sampler knows nothing of the gates' orders.
    private int DrawSet()
    {
        var (last, variables) = (System.Sets!.Draw(Set, ref Path.Random), System.Family!.Variables);
        Array.ForEach([members, forced, ordered, coins], list => list.Clear());
        foreach (int v in Set)
        {
            if (variables[v].Cause(System.Graph) is { } cause)
                (variables[v].Kind == CutKind.Worn ? members : coins).Add(cause);
            else if (variables[v].Kind == CutKind.InOrder)
                ordered.Add(variables[v].Index);
        }

        if (last < 0)
        {
            weight = 1 / System.Sets.Probability(Set, last);
            return last;
        }

        double[] chances = [.. Set.Select(v => System.Sets.Probability(Set, v))];
        double ofSet = chances.Sum();
        for (int i = 0; i < chances.Length; i++)
        {
            // One wrong guess about a gate counts against a member once, however many others lie under that gate.
            double factor = 1;
            foreach (int other in chances[i] > 0 ? members : [])
                factor = Math.Min(factor, System.Precedence.Factor(variables[Set[i]].Index, other, ordered));
            chances[i] *= factor;
        }

        last = Set[Choice.Draw(chances, ref Path.Random, out double ofLast)];
        weight = 1 / (ofSet * ofLast);
        return last;
    }

    private ForcedSet ToForce(int last)
    {
        // The last failure must be put where the others are, unless all of those last.
        var (guides, target) = (System.Guides.Events, System.Target);
        bool allLast = members.TrueForAll(e => guides[e].IsLasting), isEndless = double.IsInfinity(target.Within);
        forced.AddRange(members.Where(e =>
            !guides[e].IsLasting || (!isEndless && (guides[e].Probability < Likely || (e == last && !allLast)))));
        double? end = target.Kind != TreeQuestion.Unreliability ? System.Instant(ref Path.Random)
            : last < 0 ? 0
            : forced.Contains(last) ? null
            : target.Within;
        int[] given = forced.Count == members.Count ? [.. coins] : [.. coins, .. members.Except(forced)];
        return new(forced, forced.Contains(last) ? last : -1, ordered, blockers.Chosen, given, end);
    }

    // False if a step cannot be taken.
    private bool FollowSchedule()
    {
        foreach (var step in schedule.Steps)
        {
            // The mean time is one over the rate of failures of a tree that starts anew after each.
            while (System.Target.Kind == TreeQuestion.MeanTime && !hasBegun && !RunUntil(step.Time) && IsDown)
                Path.Start(time: Path.Now);
            if (!RunUntil(step.Time) || (step == schedule.FirstInQueue && !FindsBlockers()))
                return false;
            var (e, isRepair) = (step.Event, step.Stage == ForcedStep.Repair);
            int clock = isRepair ? Path.RepairOf(e) : e;
            if (!((isRepair || Path.State.Stage(e) == step.Stage) && (weight *= Path.Rate(clock)) > 0))
                return false;
            if (step.Stage == 0)
                Hold(e);
            hasBegun = true;
            Take(clock, step.Time);
            if (isRepair)
                Path.Release(clock);
        }

        return true;
    }

    private void Hold(int e)
    {
        Path.Hold(e);
        if (!blockers.Chosen.Contains(e) || Blockers.IsRepairForced(System.Graph.Events[e]))
            Path.Hold(Path.RepairOf(e));
        foreach (int inspection in System.Graph.Events[e].Inspections)
            Path.Hold(Path.PeriodOf(inspection));
    }

    // From here on, a blocker may fail again.
    private bool FindsBlockers()
    {
        blockers.Chosen.ForEach(Path.Release);
        return blockers.Match(Path.State, forced);
    }
}
