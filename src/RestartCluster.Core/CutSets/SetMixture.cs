using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.CutSets;

/// <summary>
/// Draws a cut set under one of several guesses at what its members add. A set that every guess underrates by far would go
/// unseen, so each way in which members come to fail together has a guess and a fixed share of its own. Threads share it.
/// </summary>
internal sealed class SetMixture
{
    /// <summary>Of the guesses in which members wait for a repairer, if there are any.</summary>
    private const double WaitingShare = 0.5;

    /// <summary>A long repair is one that has gathered this hazard.</summary>
    private const double LongRepair = 6;

    /// <summary>
    /// Dependent events fail together more or less often than their guides say, so some sets are drawn with each weight to a
    /// power. These favour a member of probability 1e-4 sixteen and four hundred times.
    /// </summary>
    private static readonly (double Power, double Share)[] Tempering = [(1, 0.75), (0.7, 0.125), (0.35, 0.125)];

    private readonly CutSetFamily family;
    private readonly TreeGraph graph;
    private readonly EventGuide[] guides;
    private readonly bool isFirstPassage;
    private readonly Part[] parts;
    private readonly Part[][] usual;

    public SetMixture(CutSetFamily family, TreeGraph graph, EventGuides guides, bool isFirstPassage)
    {
        (this.family, this.graph, this.guides, this.isFirstPassage) = (family, graph, guides.Events, isFirstPassage);
        var waiting = Waiting(guides.Grid.End).ToList();
        usual = PartsOf(_ => 1, waiting.Count == 0 ? 1 : 1 - WaitingShare);
        parts = [.. usual.Concat(waiting.SelectMany(guess => PartsOf(guess, WaitingShare / waiting.Count))).SelectMany(p => p)];
        Nominal = usual.Sum(tempered => tempered[0].Sampler.Total);
    }

    /// <summary>The sum of the sets' weights if no member waits, which is the answer's rough size.</summary>
    public double Nominal { get; }

    /// <returns>The member that fails last, or -1.</returns>
    public int Draw(List<int> set, ref ScalarRandom random)
    {
        int chosen = 0;
        for (double left = random.Uniform() - parts[0].Share; left > 0 && chosen < parts.Length - 1;)
            left -= parts[++chosen].Share;
        return parts[chosen].Sampler.Draw(set, ref random);
    }

    public double Probability(List<int> set, int last)
    {
        double sum = 0;
        foreach (var (sampler, _, share) in parts)
            sum += share * sampler.Probability(set, last);
        return sum;
    }

    /// <summary>The least chance of a draw for sets that make so much of <see cref="Nominal"/> together.</summary>
    public double LeastChance(double weight) => usual.Where(tempered => tempered[0].Sampler.Total >= weight)
        .Select(tempered => tempered.Sum(part => part.Share * Ieee.Pow(weight, part.Power) / part.Sampler.Total))
        .Append(1).Min();

    // While repairs of some length hold all repairers, quicker events stay down that long. Those repairs are either outside the
    // set, or else its own members, whose rarity all sets then share.
    private IEnumerable<Func<int, double>> Waiting(double end)
    {
        int[] queued = [.. Enumerable.Range(0, guides.Length)
            .Where(e => graph.Crew is not null && graph.Events[e] is { Repair: not null, Stages.Length: > 0 })];
        double[] stays = [.. queued.Select(e => guides[e].Stay).OrderDescending()];

        // Large sets mostly fail within one repair that is far longer than its mean.
        double longest = Math.Min(end, queued.Select(e => graph.Events[e].Repair!.Law.TimeAt(LongRepair)).DefaultIfEmpty().Max());
        if (stays.Length > 0 && longest > 2 * stays[0])
            yield return e => graph.Events[e].Repair is null ? 1 : longest / guides[e].Stay;
        for (int i = 0; i < stays.Length && stays[i] > 2 * stays[^1];)
        {
            double wait = stays[i], least = wait / Math.Min(FailureOrder.AlikeStays, Math.Sqrt(wait / stays[^1]));
            double held = Math.Clamp(queued.Where(e => guides[e].Stay > least).Sum(e => guides[e].Probability), 1e-100, 1);
            foreach (double ofSlow in (double[])[1, 1 / held])
                yield return e => graph.Events[e].Repair is null ? 1 : guides[e].Stay > least ? ofSlow : wait / guides[e].Stay;
            i = Array.FindIndex(stays, stay => stay <= least);
        }
    }

    // For each sampler its tempered forms. A first passage comes with the failure of one member, or else at the start.
    private Part[][] PartsOf(Func<int, double> factor, double share)
    {
        double[] failed = Weights(e => Math.Min(1, guides[e].Probability * factor(e)));
        SetSampler[] samplers = isFirstPassage
            ? [new(family, failed, Weights(e => guides[e].Failures, others: false)), new(family, Weights(_ => 0))]
            : [new(family, failed)];
        double total = samplers.Sum(sampler => sampler.Total);
        return [.. samplers.Where(sampler => sampler.Total > 0).Select(sampler => Array.ConvertAll(
            Tempering, t => new Part(sampler.Tempered(t.Power), t.Power, share * t.Share * sampler.Total / total)))];
    }

    private double[] Weights(Func<int, double> ofEvent, bool others = true) =>
        [.. family.Variables.Select(v => v.Kind == CutKind.Worn ? ofEvent(v.Index) : others ? v.Probability(graph) : 0)];

    private sealed record Part(SetSampler Sampler, double Power, double Share);
}
