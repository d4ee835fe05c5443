using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using static System.FormattableString;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Measures;

/// <summary>
/// The probability that the event comes to hold strictly before the path enters <paramref name="Before"/> from outside,
/// and no later than <paramref name="Within"/>.
/// </summary>
internal sealed record Reach(Expr Event, Expr? Before = null, double? Within = null) : Measure(Event)
{
    /// <summary>The path fails in a state where this holds, unless the event counts there. False asks for "eventually".</summary>
    public Expr? Unless { get; init; }

    /// <summary>Whether <see cref="Unless"/> only saves work, since the event cannot be reached from where it holds.</summary>
    public bool GivesUpOnlyIfHopeless { get; init; }

    /// <summary>The event counts from this time on.</summary>
    public double From { get; init; }

    /// <summary>Whether the answer is the probability of not reaching it.</summary>
    public bool IsComplement { get; init; }

    public override AnswerForm Form => IsComplement ? AnswerForm.Complement : AnswerForm.Probability;

    public override double? Horizon => Within;

    public override Measure Timeless => this with { Within = null, From = 0, Others = [] };

    public override bool MayBeTilted => From == 0 && Others.IsEmpty;

    public override string Symbol => $"P({Event}{Bounds})";

    public override string Words => $"the probability of {(IsComplement ? "not " : "")}reaching {Event}{Bounds}"
        + (Unless is null || Unless == Expr.False ? "" : $", where a path gives up once {Unless}");

    private string Bounds =>
        (Before is null ? "" : $" before {Before}") + (From == 0 ? "" : Invariant($" from time {From}"))
        + (Within is null ? "" : Invariant($" within {Within}"));

    public override Observation Observe(PathCut cut) => base.Observe(cut) with
    {
        AveragesTimes = false,
        DrawsTimes = Within is not null || From > 0,
        IsFirstPassage = From == 0,
        Within = Within,
        Before = Before,
    };

    public override (Measure Measure, double Unit) InUnits(double time, double amount) =>
        (this with { Within = Within / time, From = From / time }, 1);

    public override PathRules Rules(Dynamics dynamics, PathCut cut, Expr isLow)
    {
        var clock = Within is not null || From > 0 ? new PathClock(dynamics) : null;
        var isLate = Within is { } within ? clock!.Next > within : Expr.False;
        var entersBefore = Before is null ? Expr.False : dynamics.Next(Before) & !dynamics.Now(Before);
        bool failsAtOnce = Unless is not null && dynamics.AtStart(Unless) != 0;
        var fails = isLate | entersBefore | dynamics.IsStuck | (failsAtOnce ? Expr.True : dynamics.Next(Unless ?? Expr.False));

        Expr Hits(Expr e) => From == 0 && dynamics.AtStart(e) != 0 ? Expr.True
            : failsAtOnce ? Expr.False
            : From == 0 ? dynamics.Next(e) & !isLate & !entersBefore
            : (dynamics.Now(e) & (clock!.Next > From)) | (dynamics.Next(e) & (clock.Next >= From) & !isLate & !entersBefore);

        Expr[] hits = [.. AllEvents.Select(Hits)];
        if (Others.IsEmpty)
            return new([hits[0].AsNumber()], hits[0] | fails) { RewardsFollowStep = true, Memory = clock?.Memory ?? [] };

        // With several events the path goes on until it has met them all, and each counts once.
        Column[] seen = [.. hits.Select((_, i) => new Column($"#seen.{i}"))];
        Expr[] met = [.. hits.Zip(seen, (hit, column) => hit | (column.Value > 0))];
        return new([.. hits.Zip(seen, (hit, column) => Expr.If(hit, 1 - column.Value, 0))], Expr.All(met) | fails)
        {
            RewardsFollowStep = true,
            Memory = [.. clock?.Memory ?? [], .. seen.Zip(met.Select(Folding.AsNumber))],
        };
    }

    public override void Validate(Model model)
    {
        base.Validate(model);
        if (Before is not null)
            RequireCondition(model, Before, "measure/before");
        if (Unless is not null)
            RequireCondition(model, Unless, "measure/unless");
        Require(From >= 0 && double.IsFinite(From), "measure/from", $"the time cannot be negative, but is {From}");
        bool isValid = Within is not { } within || (within >= From && double.IsFinite(within));
        Require(isValid, "measure/within", $"the time must be at least {From}, but is {Within}");
    }
}
