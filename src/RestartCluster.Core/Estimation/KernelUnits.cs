using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures.Rewards;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving.Numbers;

namespace RestartCluster.Core.Estimation;

/// <summary>Restates an experiment in units of time and reward that put its numbers in the middle of a float's range.</summary>
internal static class KernelUnits
{
    /// <summary>Sizes within these and their inverses are left as they are.</summary>
    private const double LargestRate = 1e30, LargestAmount = 1e25;

    public static Experiment InKernelUnits(this Experiment experiment)
    {
        var applied = experiment.Measure.Apply(experiment.Model);
        experiment = experiment with { Model = applied.Model, Measure = applied.Measure };
        if (experiment.Model.Compile() is not MarkovModel { Transitions.IsEmpty: false } chain)
            return experiment;

        double[] rates = chain.UsualRates();
        double rate = Unit(rates.Min(), rates.Max(), LargestRate), time = chain.IsDiscreteTime ? 1 : 1 / rate;
        var sizes = new SinglePrecision(chain.Variables).Bounds((experiment.Measure as RewardMeasure)?.Amount ?? 1);
        double amount = double.IsFinite(sizes.Most) && sizes is { Least: > 0, Most: > 0 }
            ? Unit(Math.Min(sizes.Least, sizes.Most), sizes.Most, LargestAmount)
            : 1;
        if ((rate, amount) == (1, 1))
            return experiment;

        // The product of the two units may have no room in a double.
        var measure = experiment.Measure.InUnits(time, amount).Measure;
        var answer = (Wide)experiment.Measure.InUnits(time, 1).Unit * experiment.Measure.InUnits(1, amount).Unit;
        var slowed = chain with
        {
            Transitions = [.. chain.Transitions.Select(t => t with { Rate = t.Rate / rate })],
            Stations = null,
            Arrivals = [.. chain.Arrivals.Select(stream => stream with { Rate = stream.Rate / rate })],
        };
        return experiment with { Model = new Restated(experiment.Model, slowed, time), Measure = measure, AnswerUnit = answer };
    }

    // A power of two, by which division is exact. Where the sizes lie too far apart, the largest must fit.
    private static double Unit(double least, double most, double limit) => least > 1 / limit && most < limit
        ? 1
        : Math.ScaleB(1, Math.Max((Math.ILogB(least) + Math.ILogB(most)) / 2, Math.ILogB(most / limit)));

    private sealed record Restated(Model Given, MarkovModel Chain, double Time) : Model
    {
        public override void Validate() => Given.Validate();

        public override CompiledModel Compile() => Chain;

        public override double? SettlingTime(Observation observation) => Given.SettlingTime(observation) / Time;

        public override IEnumerable<Expr> SuggestImportance(Expr @event) => Given.SuggestImportance(@event);

        public override IEnumerable<string> Warnings(Observation observation, Expr? importance) =>
            Given.Warnings(observation with { Within = observation.Within * Time }, importance);
    }
}
