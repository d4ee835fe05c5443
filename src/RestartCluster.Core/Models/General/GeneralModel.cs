using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.General;

/// <summary>Prepares what all threads share, and returns the way to make a simulator for each.</summary>
internal delegate Func<Simulator> SimulatorFactory(Observation observation);

/// <summary>A model whose step is code, which runs trial by trial.</summary>
/// <param name="Regeneration">Holds in the states that are whole without their hidden part.</param>
internal sealed record GeneralModel(ImmutableArray<StateVariable> Variables, Expr Regeneration, SimulatorFactory Simulators)
    : CompiledModel(Variables)
{
    public ImmutableArray<ArrivalKind> Arrivals { get; init; } = [];

    /// <summary>Counters of the simulator that show a fault, each with its place and cause.</summary>
    public ImmutableArray<(string Counter, string Place, string Cause)> Faults { get; init; } = [];

    /// <summary>The same step as formulas over the variables alone, if there is one. It is several times faster.</summary>
    public Func<ImmutableArray<Column>, Dynamics>? InLanes { get; init; }

    public override IEnumerable<string> ArrivalPlaces => Arrivals.Select(kind => kind.Place).Distinct();

    public override Dynamics CreateDynamics(Observation observation, ImmutableArray<double> start) =>
        InLanes?.Invoke([.. Variables.Zip(start, (variable, value) => new Column(variable.Name, value))])
        ?? new GeneralDynamics(this, start, Simulators(observation));

    public override bool Regenerates(IReadOnlyList<double> state) =>
        Regeneration.Evaluate(name => state[Variables.Index().First(variable => variable.Item.Name == name).Index]) != 0;
}

/// <param name="Number">What <see cref="Simulator.Arrival"/> is after such an arrival.</param>
/// <param name="From">The variable that no longer counts the customer while it arrives, if any.</param>
internal sealed record ArrivalKind(string Place, int Number, string? From);
