using RestartCluster.Core.Importance;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Planning;

/// <summary>Which importance sources to ask, in order of their cost. The first strategy that applies is followed.</summary>
internal interface IStrategy
{
    /// <summary>Null if the strategy does not apply.</summary>
    SearchStep[]? Steps(Situation situation);
}

/// <param name="Worth">The source is asked only if the run would otherwise cost more than this, in about nanoseconds.</param>
internal sealed record SearchStep(double Worth, IImportanceSource Source);

/// <summary>All that a strategy knows. It holds nothing that was simulated.</summary>
internal sealed record Situation(PlanRequest Given, double Precision = Situation.UsualPrecision, int Variables = 1)
{
    public const double UsualPrecision = 0.05;

    /// <summary>Listings of so many states take about a tenth of a second, and about two seconds.</summary>
    public const int FewStates = 12_000, ManyStates = 400_000;

    /// <summary>A run that costs more than the first is worth an attempt to solve the chain, which stops at the second.</summary>
    public const double WorthSolving = 1e9, MostSolving = 2e10;

    /// <summary>The source that the request names by a word, if any.</summary>
    public NamedSource? Named { get; init; }

    /// <summary>Whether the model has a balance equation to solve or to fit.</summary>
    public bool IsMarkov { get; init; } = true;

    public bool MayTilt { get; init; }

    /// <summary>Whether states may be listed for a table of their values.</summary>
    public bool MayList { get; init; } = true;

    public bool HasRareSteps { get; init; }

    /// <summary>Whether the model's structure suggests an importance function.</summary>
    public bool HasSuggestion { get; init; }

    /// <summary>A few times what learning costs, which is more the more variables there are.</summary>
    public double WorthLearning => 1.5e9 * Math.Max(1, Variables / 12.0);

    public double WorthLearningMore => 20 * WorthLearning;
}
