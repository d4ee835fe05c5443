using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Pilots;

/// <summary>Finds, for each alternative of the event, a simple importance function that leads to it.</summary>
internal sealed class ImportancePilot(PilotContext pilots)
{
    /// <summary>The events to spend on looking for a way up from one level.</summary>
    public const long MostEvents = 1 << 24;

    private const int MostAlternatives = 16;

    /// <summary>The log of how much less a function may find than another, by the noise of a quick level pilot.</summary>
    private const double Noise = 1.5;

    /// <summary>A step that was never seen is less likely than this, with a margin for what it would add.</summary>
    public static readonly double LogRarestStep = Ieee.Log(1000.0 / MostEvents);

    private Task<PilotedEvent[]>? piloted;

    /// <summary>The ways to the event that are worth looking at one by one.</summary>
    public ImmutableArray<Expr> Events { get; } =
        pilots.Measure.Alternatives is { Length: > 1 and <= MostAlternatives } several ? several : [pilots.Measure.Event];

    /// <summary>Importance functions for an event from the model's structure, or else from the event's wording.</summary>
    public IEnumerable<Expr> Suggestions(Expr @event) =>
        pilots.Source.SuggestImportance(@event).DefaultIfEmpty().Select(suggested => suggested ?? Distance(@event));

    /// <summary>For each alternative, the quick level pilot that found most of it. They are run once, side by side.</summary>
    public Task<PilotedEvent[]> Run() => piloted ??= Task.WhenAll(Events.Select(Run));

    public async Task<PilotedEvent> Run(Expr @event)
    {
        // The distance is a second opinion on queues, and a waste where steps are rare.
        PilotedEvent? best = null;
        LevelProbabilities? first = null;
        var importances = Suggestions(@event).Take(3).Concat(pilots.HasRareSteps ? [] : [Distance(@event)]);
        foreach (var importance in importances.Distinct().Reverse())
        {
            var levels = await new LevelPilot(pilots, importance, LevelPilot.SmallEffort)
            {
                MostEvents = best is { Levels.ReachesEvent: true } ? MostEvents / 16 : MostEvents,
            }.Run();
            first ??= levels;

            // A poor function finds too little. The suggestions come last, and win unless they clearly do.
            if (best is null || levels.LogReward >= best.Levels.LogReward - Noise)
                best = new(@event, importance, levels, first);
        }

        return best!;
    }

    private Expr Distance(Expr @event) =>
        EventDistance.Importance(@event, pilots.Plain.Dynamics(pilots.Model, pilots.Measure).AtStart);
}

/// <param name="ByDistance">The levels of the event's wording, if they were measured. They end among states that earn.</param>
internal sealed record PilotedEvent(Expr Event, Expr Importance, LevelProbabilities Levels, LevelProbabilities ByDistance);
