using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Randomness;
using RestartCluster.Core.Solving;

namespace RestartCluster.Core.Importance.Learning;

/// <summary>
/// Finds a fixed factor for each name of transitions by the multilevel cross-entropy method. Each round takes the paths that
/// rose highest, and sets each factor to how often they took those transitions over how often the model would have.
/// </summary>
internal sealed class CrossEntropy
{
    private const int Paths = 2000, MostRounds = 200, RoundsAtEvent = 3, MostSteps = 20_000;
    private const long MostEvents = 30_000_000;
    private const double Elite = 0.1, Smoothing = 0.8;

    private readonly PilotContext pilots;
    private readonly Balance balance;
    private readonly string[] groups;
    private readonly Step[] steps;
    private readonly Formula importance;
    private readonly double[] factors;


    public CrossEntropy(PilotContext pilots, Expr towards)
    {
        (this.pilots, balance) = (pilots, new Balance((MarkovModel)pilots.Model, pilots.Measure.Timeless!, pilots.Cut));
        string[] names = [.. balance.Model.Variables.Select(variable => variable.Name)];
        groups = [.. balance.Terms.Select(term => term.Transition.Name).Distinct()];
        steps = [.. balance.Terms.Select(term => new Step(
            Array.IndexOf(groups, term.Transition.Name),
            term.Transition.GuardedRate.Compile(names),
            (term.Reward > 0).Compile(names),
            term.Ends.Compile(names),
            [.. term.Transition.Updates.Select(update => (Array.IndexOf(names, update.Key), update.Value.Compile(names)))]))];
        importance = towards.Compile(names);
        factors = [.. groups.Select(_ => 1.0)];
    }

    /// <returns>Null if the paths stopped rising short of the event.</returns>
    public ImmutableSortedDictionary<string, Expr>? Run()
    {
        double level = double.NegativeInfinity;
        for (int round = 0, atEvent = 0; round < MostRounds && pilots.OwnEvents < MostEvents; round++)
        {
            pilots.Token.ThrowIfCancellationRequested();

            // The same paths are walked twice: to see how high they get, and then up to the level that the best ones reach.
            ulong[] keys = [.. Enumerable.Range(0, Paths).Select(_ => pilots.Rounds.NextKey())];
            double[] heights = [.. keys.Select(key => Walk(key, double.PositiveInfinity).Height)];
            double quantile = heights.Order().ElementAt((int)(Paths * (1 - Elite)));
            level = quantile > level ? quantile : heights.Where(height => height > level).DefaultIfEmpty(level).Min();
            Update([.. keys.Where((_, i) => heights[i] >= level).Select(key => Walk(key, level))]);
            if (double.IsPositiveInfinity(level) && ++atEvent == RoundsAtEvent)
                return groups.Zip(factors)
                    .ToImmutableSortedDictionary(f => f.First, f => (Expr)Digits.Round(f.Second, 4), StringComparer.Ordinal);
            pilots.Progress = $"Their tilted paths got no further than the value {level:G6} of the importance function.";
        }

        return null;
    }

    private void Update(Path[] elite)
    {
        double largest = elite.Select(path => path.LogWeight).DefaultIfEmpty().Max();
        for (int group = 0; group < groups.Length; group++)
        {
            double Mean(Func<Path, double[]> count) => elite.Sum(path => Ieee.Exp(path.LogWeight - largest) * count(path)[group]);

            // Smoothing keeps every factor above zero, so that no path becomes impossible.
            if (Mean(path => path.Expected) is > 0 and var expected)
                factors[group] =
                    Math.Max(0.01, (Smoothing * Mean(path => path.Taken) / expected) + ((1 - Smoothing) * factors[group]));
        }
    }

    // A path that meets the event is infinitely high.
    private Path Walk(ulong key, double level)
    {
        var (random, state, rates) = (new ScalarRandom(key), balance.Start.ToArray(), new double[steps.Length]);
        var path = new Path(new double[groups.Length], new double[groups.Length]) { Height = importance(state) };
        double horizon = pilots.Measure.Horizon ?? double.PositiveInfinity, time = 0;
        bool isTimed = double.IsFinite(horizon) && !balance.Model.IsDiscreteTime;
        for (int count = 0; count < MostSteps && path.Height < level; count++, pilots.OwnEvents++)
        {
            double total = 0, tilted = 0;
            for (int k = 0; k < steps.Length; k++)
                (total, tilted) = (total + (rates[k] = steps[k].Rate(state)), tilted + (rates[k] * factors[steps[k].Group]));
            double stay = isTimed ? -Ieee.Log(random.Uniform()) / tilted : 1 / total, point = random.Uniform() * tilted;
            if (total == 0 || (time += isTimed ? stay : 1) > horizon)
                break;
            var step = steps[^1];
            for (int k = 0; k < steps.Length; k++)
            {
                path.Expected[steps[k].Group] += rates[k] * stay;
                if (point >= 0 && rates[k] > 0)
                    (step, point) = (steps[k], point - (rates[k] * factors[steps[k].Group]));
            }

            path.Taken[step.Group]++;
            path.LogWeight += (isTimed ? (tilted - total) * stay : Ieee.Log(tilted / total)) - Ieee.Log(factors[step.Group]);
            if (step.Earns(state) != 0)
                return path with { Height = double.PositiveInfinity };
            if (step.Ends(state) != 0)
                break;
            double[] next = [.. state];
            Array.ForEach(step.Updates, update => next[update.Place] = update.Value(state));
            path.Height = Math.Max(path.Height, importance(state = next));
        }

        return path;
    }

    private sealed record Step(int Group, Formula Rate, Formula Earns, Formula Ends, (int Place, Formula Value)[] Updates);

    /// <param name="Taken">By group, the transitions that it took.</param>
    /// <param name="Expected">How many the model's rates would have given in the same states and times.</param>
    private sealed record Path(double[] Taken, double[] Expected)
    {
        public double Height { get; set; }

        public double LogWeight { get; set; }
    }
}

internal sealed class CrossEntropyTilt : IImportanceSource
{
    public async Task Suggest(IImportanceSearch search)
    {
        var towards = search.Alternatives.Suggestions(search.Pilots.Measure.Event).First();
        if (new CrossEntropy(search.Pilots, towards).Run() is { } factors)
            await search.Try(new("rates found by cross-entropy", null) { Tilt = new(null, Factors: factors) });
    }
}
