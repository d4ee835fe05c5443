using RestartCluster.Core.Validation;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Prism;

/// <summary>Works out which commands of the modules fire together. Without a <c>system</c> block, all are joined by ||.</summary>
internal sealed class ProcessAlgebra
{
    private readonly OrderedDictionary<string, List<Synchronisation>> modules = [];
    private readonly SystemSyntax[] systems;
    private readonly Budget budget;
    private readonly HashSet<string> used = [];

    public ProcessAlgebra(
        IEnumerable<(Token Name, IEnumerable<(string? Action, Command Command)> Commands)> modules, SystemSyntax[] systems,
        Budget budget, Location at)
    {
        (this.systems, this.budget) = (systems, budget);
        foreach (var (name, commands) in modules)
        {
            this.modules[name.Text] =
                [.. commands.GroupBy(c => c.Action, c => c.Command).Select(same => new Synchronisation(same.Key, [[.. same]]))];
        }

        Actions = [.. this.modules.Values.SelectMany(steps => steps, (_, step) => step.Action).OfType<string>()];
        if (systems.Where(system => system.Name is null).Skip(1).FirstOrDefault() is { } second)
            throw new InputException(second.Process.At, "the model has a second 'system' block without a name");
        var whole = (Array.Find(systems, system => system.Name is null) ?? systems.FirstOrDefault())?.Process
            ?? new ParallelSyntax([.. this.modules.Keys.Select(name => new ProcessName(name, at))], null, at);
        Steps = [.. StepsOf(whole).GroupBy(step => step.Action).SelectMany(same => same)];
        if (this.modules.Keys.FirstOrDefault(name => !used.Contains(name)) is { } missing)
            throw new InputException(whole.At, $"the system leaves out the module '{missing}'");
    }

    public List<Synchronisation> Steps { get; }

    /// <summary>Every name that an action has, in a module or after a renaming.</summary>
    public HashSet<string> Actions { get; }

    private List<Synchronisation> StepsOf(ProcessSyntax process) => budget.Descend(process.At, () => process switch
    {
        ParallelSyntax parallel => parallel.Parts.Select(StepsOf).ToList().Aggregate((a, b) => Join(a, b, parallel)),
        RelabellingSyntax relabelling => Relabel(StepsOf(relabelling.Process), relabelling.Pairs),
        _ => Find((ProcessName)process),
    });

    private List<Synchronisation> Find(ProcessName process) =>
        !used.Add(process.Name) ? throw new InputException(process.At, $"'{process.Name}' stands twice in the system")
        : modules.TryGetValue(process.Name, out var steps) ? steps
        : Array.Find(systems, system => system.Name?.Text == process.Name) is { } named ? StepsOf(named.Process)
        : throw new InputException(process.At, NearName.Unknown("module", process.Name, modules.Keys));

    private List<Synchronisation> Relabel(List<Synchronisation> steps, IReadOnlyList<(Token Old, Token? New)> pairs)
    {
        var names = new Dictionary<string, string?>();
        foreach (var (old, given) in pairs.Where(pair => !names.TryAdd(Known(pair.Old), pair.New?.Text)))
            throw new InputException(old.At, $"'{old.Text}' is {(given is null ? "hidden" : "renamed")} twice");
        Actions.UnionWith(names.Values.OfType<string>());
        return steps.ConvertAll(step => step with { Action = step.Action is { } a ? names.GetValueOrDefault(a, a) : null });
    }

    // A shared action takes a step from each side. If one side lacks it, it is blocked, but stays among the process's actions.
    private List<Synchronisation> Join(List<Synchronisation> left, List<Synchronisation> right, ParallelSyntax parallel)
    {
        var (ofLeft, ofRight) = (left.ToLookup(step => step.Action), right.ToLookup(step => step.Action));
        HashSet<string?> shared =
            [.. parallel.Shared?.Select(Known) ?? right.Select(step => step.Action).OfType<string>().Where(ofLeft.Contains)];
        budget.Spend(
            shared.Sum(action => (long)ofLeft[action].Count() * ofRight[action].Count()) + (left.Count / 16), parallel.At);
        return
        [
            .. left.SelectMany(step => !shared.Contains(step.Action) ? [step] : ofRight[step.Action].Select(s => s.Parties)
                .DefaultIfEmpty([[]]).Select(parties => step with { Parties = [.. step.Parties, .. parties] })),
            .. right.Where(step => !shared.Contains(step.Action)),
            .. right.Where(step => shared.Contains(step.Action) && !ofLeft.Contains(step.Action))
                .Select(step => step with { Parties = [[]] }),
        ];
    }

    private string Known(Token action) => Actions.Contains(action.Text)
        ? action.Text
        : throw new InputException(action.At, NearName.Unknown("action", action.Text, Actions));
}
