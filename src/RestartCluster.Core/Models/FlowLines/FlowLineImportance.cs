using MathNet.Numerics.RootFinding;
using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.FlowLines;

/// <summary>
/// Importance functions for a full buffer. Weigh the buffers by a, so that machine i adds w_i = a_i - a_i-1 for each unit
/// that it passes. Then exp(θ Σ a × level) times a factor for each working machine keeps its mean as the line runs, at the
/// θ where the machines' growth rates sum to zero. The weights of the other buffers are those that make θ greatest.
/// </summary>
internal static class FlowLineImportance
{
    private const int Sweeps = 4, WeightSteps = 20;

    public static IEnumerable<Expr> Of(FlowLine line, Expr @event) =>
        new[] { 1, 0.5, 0 }.Select(share => LogProbability.Of(@event, unit: 0, form => LogChance(line, form, share)))
            .OfType<Expr>()
            .Distinct();

    // The share scales the worth of everything but the buffers that the form names.
    private static Expr LogChance(FlowLine line, LinearForm form, double share)
    {
        double[] given = [.. line.Buffers.Select(buffer => form.Weights.GetValueOrDefault(buffer.Name))], weights = [.. given];
        double[] choices = [.. Enumerable.Range(0, WeightSteps + 1)
            .Select(step => given.MaxBy(Math.Abs) * step / WeightSteps)];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            foreach (int i in Enumerable.Range(0, given.Length).Where(i => given[i] == 0))
                weights[i] = choices.MaxBy(choice => Decay(line, [.. weights[..i], choice, .. weights[(i + 1)..]]));
        }

        double theta = Decay(line, weights);
        if (theta == 0)
            return LogProbability.Linear(form, 1);

        var buffers = line.Buffers.Select((buffer, i) => (buffer.Name, theta * weights[i] * (given[i] == 0 ? share : 1)));
        var machines = line.Machines.Select((machine, i) => (FlowLine.UpName(i), machine.FailureRate == 0
            ? 0
            : share * Ieee.Log(1 + (Growth(machine, theta * Worth(weights, i)) / machine.RepairRate))));
        return LogProbability.Linear(theta * form.Offset, buffers.Concat(machines));
    }

    // θ, or zero where the weighted level rises of itself or cannot rise.
    private static double Decay(FlowLine line, double[] weights)
    {
        double Total(double theta) => line.Machines.Select((machine, i) => Growth(machine, theta * Worth(weights, i))).Sum();
        double scale = line.Machines.Max(m => (m.FailureRate + m.RepairRate) / m.Speed) / weights.Max(Math.Abs);
        double low = 1e-6 * scale, high = 1e3 * scale;
        return Total(low) < 0 && Total(high) > 0 && Bisection.TryFindRoot(Total, low, high, low, 100, out double root) ? root : 0;
    }

    private static double Worth(double[] weights, int machine) =>
        weights.ElementAtOrDefault(machine) - weights.ElementAtOrDefault(machine - 1);

    // The rate at which E exp(worth × output) grows: the larger eigenvalue of the machine's tilted generator.
    private static double Growth(Machine machine, double worth)
    {
        var (gain, failure, repair) = (worth * machine.Speed, machine.FailureRate, machine.RepairRate);
        return failure == 0
            ? gain
            : (gain - failure - repair + Math.Sqrt(Ieee.Pow(gain - failure + repair, 2) + (4 * failure * repair))) / 2;
    }
}
