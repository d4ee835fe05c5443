using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.FaultTrees;

/// <summary>A basic event with what the rest of the tree means for it.</summary>
internal sealed class EventNode
{
    /// <param name="inspections">Those that can renew it.</param>
    public EventNode(BasicEvent basic, double dormancy, int[] inspections, bool isRestricted)
    {
        Require(
            !isRestricted || basic.Probability == 0, basic.Place,
            $"'{basic.Name}' may be failed from the start, which a seq or mutex cannot forbid");
        (Source, Dormancy, Inspections, IsRestricted) = (basic, dormancy, inspections, isRestricted);
        Repair = basic.Repair is null ? null : new(basic.Repair, 1);
        int count = inspections.Length > 0 || isRestricted ? basic.PhaseCount : 1;
        Stages = basic.Life is null ? []
            : [.. Enumerable.Repeat(new ClockBank(count == 1 ? basic.Life : new Exponential(count / basic.Life.Mean), 1), count)];
        DetectedAfter = inspections.Length > 0 ? basic.DetectedAfter : null;
    }

    public BasicEvent Source { get; }

    /// <summary>Its life. An Erlang life is cut into its phases only where inspections or restrictions tell them apart.</summary>
    public ClockBank[] Stages { get; }

    public ClockBank? Repair { get; }

    /// <summary>1 if it is never an unclaimed spare.</summary>
    public double Dormancy { get; }

    public int[] Inspections { get; }

    /// <summary>The stages after which those find it.</summary>
    public int? DetectedAfter { get; }

    /// <summary>Whether it lies under a sequence or mutex gate.</summary>
    public bool IsRestricted { get; }

    public bool MayFail => Stages.Length > 0 || Source.Probability > 0;

    public bool IsRenewable => MayFail && (Repair is not null || Inspections.Length > 0);
}
