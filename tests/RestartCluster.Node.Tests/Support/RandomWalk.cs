namespace RestartCluster.Node.Tests.Support;

public record struct Position(int Place);

/// <summary>A C# model, which a node gets by installing the tests' assembly.</summary>
public sealed class RandomWalk : StepModel<Position>
{
    public const string Experiment = """
        model: {type: plugin, name: RandomWalk}
        measure: {type: steady-state, event: Place >= 8}
        method: {type: restart, importance: Place}
        stop: {precision: 2%}
        """;

    public override Position Start => new(0);

    public override double Advance(ref Position state, Random random)
    {
        state.Place = random.Next(3) == 0 ? state.Place + 1 : Math.Max(0, state.Place - 1);
        return 1;
    }
}
