using RestartCluster.Core.Expressions;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Models.FlowLines;

/// <summary>
/// A plane, Σ weight × variable + offset = 0, at which one of a measure's conditions may change as the fluid moves.
/// </summary>
internal sealed record SwitchingPlane(double[] Weights, double Offset)
{
    private const int MostPieces = 256;

    /// <param name="variables">The line's variables, of which the first <paramref name="buffers"/> move.</param>
    public static SwitchingPlane[] AllOf(Observation observation, ImmutableArray<StateVariable> variables, int buffers)
    {
        string[] moving = [.. variables.Take(buffers).Select(variable => variable.Name)];
        var planes = new List<SwitchingPlane>();
        var operations = ExprWalk.Nodes([observation.Event, .. observation.Others, observation.Before ?? Expr.False])
            .OfType<Operation>();
        foreach (var comparison in operations.Where(operation => operation.Operator.IsComparison()))
        {
            var difference = comparison.Operands[0] - comparison.Operands[1];
            foreach (var piece in Pieces(difference).Where(piece => piece.VariableNames().Intersect(moving).Any()))
            {
                var form = LinearForm.Of(piece) ?? throw new InvalidExperimentException(
                    "measure",
                    $"the time at which '{comparison}' changes cannot be found exactly; "
                    + "compare weighted sums of buffer levels, or their min, max or abs");
                planes.Add(new([.. variables.Select(variable => form.Weights.GetValueOrDefault(variable.Name))], form.Offset));
            }
        }

        return [.. planes];
    }

    // Formulas free of choices, one of which equals the given one at any state.
    private static Expr[] Pieces(Expr e)
    {
        Expr[] pieces = e switch
        {
            Operation { Operator: Operator.Min or Operator.Max or Operator.If, Operands: [.., var a, var b] } =>
                [.. Pieces(a), .. Pieces(b)],
            Operation { Operator: Operator.Abs, Operands: [var a] } =>
                [.. Pieces(a).SelectMany(piece => new[] { piece, -piece })],
            Operation { Operands: [var a] } => [.. Pieces(a).Select(piece => e.With([piece]))],
            Operation { Operands: [var a, var b] } when Pieces(b) is var right =>
                [.. Pieces(a).SelectMany(x => right.Select(y => e.With([x, y]))).Distinct()],
            _ => [e],
        };
        InvalidExperimentException.Require(pieces.Length <= MostPieces, "measure", $"'{e}' has too many cases for a flow line");
        return pieces;
    }
}
