using RestartCluster.Core.Models.General;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.FlowLines;

/// <summary>
/// A flow line. The levels move in straight lines, and a step ends when a machine fails or is repaired, a buffer fills or
/// empties, or a plane is reached: so the measure's conditions hold either throughout a step or not at all.
/// </summary>
/// <remarks>Hidden holds what each level differs by from the one shown.</remarks>
internal sealed class FlowLineSimulator(FlowLine line, SwitchingPlane[] planes)
    : Simulator(2 * line.Machines.Length, line.Buffers.Length)
{
    private const double Rounding = 1e-12, SingleRounding = 1e-6;

    private readonly Machine[] machines = [.. line.Machines];
    private readonly double[] capacities = [.. line.Buffers.Select(buffer => buffer.Capacity)];
    private readonly double[] levels = new double[line.Buffers.Length], drifts = new double[line.Buffers.Length];
    private readonly double[] flows = new double[line.Machines.Length];

    public override double Step(ref ScalarRandom random, bool isCopy)
    {
        for (int i = 0; i < levels.Length; i++)
            levels[i] = Settle(Shown[i] + Hidden[i], i, 0);
        bool isMoving = FindDrifts();

        // On a plane, the conditions of the coming stretch are those just beyond it. A step of no time shows them.
        var (untilStop, ahead) = NextStop();
        if (ahead > 0 && Shown[^1] == 0)
        {
            Show(ahead);
            return 0;
        }

        double totalRate = 0;
        for (int i = 0; i < machines.Length; i++)
            totalRate += ChangeRate(i);

        // A long quiet stretch is itself rare. Cutting it into likely pieces lets trials split along the way.
        if (isMoving)
            untilStop = Math.Min(untilStop, 1 / totalRate);
        double untilChange = random.Exponential() / totalRate, time = Math.Min(untilChange, untilStop);
        if (double.IsInfinity(time))
            return time;

        for (int i = 0; i < levels.Length; i++)
            levels[i] = Settle(levels[i] + (drifts[i] * time), i, levels[i]);
        if (untilChange < untilStop)
            ChangeMachine(random.Uniform() * totalRate);
        Show(0);
        return time;
    }

    private ref double Up(int machine) => ref Shown[levels.Length + machine];

    private double ChangeRate(int machine) => Up(machine) != 0 ? machines[machine].FailureRate : machines[machine].RepairRate;

    private void ChangeMachine(double rate)
    {
        int chosen = 0;
        for (int i = 0; i < machines.Length && rate >= 0; rate -= ChangeRate(i++))
            chosen = ChangeRate(i) > 0 ? i : chosen;
        Up(chosen) = 1 - Up(chosen);
    }

    private double Settle(double level, int buffer, double before) =>
        level <= Rounding * before ? 0 : level >= capacities[buffer] * (1 - Rounding) ? capacities[buffer] : level;

    // A machine runs no faster than the one before an empty buffer, or the one after a full buffer.
    private bool FindDrifts()
    {
        for (int i = 0; i < machines.Length; i++)
        {
            double speed = machines[i].Speed * Up(i);
            flows[i] = i > 0 && levels[i - 1] == 0 ? Math.Min(speed, flows[i - 1]) : speed;
        }

        bool isMoving = false;
        for (int i = levels.Length - 1; i >= 0; i--)
        {
            if (levels[i] == capacities[i])
                flows[i] = Math.Min(flows[i], flows[i + 1]);
            drifts[i] = flows[i] - flows[i + 1];
            isMoving |= drifts[i] != 0;
        }

        return isMoving;
    }

    // The time to the next boundary or plane, and how far to look ahead to see past the planes that the line is on.
    private (double Time, double Ahead) NextStop()
    {
        double time = double.PositiveInfinity, ahead = 0;
        for (int i = 0; i < levels.Length; i++)
        {
            if (drifts[i] != 0)
                time = Math.Min(time, ((drifts[i] > 0 ? capacities[i] : 0) - levels[i]) / drifts[i]);
        }

        foreach (var (weights, offset) in planes)
        {
            double value = offset, size = Math.Abs(offset) + 1e-24, speed = 0, motion = 0;
            for (int i = 0; i < weights.Length; i++)
            {
                var (term, change) = i < levels.Length
                    ? (weights[i] * levels[i], weights[i] * drifts[i])
                    : (weights[i] * Shown[i], 0);
                (value, size, speed, motion) = (value + term, size + Math.Abs(term), speed + change, motion + Math.Abs(change));
            }

            if (Math.Abs(speed) <= Rounding * motion)
                continue;
            if (value * speed < 0 && Math.Abs(value) > Rounding * size)
                time = Math.Min(time, -value / speed);
            else if (Math.Abs(value) < SingleRounding * size)
                ahead = Math.Max(ahead, SingleRounding * size / Math.Abs(speed));
        }

        return (time, ahead);
    }

    private void Show(double ahead)
    {
        for (int i = 0; i < levels.Length; i++)
        {
            Shown[i] = (float)Math.Clamp(levels[i] + (drifts[i] * ahead), 0, capacities[i]);
            Hidden[i] = levels[i] - Shown[i];
        }

        Shown[^1] = ahead > 0 ? 1 : 0;
    }
}
