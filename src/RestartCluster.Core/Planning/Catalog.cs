using RestartCluster.Core.Importance;
using RestartCluster.Core.Importance.Learning;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods;
using RestartCluster.Core.Methods.Crude;
using RestartCluster.Core.Methods.CutSets;
using RestartCluster.Core.Methods.Exact;
using RestartCluster.Core.Methods.FixedEffort;
using RestartCluster.Core.Methods.FixedSplitting;
using RestartCluster.Core.Methods.ImportanceSampling;
using RestartCluster.Core.Methods.Particles;
using RestartCluster.Core.Methods.Restart;
using RestartCluster.Core.Methods.Splitting;
using RestartCluster.Core.Models;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Solving;
using RestartCluster.Core.Validation;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Planning;

/// <summary>A word that a request may give in place of a formula, and the source that it asks for.</summary>
internal sealed record NamedSource(Setting Setting, string Word, Func<IImportanceSource> Create);

/// <summary>
/// The methods, importance sources and strategies that the planner chooses among. Each is registered here alone.
/// </summary>
internal sealed record Catalog(
    ImmutableArray<Method> Methods, ImmutableArray<NamedSource> Sources, ImmutableArray<IStrategy> Strategies)
{
    public static readonly Catalog Standard = new(
        [
            new CrudeMethod(),
            new RestartMethod(),
            new SplittingMethod(),
            new FixedSplittingMethod(),
            new FixedEffortMethod(),
            new ImportanceSamplingMethod(),
            new ParticleMethod(),
            new CutSetMethod(),
            new ExactMethod(),
        ],
        [
            new(ImportanceFunction.Importance, "jackson", () => new JacksonImportance()),
            new(ImportanceFunction.Importance, Learner.Word, () => new Learner()),
            new(ImportanceFunction.Importance, ImportanceFunction.Exact, () => new TableImportance(ValueTable.MostStates, true)),
            new(ImportanceFunction.Tilt, Learner.Word, () => new Learner()),
            new(ImportanceFunction.Tilt, "cross-entropy", () => new CrossEntropyTilt()),
            new(ImportanceFunction.Tilt, ImportanceFunction.ZeroVariance, () => new TableImportance(ValueTable.MostStates, true)),
        ],
        [new LearningStrategy(), new RequestedStrategy(), new GeneralStrategy(), new TiltingStrategy(), new SplittingStrategy()]);

    /// <summary>Never solves a chain, though the values of its states may guide a simulation.</summary>
    public static readonly Catalog Simulating = Standard with { Methods = Standard.Methods.RemoveAll(m => !m.Simulates) };

    /// <summary>Treats every model as too large to list, so that small ones can test what large ones rely on.</summary>
    public static readonly Catalog WithoutListing = Simulating with { Lists = false };

    /// <summary>Whether the planner may list states of its own accord.</summary>
    public bool Lists { get; private init; } = true;

    public IEnumerable<string> MethodNames => Methods.Select(method => method.Name).Prepend(PlanRequest.Auto);

    /// <summary>Every key of the <c>method</c> section but <c>type</c>.</summary>
    public IEnumerable<Setting> Settings => Methods.SelectMany(method => method.Settings)
        .Concat([ImportanceFunction.Box, ImportanceFunction.Listed, .. PathSettings.All]);

    /// <summary>The sources to ask, by the first strategy that applies.</summary>
    public IEnumerable<SearchStep> Steps(Situation situation) =>
        Strategies.Select(s => s.Steps(situation)).First(s => s is not null)!
        .Where(step => situation.MayList || step.Source is not TableImportance);

    public IEnumerable<string> WordsOf(Setting setting) =>
        setting.Words.Concat(Sources.Where(source => source.Setting == setting).Select(source => source.Word));

    /// <summary>
    /// The method that a request names, or else that its most particular setting belongs to. Null leaves it open.
    /// </summary>
    public Method? MethodOf(PlanRequest request) => request.Method != PlanRequest.Auto
        ? Methods.First(method => method.Name == request.Method)
        : request.Given.Select(given => Takers(given.Setting, request)).Where(takers => takers.Length > 0)
            .MinBy(takers => takers.Length)?[0];

    /// <summary>The plan that a request spells out, or null if it needs pilots.</summary>
    public Plan? PlanOf(PlanRequest request) => request.Method != PlanRequest.Auto && request.Has(PathSettings.Paths)
        ? MethodOf(request)!.Read(request)?.SizedAs(request)
        : null;

    /// <exception cref="InvalidExperimentException">The request makes no sense, by itself or for the question.</exception>
    public void Validate(PlanRequest request, Model model, Measure measure)
    {
        RequireKnown(request.Method, MethodNames, "method/type", "method");
        var (method, compiled) = (MethodOf(request), model.Compile());
        RequireSuitable(request, compiled, measure, PathCut.None);
        foreach (var (setting, _) in request.Given)
        {
            var takers = Takers(setting, request);
            Require(
                takers.Length == 0 || takers.Contains(method),
                setting.Place,
                $"'{setting.Key}' belongs to {string.Join(", ", takers.Select(m => m.Name))}, not to {method?.Name}");
            setting.Validate(request);
        }

        ImportanceFunction.Validate(request, model, measure);
        Require(
            !request.Cut().CountsMisses || Sources.All(source => request.Word(source.Setting) != source.Word),
            PathSettings.CountMisses.Place,
            "give a formula as the importance or the tilt, or leave it out");
        method?.Validate(request, model);
        PathSettings.Validate(request.Cut(), compiled, measure);
    }

    public void RequireSuitable(PlanRequest request, CompiledModel model, Measure measure, PathCut cut)
    {
        Require(
            measure.MustBeSolved is null || MethodOf(request) is not { Simulates: true },
            "method/type",
            $"this cannot be simulated, because {measure.MustBeSolved}; leave the method out, and the chain is solved");
        if (MethodOf(request) is not { } method || method.Objection(request, model, measure, cut) is not { } objection)
            return;

        string[] suited = [PlanRequest.Auto, .. Suited(model, measure, cut).Select(other => other.Name)];
        string subject = suited.Contains(method.Name) ? "a tilt" : method.Name;
        throw new InvalidExperimentException(
            "method/type", $"{subject} does not suit this experiment: {objection}. These do: {string.Join(", ", suited)}");
    }

    /// <summary>Has the method that is named, or else any automatic one, compute the answer if it can.</summary>
    /// <param name="mostCost">What an automatic method may spend, in about nanoseconds.</param>
    public bool TrySolve(PilotContext pilots, double mostCost) => (pilots.Solution ??= MethodOf(pilots.Given) is { } named
        ? named.Solve(pilots, double.PositiveInfinity)
        : Suited(pilots.Model, pilots.Measure, PathCut.None).Where(method => method.IsAutomatic)
            .Select(method => method.Solve(pilots, pilots.Measure.MustBeSolved is null ? mostCost : double.PositiveInfinity))
            .FirstOrDefault(solution => solution is not null)) is not null;

    public IEnumerable<Method> Suited(CompiledModel model, Measure measure, PathCut cut) =>
        Methods.Where(method => method.Objection(new(), model, measure, cut) is null);

    // The setting's owner, and then its borrowers.
    private Method[] Takers(Setting setting, PlanRequest request) =>
        [.. Methods.Where(m => m.Settings.Contains(setting)), .. Methods.Where(m => m.Borrows(request).Contains(setting))];
}
