using RestartCluster.Core.Methods;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Planning;

/// <summary>Plans with a <see cref="DirectMethod"/>, if the request names one or leaves everything open.</summary>
internal static class DirectSearch
{
    /// <summary>A run that would take longer at the usual precision, about two minutes, is left to the other methods.</summary>
    private const double MostCost = 1e11;

    /// <summary>Null leaves the experiment to the other methods.</summary>
    public static async Task<PilotOutcome?> Run(PilotContext pilots, Catalog catalog)
    {
        var named = catalog.MethodOf(pilots.Given);
        var method = named is null && pilots.Given.Given.IsEmpty
            ? catalog.Suited(pilots.Model, pilots.Measure, pilots.Cut).OfType<DirectMethod>().FirstOrDefault()
            : named as DirectMethod;
        if (method is null)
            return null;
        if (catalog.PlanOf(pilots.Given) is { } given)
            return Outcome(given);
        if (catalog.TrySolve(pilots, Candidate.Instant))
            return Outcome(null);

        var run = (pilots.Provisional = await method.Try(pilots))?.Run;
        double cost = run?.CostOf(pilots.Precision) ?? double.PositiveInfinity;
        if (pilots.Solution is not null || (cost > Situation.WorthSolving && catalog.TrySolve(pilots, Math.Min(cost, Situation.MostSolving))))
            return Outcome(null);
        if (run is not null && (named is not null || run.CostOf(Situation.UsualPrecision) < MostCost))
        {
            pilots.Notes.Add($"The pilots chose {pilots.Provisional!.Name}.");
            return Outcome(run.Plan.SizedAs(pilots.Given));
        }

        if (run is null)
            (named is null ? pilots.Notes : pilots.Warnings).Add(pilots.Progress!);
        return named is null ? null : Outcome(null);

        PilotOutcome Outcome(Plan? plan) => new(plan, pilots.Events, [.. pilots.Notes], [.. pilots.Warnings]) { Solution = pilots.Solution };
    }
}
