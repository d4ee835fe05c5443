using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Pilots.Forcing;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Solving;
using RestartCluster.Core.Solving.Numbers;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Pilots;

/// <summary>What the pilots share: the question, the way to have units run, and what they have to tell the user.</summary>
/// <param name="Source">The model as its user describes it.</param>
/// <param name="Given">What the user fixed.</param>
internal sealed record PilotContext(
    Model Source, Measure Measure, PlanRequest Given, double Precision, Rounds Rounds, CancellationToken Token)
{
    /// <summary>A level's few hundred entrances take 1e7 events at this rarity, which is about what a pilot may spend.</summary>
    private const double RareStepSpread = 1e5;

    private readonly Dictionary<(PathCut, ImportanceFunction), Plan> plans = [];
    private readonly Dictionary<PathCut, TrialProgram> stages = [];
    private readonly Dictionary<PathCut, StepForcing> forcings = [];
    private readonly Dictionary<PathCut, Task<Inflow?>> settled = [];
    private readonly Dictionary<string, (SolvedTable Table, int MostStates)> tables = [];

    public Measure Measure { get; private set; } = Measure;

    public CompiledModel Model { get; private set; } = Source.Compile();

    /// <summary>The model as it is, with its paths cut as <see cref="WarmUpPilot"/> found.</summary>
    public Plan Plain { get; set; } = new(Given.Cut());

    public PathCut Cut => Plain.Cut;

    /// <summary>A first look at <see cref="Plain"/>, which is taken before any other plan is tried.</summary>
    public PilotRun Crude { get; set; } = null!;

    /// <summary>What the measure's value is multiplied by, to be in the user's units.</summary>
    public Wide AnswerUnit { get; init; } = 1;

    /// <summary>What was chosen, and why.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Reasons why no result of this run can be called converged.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>Events that were simulated here, and not by work units.</summary>
    public long OwnEvents { get; set; }

    public long Events => Rounds.Events + OwnEvents;

    /// <summary>The answer, once a method has computed it. Nothing is then left to simulate.</summary>
    public Solution? Solution { get; set; }

    /// <summary>How far the pilots have got, as a sentence.</summary>
    public string? Progress { get; set; }

    /// <summary>The best plan so far, whose estimate stands in if the pilots are cut short.</summary>
    public Candidate? Provisional { get; set; }

    /// <summary>Whether some transitions are too rare for a level pilot to wait for.</summary>
    public bool HasRareSteps => Model is MarkovModel { RateSpread: > RareStepSpread };

    /// <summary>The program of a level pilot, for its columns and its cost.</summary>
    public TrialProgram Stages => stages.GetValueOrDefault(Cut) ?? (stages[Cut] = Program(Plain, isStage: true));

    public StepForcing Forcing => forcings.GetValueOrDefault(Cut) ?? (forcings[Cut] = new(this, Stages.Columns));

    /// <summary>States after the warm-up, if there is one. It is run once, and level pilots go on from there.</summary>
    public Task<Inflow?> Settled() =>
        settled.GetValueOrDefault(Cut) ?? (settled[Cut] = new StageTrials(this, (Expr)0, null).Settle());

    /// <summary>States to start trials from. A segment that is nearly over would end before it showed what follows.</summary>
    public SavedStates Afresh(SavedStates states)
    {
        var copy = states.Slice(0, states.Count);
        foreach (var (place, column) in Stages.Columns.Index())
        {
            float? value = column == LongRun.Age ? Cut.WarmUp : column.InCopies;
            for (int row = 0; value is not null && row < copy.Count; row++)
                copy.Words[(row * copy.Width) + place] = value.Value;
        }

        return copy;
    }

    /// <summary>Ends the pilots with the value of an event that is proved never to happen.</summary>
    public void SetImpossible(string proof)
    {
        double value = Measure.Form == AnswerForm.Complement ? 1 : 0;
        Notes.Add($"The event is impossible: {proof}.");
        Solution = new([Estimate.Between(value, value, value)]);
    }

    /// <summary>From now on the pilots aim for the paths that miss the event.</summary>
    public void CountMisses()
    {
        Plain = new(Cut with { CountsMisses = true });
        Measure = Cut.Counted(Measure);
        Model = Measure.Prepare(Model);
    }

    /// <summary>From now on the pilots aim for delays around this time.</summary>
    public void Guess(double time)
    {
        Plain = new(Cut with { Guess = Digits.Round(time, 3) });
        Measure = Cut.Counted(Measure);
    }

    /// <summary>The table of a listing, solved once. Null if it has too many states.</summary>
    public SolvedTable? Table(Listing listing, int mostStates)
    {
        if (tables.TryGetValue(listing.Name(Cut), out var known) && known.MostStates <= mostStates)
            return known.Table;
        var table = SolvedTable.Of((MarkovModel)Model, Measure, Cut, listing, mostStates, Token);
        return table is null ? null : (tables[listing.Name(Cut)] = (table, mostStates)).Table;
    }

    /// <summary>The same object each time, since a program is compiled for each plan object.</summary>
    public Plan PlainWith(ImportanceFunction importance) =>
        plans.GetValueOrDefault((Cut, importance)) ?? (plans[(Cut, importance)] = Plain with { Importance = importance });

    /// <summary>The program that units under this plan will run, for its columns and its cost.</summary>
    public TrialProgram Program(Plan plan, bool isStage = false) => plan.Compile(Model, Measure, isStage);
}
