using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Pilots.Forcing;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Solving;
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

    public CompiledModel Model { get; private init; } = Source.Compile();

    /// <summary>The model as it is, with its paths cut as <see cref="WarmUpPilot"/> found.</summary>
    public Plan Plain { get; set; } = new(Given.Cut());

    public PathCut Cut => Plain.Cut;

    /// <summary>A first look at <see cref="Plain"/>, which is taken before any other plan is tried.</summary>
    public PilotRun Crude { get; set; } = null!;

    /// <summary>What was chosen, and why.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Reasons why no result of this run can be called converged.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>Events that were simulated here, and not by work units.</summary>
    public long OwnEvents { get; set; }

    /// <summary>The answer, once a method has computed it. Nothing is then left to simulate.</summary>
    public Solution? Solution { get; set; }

    /// <summary>How far the pilots have got, as a sentence.</summary>
    public string? Progress { get; set; }

    /// <summary>Whether some transitions are too rare for a level pilot to wait for.</summary>
    public bool HasRareSteps => Model is MarkovModel { RateSpread: > RareStepSpread };

    /// <summary>The program of a level pilot, for its columns and its cost.</summary>
    public TrialProgram Stages => stages.GetValueOrDefault(Cut) ?? (stages[Cut] = Program(Plain, isStage: true));

    public StepForcing Forcing => forcings.GetValueOrDefault(Cut) ?? (forcings[Cut] = new(this, Stages.Columns));

    /// <summary>Ends the pilots with the value of an event that is proved never to happen.</summary>
    public void SetImpossible(string proof)
    {
        double value = Measure.Form == AnswerForm.Complement ? 1 : 0;
        Notes.Add($"The event is impossible: {proof}.");
        Solution = new([Estimate.Between(value, value, value)]);
    }

    /// <summary>Pilots that aim for the paths which miss the event. They share these ones' notes and warnings.</summary>
    public PilotContext CountingMisses()
    {
        var cut = Cut with { CountsMisses = true };
        var counted = cut.Counted(Measure);
        return this with { Measure = counted, Model = counted.Prepare(Model), Plain = new(cut) };
    }

    /// <summary>The same object each time, since a program is compiled for each plan object.</summary>
    public Plan PlainWith(ImportanceFunction importance) =>
        plans.GetValueOrDefault((Cut, importance)) ?? (plans[(Cut, importance)] = Plain with { Importance = importance });

    /// <summary>The program that units under this plan will run, for its columns and its cost.</summary>
    public TrialProgram Program(Plan plan, bool isStage = false) => plan.Compile(Model, Measure, isStage);
}
