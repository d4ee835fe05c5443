using System.Runtime.CompilerServices;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Estimation;

/// <summary>
/// Estimates a <see cref="Derived"/> measure in rounds. In each, the terms go on from their checkpoints one after another, and
/// then their intervals are put together. Each round is about twice the work of the one before.
/// </summary>
/// <remarks>
/// With α = 1 - confidence, each of k terms has an interval at α / k, so that all hold together (Bonferroni). A test is a
/// sequential one: round r, from 0, looks at α / (2 (r + 1)(r + 2)), which adds up to α / 2, and the last round at α. A bound can
/// be missed on one side only, so the answer is wrong with at most 3α / 4. The rest allows for short runs' skew.
/// </remarks>
internal sealed class DerivedEstimator
{
    /// <summary>An interval is not trusted with fewer: see <see cref="Plan.FewestContributors"/>.</summary>
    private const long FirstLook = 32;

    /// <summary>A value whose sign is still open with terms 32 times finer than asked may be zero, and never be precise.</summary>
    private const int RoundsForSign = 10;

    /// <summary>Terms 1,000 times finer than the usual 5% are near the limit of single precision.</summary>
    private const int MostRounds = 20;

    /// <summary>Each run of a term has its own range of ids, so that late answers to an earlier one are known as such.</summary>
    private const int IdsPerRun = 1 << 16;

    private readonly Experiment experiment;
    private readonly Derived measure;
    private readonly CancellationToken token;
    private readonly List<Experiment> terms;
    private readonly Checkpoint?[] checkpoints;
    private readonly Result?[] results;
    private ConditionalWeakTable<Plan, Plan> tagged = [];
    private Estimator? running;
    private Result? final;
    private int round, term, simulatedRuns;
    private bool hasAsked, haveAllEnded = true;

    public DerivedEstimator(Experiment experiment, Checkpoint? checkpoint, CancellationToken token)
    {
        (this.experiment, measure, this.token, terms) = (experiment, (Derived)experiment.Measure, token, experiment.Terms());
        (checkpoints, results, round) = (new Checkpoint?[terms.Count], new Result?[terms.Count], checkpoint?.Round ?? 0);
        checkpoint?.Terms.CopyTo(checkpoints!);
    }

    public bool IsFinished => final is not null;

    /// <summary>Null until the pilots of the first term are over.</summary>
    public Checkpoint? Checkpoint =>
        checkpoints.Select((kept, i) => (i == term ? running?.Checkpoint : null) ?? kept).OfType<Checkpoint>().ToList()
            is [_, ..] begun
            ? new(new(null, 0, [], []), Batches.None, Tally.Empty) { Round = round, Terms = [.. begun] }
            : null;

    private StopRule TermStop => measure.Test is null
        ? new(experiment.Stop.Precision / Math.Sqrt(Math.ScaleB(1, round)), Confidence(1))
        : new(experiment.Stop.Precision, Confidence(1)) { MostReplications = FirstLook << round };

    public bool TryNext(out WorkRequest request)
    {
        while (!IsFinished)
        {
            token.ThrowIfCancellationRequested();
            if (term == terms.Count)
            {
                EndRound();
                continue;
            }

            if ((running ??= Start()).TryNext(out request))
            {
                request = Tagged(request);
                return true;
            }

            if (!running.IsFinished)
                return false;
            EndTerm(running);
        }

        request = null!;
        return false;
    }

    public void Absorb(WorkRequestId id, Outcome outcome)
    {
        if (id.Round / IdsPerRun == simulatedRuns)
            running?.Absorb(id with { Round = id.Round % IdsPerRun }, outcome);
    }

    public Result Result(StopCause cause)
    {
        var soFar = results.Select((result, i) => i == term && running is not null ? running.Result(cause) : result);
        return final ?? new DerivedReport(experiment, [.. soFar]).Unfinished(cause);
    }

    private double Confidence(double shareOfError) =>
        1 - ((1 - experiment.Stop.Confidence) * shareOfError / Math.Max(1, terms.Count(t => t.Measure.Proved is null)));

    // An iteration stopped at the precision of its round, so it is made again for a finer one.
    private Estimator Start() => new(
        terms[term] with { Stop = TermStop },
        checkpoints[term]?.Pilots.Solution?.Values[0].Precision > TermStop.Precision ? null : checkpoints[term],
        token);

    private WorkRequest Tagged(WorkRequest request)
    {
        hasAsked = true;
        var plan = tagged.GetValue(request.Unit.Plan, own => own with { Cut = own.Cut with { Term = term } });
        return new(request.Id with { Round = request.Id.Round + (simulatedRuns * IdsPerRun) }, request.Unit with { Plan = plan });
    }

    private void EndTerm(Estimator ended)
    {
        (checkpoints[term], results[term]) = (ended.Checkpoint, ended.Result());
        haveAllEnded &= ended.HasEnded;
        (running, simulatedRuns, hasAsked) = (null, simulatedRuns + (hasAsked ? 1 : 0), false);

        // A program is compiled for each plan object, so a lone term keeps its own.
        tagged = terms.Count == 1 ? tagged : [];
        term++;
    }

    private void EndRound()
    {
        var report = new DerivedReport(experiment, results);
        int lastRound = report.MayBeZero ? RoundsForSign : MostRounds;
        if (measure.Test is null)
            final = report.IsPrecise || !report.AreTermsConverged || round >= lastRound ? report.Finished() : null;
        else if (haveAllEnded)
            final = report.Finished();
        else if (new DerivedReport(experiment, EarlyLook()) is { Holds: not null } early)
            final = early.Finished();
        if (final is null)
            (round, term, haveAllEnded) = (round + 1, 0, true);
    }

    private Result[] EarlyLook()
    {
        var stop = TermStop with { Confidence = Confidence(0.5 / ((round + 1) * (round + 2))) };
        return [.. terms.Select((one, i) => new Estimator(one with { Stop = stop }, checkpoints[i], token).Result())];
    }
}
