using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.General;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.FlowLines;

/// <summary>
/// Machines that pass a fluid on through finite buffers (1998 paper, section 4.2). It starts empty with every machine up.
/// </summary>
/// <param name="Buffers">Buffer i lies between machines i and i + 1.</param>
internal sealed record FlowLine(ImmutableArray<Machine> Machines, ImmutableArray<FluidBuffer> Buffers) : Model
{
    /// <summary>The variable that is 1 while a machine works. Machines are numbered from 1.</summary>
    public static string UpName(int machine) => $"machine{machine + 1}.up";

    public override void Validate()
    {
        Require(Machines.Length >= 2, "model/machines", "a flow line needs at least two machines");
        Require(
            Buffers.Length == Machines.Length - 1,
            "model/buffers",
            $"{Machines.Length} machines need {Machines.Length - 1} buffers between them, but there are {Buffers.Length}");
        foreach (var (i, machine) in Machines.Index())
            machine.Validate($"model/machines/{i}");
        foreach (var (name, capacity) in Buffers)
        {
            Require(Buffers.Count(other => other.Name == name) == 1, $"model/buffers/{name}", $"two buffers are called '{name}'");
            Require(
                capacity is >= 1e-15 and <= 1e15,
                $"model/buffers/{name}",
                $"the capacity must be from 1e-15 to 1e15, but is {capacity}");
        }
    }

    public override CompiledModel Compile()
    {
        // The levels and machines are the whole state, except while the levels are shown a little ahead.
        var ahead = new StateVariable("line.ahead", 0, Max: 1);
        ImmutableArray<StateVariable> variables =
        [
            .. Buffers.Select(buffer => new StateVariable(buffer.Name, 0, Max: buffer.Capacity)),
            .. Machines.Select((_, i) => new StateVariable(UpName(i), 1, Max: 1)),
            ahead,
        ];
        return new GeneralModel(variables, new Variable(ahead.Name).Is(0), observation =>
        {
            var planes = SwitchingPlane.AllOf(observation, variables, Buffers.Length);
            return () => new FlowLineSimulator(this, planes);
        });
    }

    public override IEnumerable<Expr> SuggestImportance(Expr @event) => FlowLineImportance.Of(this, @event);
}

/// <param name="Speed">The most fluid that it passes in a unit of time.</param>
/// <param name="FailureRate">It applies whether the machine is working, starved or blocked.</param>
internal sealed record Machine(double Speed, double FailureRate = 0, double RepairRate = 0)
{
    public void Validate(string place)
    {
        RequirePositive(Speed, $"{place}/speed", "the speed");
        Require(
            FailureRate >= 0 && double.IsFinite(FailureRate),
            $"{place}/failure-rate",
            $"the failure rate cannot be negative, but is {FailureRate}");
        if (FailureRate > 0 || RepairRate != 0)
            RequirePositive(RepairRate, $"{place}/repair-rate", "the repair rate of a machine that fails");
    }
}

internal sealed record FluidBuffer(string Name, double Capacity);
