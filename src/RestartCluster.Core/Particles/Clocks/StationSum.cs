using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Particles.Sites;

namespace RestartCluster.Core.Particles.Clocks;

/// <summary>The condition that the individuals at some stations, each with a weight above zero, add up to a goal.</summary>
internal sealed record StationSum(SortedDictionary<int, double> Weights, double Goal)
{
    /// <summary>The most individuals at one station that it may need.</summary>
    public double Needed => Goal / Weights.Values.Min();

    /// <summary>The sums that must all reach their goals for an alternative to hold, or null if it has no such form.</summary>
    public static StationSum[]? Of(Stations model, Expr alternative)
    {
        var places = model.All.Index().Where(s => s.Item.Variable is not null).ToDictionary(s => s.Item.Variable!, s => s.Index);
        LinearForm?[] forms = [.. Partition.Factors(alternative).Select(condition => LogProbability.Parts(condition) switch
        {
            [var only] => only,
            [var first, _] when condition is Operation { Operator: Operator.Equal } => first,
            _ => null,
        })];
        return forms.All(form => form is { Offset: < 0, Weights.Count: > 0 }
            && form.Weights.All(t => t.Value > 0 && places.ContainsKey(t.Key)))
            ? [.. forms.Select(
                form => new StationSum(new(form!.Weights.ToDictionary(t => places[t.Key], t => t.Value)), -form.Offset))]
            : null;
    }
}
