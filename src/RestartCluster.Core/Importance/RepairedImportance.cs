using RestartCluster.Core.Audit;
using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Importance;

/// <summary>
/// The best function so far, with a term added for each way that the audit found it to miss. A term is the V that the audit
/// measured: what its way earns, over how rare the state is along the probe and from there on towards the event.
/// </summary>
internal sealed class RepairedImportance : IImportanceSource
{
    /// <summary>A way gets a term if it earns this share of the precision.</summary>
    private const double LeastShare = 0.02;

    private const int MostTerms = 64;

    public async Task Suggest(IImportanceSearch search)
    {
        // A plan that the audit has not measured has other main trials, so its reward is on another scale.
        var best = search.Best is { Run: { IsInformative: true, Plan.Table: null }, Unsampled: not null } sound ? sound : null;
        var pilots = search.Pilots;
        if (search.Audit is not { LogReward: > double.NegativeInfinity } audit)
            return;

        double logReward =
            best is null ? audit.Usual.LogReward : Ieee.Log(Math.Abs(best.Run.Total.Reward) / best.Run.Total.Roots);
        double least = Math.Max(logReward, audit.LogReward) + Ieee.Log(LeastShare * pilots.Precision);
        var missed = best?.Unsampled?.Largest(best.Run.PathsFor(pilots.Precision))
            .Where(part => Ieee.Log(part.Reward) + logReward > least).Select(part => part.Name).ToHashSet();
        Expr[] terms = [.. audit.Probes.Where(probe => missed?.Contains(probe.Name) != false)
            .Select(probe => (probe, Point: Peak(probe))).Where(way => way.Point?.LogAllReward > least)
            .OrderByDescending(way => way.Point!.LogAllReward).Take(MostTerms).Select(way => Term(audit, way.probe, way.Point!))
                .OfType<Expr>()];
        if (best is not null && terms.Length == 0)
            return;
        var usual = best is null ? AuditReport.Rarity(audit.Towards, audit.Usual.Levels) : await audit.LogTrials(best.Run.Plan);
        terms = double.IsFinite(logReward) ? [Digits.Round(logReward, 4) + usual, .. terms] : terms;
        if (terms.Length > 0)
        {
            var logValue = terms is [var only] ? only : Expr.Log(Expr.Sum(terms.Select(Expr.Exp)));
            await search.Try(new("an importance from the audit", terms.Aggregate(Expr.Max)) { Tilt = new(logValue) });
        }
    }

    // The furthest point through which most of what the probe found goes.
    private static ProbePoint? Peak(Probe probe) =>
        probe.Points.LastOrDefault(point => point.LogAllReward >= probe.Points.Max(any => any.LogAllReward) - 1.5);

    private static Expr? Term(AuditReport audit, Probe probe, ProbePoint peak)
    {
        // A step that earns by itself is worth the same from every state. Others show in the variables that they change.
        if (probe.Direction is not { } direction)
            return peak.Onward is null ? Digits.Round(peak.LogAllReward, 4) : (Expr?)null;
        var outward = probe.Points.Take(probe.Points.IndexOf(peak) + 1).Select(point => (point.Value, -point.Inflow.LogEntries));
        var term = Polyline.Through(direction, [(probe.Usual, 0), .. outward.Where(point => point.Item2 > 0)]);
        return Digits.Round(peak.LogAllReward, 4) + term
            + ((peak.Onward ?? peak.Lasting?.Onward) is { } on ? AuditReport.Rarity(audit.Towards, on.Levels) : 0);
    }
}
