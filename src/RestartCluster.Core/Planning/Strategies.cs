using RestartCluster.Core.Importance;
using RestartCluster.Core.Importance.Learning;
using RestartCluster.Core.Methods.Thresholds;
using RestartCluster.Core.Plans;
using static RestartCluster.Core.Pilots.Candidate;
using static RestartCluster.Core.Planning.Situation;

namespace RestartCluster.Core.Planning;

/// <summary>The user asked for a learned function.</summary>
internal sealed class LearningStrategy : IStrategy
{
    public SearchStep[]? Steps(Situation s)
    {
        var learner = new Learner();
        return s.Named?.Word != Learner.Word ? null
            : !s.IsMarkov ? [new(0, new StructuralImportance(most: 1)), new(0, new SubtreeFit())]
            : [new(0, learner), new(s.WorthLearningMore, learner.Further), new(double.MaxValue, new TableImportance(ManyStates))];
    }
}

/// <summary>The user gave the function, its source, or thresholds.</summary>
internal sealed class RequestedStrategy : IStrategy
{
    public SearchStep[]? Steps(Situation s) =>
        s.Named is { } named ? [new(0, named.Create())]
        : s.Given.Has(ImportanceFunction.Importance) || ChangeOfMeasure.IsAskedBy(s.Given) ? [new(0, new GivenImportance())]
        // Thresholds are on the scale of the function that the model suggests first.
        : s.Given.Has(SplittingLevels.ThresholdsSetting) ? [new(0, new StructuralImportance(most: 1))]
        : null;
}

/// <summary>Without a balance equation, only trials can improve on what the model suggests.</summary>
internal sealed class GeneralStrategy : IStrategy
{
    public SearchStep[]? Steps(Situation s) => s.IsMarkov
        ? null
        : [
            new(0, new StructuralImportance(most: 3)),
            new(Instant, new RepairedImportance()),
            new(s.HasSuggestion ? s.WorthLearningMore : Instant, new SubtreeFit()),
            new(s.WorthLearningMore, new RepairedImportance()),
        ];
}

/// <summary>A tilt from a table has nearly no variance, so listing comes first.</summary>
internal sealed class TiltingStrategy : IStrategy
{
    /// <summary>A few times what listing many states costs.</summary>
    private const double WorthListing = 6e9;

    /// <summary>Below this precision a long listing repays its cost better than learning does.</summary>
    private const double FinePrecision = 0.005;

    public SearchStep[]? Steps(Situation s)
    {
        var (learner, table) = (new Learner(), new TableImportance(ManyStates));
        return !s.MayTilt ? null :
        [
            new(0, new TableImportance(FewStates)),
            new(s.HasRareSteps ? double.PositiveInfinity : Instant, new PilotedImportance()),
            new(s.HasRareSteps || s.Precision < FinePrecision ? s.WorthLearningMore : double.PositiveInfinity, table),
            new(Instant, new RepairedImportance()),
            new(s.WorthLearning, learner),
            new(WorthListing, table),
            new(s.WorthLearning, new RepairedImportance()),
            new(s.WorthLearningMore, learner.Further),
        ];
    }
}

/// <summary>Splitting gains less from a table, so a simple function comes first.</summary>
internal sealed class SplittingStrategy : IStrategy
{
    public SearchStep[] Steps(Situation s)
    {
        var learner = new Learner();
        return
        [
            new(0, new PilotedImportance()),
            new(Instant, new RepairedImportance()),
            new(s.WorthLearning, learner),
            new(s.WorthLearning, new TableImportance(FewStates)),
            new(s.WorthLearning, new RepairedImportance()),
            new(s.WorthLearningMore, learner.Further),
            new(double.MaxValue, new TableImportance(ManyStates)),
        ];
    }
}
