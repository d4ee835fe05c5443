using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Solving;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Plans;

/// <summary>One independent estimate: its rewards and its base each have the right mean, whatever its size.</summary>
/// <param name="mostEvents">For pilots: the events after which a unit gives up; 0 sets no limit.</param>
internal delegate Task<Tally> Replication(Rounds rounds, long paths, bool countsLevels = false, long mostEvents = 0);

/// <summary>
/// How to simulate, with nothing left open. This one runs the model as it is; each method derives its own, with its settings.
/// </summary>
internal record Plan(PathCut Cut)
{
    public const string Crude = "crude";

    /// <summary>The name of its method.</summary>
    public virtual string Method => Crude;

    /// <summary>Φ. Pilots also give one to a crude plan, to run it level by level.</summary>
    public ImportanceFunction? Importance { get; init; }

    /// <summary>The main trials in each of the first replications. Later ones grow to <see cref="MostPaths"/>.</summary>
    public long Paths { get; init; } = 1;

    public long MostPaths { get; init; } = 1;

    /// <summary>The events after which a work unit passes its pending trials on to child units.</summary>
    public long? EventBudget { get; init; }

    /// <summary>Whether the run may go over to an <see cref="Improved"/> plan.</summary>
    public bool Improves { get; init; }

    /// <summary>Whether the model's rates are changed, so that each path has a likelihood ratio.</summary>
    public virtual bool ChangesRates => false;

    /// <summary>The listing whose values guide it, if any.</summary>
    public Listing? Table => Tabulated?.Listing;

    public ValueTable? Values => Tabulated?.Values;

    /// <summary>Whether it was written down and read again, which leaves only the name of its table.</summary>
    public bool LacksValues => Table is not null && Values is null;

    /// <summary>
    /// Fewer replications with a reward say too little about the variance, and a run could stop on a lucky one.
    /// </summary>
    public virtual int FewestContributors => 32;

    /// <summary>The one function that may have a table.</summary>
    protected virtual ImportanceFunction? Tabulated => Importance;

    public virtual Plan WithValues(ValueTable values) => this with { Importance = Importance! with { Values = values } };

    /// <summary>The request that gives this plan back without pilots.</summary>
    public PlanRequest ToRequest() =>
        Write(Importance?.Write(new(Method), ImportanceFunction.Importance) ?? new(Method))
            .With(PathSettings.Regeneration, Cut.Regeneration).With(PathSettings.WarmUp, Cut.WarmUp)
        .With(PathSettings.Segment, Cut.Segment).With(PathSettings.CountMisses, Cut.CountsMisses ? true : null)
        .With(PathSettings.Guess, Cut.Guess).With(PathSettings.Term, Cut.Term)
            .With(PathSettings.Paths, Paths).With(PathSettings.MostPaths, MostPaths).With(PathSettings.EventBudget, EventBudget)
        .With(PathSettings.Improve, Improves ? true : null);

    /// <param name="isStage">Whether it is for units with a <see cref="TrialSet.Stage"/>.</param>
    public virtual TrialProgram Compile(CompiledModel model, Measure measure, bool isStage)
    {
        var (dynamics, importance) = (Dynamics(model, measure), Importance?.Resolve() ?? 0);
        return new(
            dynamics, isLow => Rules(measure, dynamics, isLow, isStage), Branching(dynamics, importance, isStage), importance);
    }

    /// <summary>ln of how many trials stand for one in a state. Null if the state alone does not tell.</summary>
    public virtual Expr? LogTrials(CompiledModel model, Measure measure) => Method == Crude ? (Expr)0 : null;

    /// <summary>The model's own step.</summary>
    public Dynamics Dynamics(CompiledModel model, Measure measure) =>
        model.CreateDynamics(measure.Observe(Cut), Cut.Start(model));

    public virtual Replication Replication() => async (rounds, paths, countsLevels, mostEvents) =>
        (await rounds.Run(new(this, 0, paths, SavedStates.None) { CountsLevels = countsLevels, MostEvents = mostEvents })).Tally;

    /// <summary>What comes of a unit, if the plan does not leave it to the kernel.</summary>
    public virtual Outcome? RunWhole(CompiledModel model, Measure measure, TrialSet unit, CancellationToken token) => null;

    /// <summary>A plan that is clearly better by the replications of this one, or null.</summary>
    public virtual Improvement? Improved(Tally seen) => null;

    /// <summary>The table of levels in a result.</summary>
    public virtual ImmutableArray<LevelRow> Levels(Tally total) => [];

    /// <summary>How a fault tree fails, if the plan's tallies tell.</summary>
    public virtual Breakdown? Breakdown(CompiledModel model, Measure measure, Tally total, double confidence) => null;

    /// <summary>Why a few replications can carry most of the variance, and what to do.</summary>
    public virtual (string Cause, string Remedy) ExplainSkew =>
        ("A few paths and their retrials carry most of the estimate", "Run longer, or try 'importance: learned'.");

    /// <summary>Why a run had no hit, and what to do.</summary>
    public virtual string ExplainNoHit(Tally total) =>
        Method == Crude ? "It is too rare for crude simulation; leave the method to the pilots." : "";

    /// <summary>The measure's rules, with a further reward for each alternative's share unless the units are a pilot's.</summary>
    protected PathRules Rules(Measure measure, Dynamics dynamics, Expr isLow, bool isStage)
    {
        var rules = measure.Rules(dynamics, Cut, isLow);
        Expr Part(Expr share) => rules.Rewards[0] * (rules.RewardsFollowStep ? dynamics.Next(share) : dynamics.Now(share));
        return isStage && Method == Crude ? rules : rules with
        {
            Rewards = [.. rules.Rewards, .. measure.Shares.Select(Part)],
            OthersAreShares = measure.Others.IsEmpty,
        };
    }

    /// <summary>Adds the method's own settings.</summary>
    protected virtual PlanRequest Write(PlanRequest request) => request;

    protected virtual Branching Branching(Dynamics dynamics, Expr importance, bool isStage) =>
        isStage ? new StageBranching() : new Branching();
}

/// <param name="Threshold">Null for level 0.</param>
/// <param name="Entries">The trials that rose to this level.</param>
/// <param name="Hits">The steps at this level that found the event.</param>
/// <param name="ConditionalProbability">P_i/i-1: of being at this level or above, given the one below or above.</param>
/// <param name="EffortShare">Its share of the events.</param>
internal sealed record LevelRow(
    double? Threshold, double Retrials, long Entries, long Hits, double ConditionalProbability, double EffortShare)
{
    /// <summary>Its share of the events, times their number.</summary>
    public long Events { get; init; }
}
