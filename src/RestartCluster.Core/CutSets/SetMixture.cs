using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.CutSets;

/// <summary>
/// Draws a cut set under one of several guesses at what its members add. A set that every guess underrates by far would go
/// unseen, so each way in which members come to fail together has a guess and a fixed share of its own. Threads share it.
/// </summary>
internal sealed class SetMixture
{
    /// <summary>
    /// Dependent events fail together more often than their guides say, so this share of the sets is drawn with each weight to
    /// this power. That favours a member of probability 1e-4 sixteen times.
    /// </summary>
    private const double TemperedShare = 0.15, TemperedPower = 0.7;

    /// <summary>Of the guesses in which members wait for a repairer, if there are any.</summary>
    private const double WaitingShare = 0.5;

    private readonly CutSetFamily family;
    private readonly TreeGraph graph;
    private readonly EventGuide[] guides;
    private readonly bool isFirstPassage;
    private readonly List<(SetSampler Sampler, double Share)> parts = [];

    public SetMixture(CutSetFamily family, TreeGraph graph, EventGuide[] guides, bool isFirstPassage)
    {
        (this.family, this.graph, this.guides, this.isFirstPassage) = (family, graph, guides, isFirstPassage);
        var waiting = Waiting().ToList();
        Nominal = Add(_ => 1, waiting.Count == 0 ? 1 : 1 - WaitingShare);
        waiting.ForEach(factor => Add(factor, WaitingShare / waiting.Count));
    }

    /// <summary>The sum of the sets' weights if no member waits, which is the answer's rough size.</summary>
    public double Nominal { get; }

    /// <returns>The member that fails last, or -1.</returns>
    public int Draw(List<int> set, ref ScalarRandom random)
    {
        int chosen = 0;
        for (double left = random.Uniform() - parts[0].Share; left > 0 && chosen < parts.Count - 1;)
            left -= parts[++chosen].Share;
        return parts[chosen].Sampler.Draw(set, ref random);
    }

    public double Probability(List<int> set, int last)
    {
        double sum = 0;
        foreach (var (sampler, share) in parts)
            sum += share * sampler.Probability(set, last);
        return sum;
    }

    // While repairs of some length hold all repairers, quicker events stay down that long. Those repairs are either outside the
    // set, or else its own members, whose rarity all sets then share.
    private IEnumerable<Func<int, double>> Waiting()
    {
        int[] queued = [.. Enumerable.Range(0, guides.Length)
            .Where(e => graph.Crew is not null && graph.Events[e] is { Repair: not null, Stages.Length: > 0 })];
        double[] stays = [.. queued.Select(e => guides[e].Stay).OrderDescending()];
        for (int i = 0; i < stays.Length && stays[i] > 2 * stays[^1];)
        {
            double wait = stays[i], least = wait / Math.Min(FailureSchedule.AlikeStays, Math.Sqrt(wait / stays[^1]));
            double held = Math.Clamp(queued.Where(e => guides[e].Stay > least).Sum(e => guides[e].Probability), 1e-100, 1);
            foreach (double ofSlow in (double[])[1, 1 / held])
                yield return e => graph.Events[e].Repair is null ? 1 : guides[e].Stay > least ? ofSlow : wait / guides[e].Stay;
            i = Array.FindIndex(stays, stay => stay <= least);
        }
    }

    // Returns the sum of the weights. A first passage comes with the failure of one member, or else at the start.
    private double Add(Func<int, double> factor, double share)
    {
        double[] failed = Weights(e => Math.Min(1, guides[e].Probability * factor(e)));
        SetSampler[] samplers = isFirstPassage
            ? [new(family, failed, Weights(e => guides[e].Failures, others: false)), new(family, Weights(_ => 0))]
            : [new(family, failed)];
        double total = samplers.Sum(sampler => sampler.Total);
        foreach (var sampler in samplers.Where(sampler => sampler.Total > 0))
        {
            parts.Add((sampler, share * (1 - TemperedShare) * sampler.Total / total));
            parts.Add((sampler.Tempered(TemperedPower), share * TemperedShare * sampler.Total / total));
        }

        return total;
    }

    private double[] Weights(Func<int, double> ofEvent, bool others = true) =>
        [.. family.Variables.Select(v => v.Kind == CutKind.Worn ? ofEvent(v.Index) : others ? v.Probability(graph) : 0)];
}
