using System.Diagnostics.CodeAnalysis;
using RestartCluster.Core.Kernel;

namespace RestartCluster.Core.Plans;

/// <summary>
/// A <see cref="WorkRequest"/> under way: it gives out units and takes their results, from one caller at a time. Its total has
/// the same digits in whatever order, and however often, the results come.
/// </summary>
internal interface IUnitSource
{
    /// <summary>Null until every unit has been answered.</summary>
    Outcome? Total { get; }

    /// <summary>The next unit to run, if any can run now. Its <see cref="TrialSet.Key"/> names it.</summary>
    bool TryNext([NotNullWhen(true)] out WorkUnit? unit);

    /// <returns>False if the result was not awaited, and so was dropped.</returns>
    bool Absorb(ulong key, UnitResult result);
}
