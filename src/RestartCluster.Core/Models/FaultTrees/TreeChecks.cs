using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Validation;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.FaultTrees;

/// <summary>Refuses a tree whose names or numbers are faulty, and writes out what others only abbreviate.</summary>
internal sealed class TreeChecks
{
    /// <summary>Work on a tree's cut sets recurses once for each element.</summary>
    public const int MostElements = 10_000;

    private readonly Dictionary<string, TreeElement> named = [];

    private TreeChecks(FaultTreeModel tree)
    {
        Require(tree.Elements.Length <= MostElements, "model", $"a tree may have at most {MostElements} events and gates");
        foreach (var element in tree.Elements)
            Require(named.TryAdd(element.Name, element), element.Place, $"'{element.Name}' is defined twice");
        RequireNode(tree.Top, "model/top");
        Require(!(tree.Repairers < 1), "model/repairers", $"there must be at least one repairer, but there are {tree.Repairers}");
    }

    /// <summary>The same tree without common causes, and with only events and gates as inputs.</summary>
    public static FaultTreeModel Checked(FaultTreeModel tree)
    {
        var checks = new TreeChecks(tree);
        List<TreeElement> elements = [.. tree.Elements.Select(checks.Check)];
        foreach (var cause in tree.Elements.OfType<CommonCause>())
            checks.WriteOut(cause, elements);
        return tree with { Elements = [.. elements] };
    }

    private TreeElement Check(TreeElement element)
    {
        switch (element)
        {
            case Gate gate:
                return Check(gate);
            case BasicEvent basic:
                Check(basic);
                break;
            case Dependency dependency:
                RequireNode(dependency.Trigger, dependency.Place);
                RequireNodes(dependency.Dependents, dependency, "dependent");
                Require(!dependency.Dependents.Contains(dependency.Trigger), dependency.Place, "a trigger cannot depend on itself");
                RequireProbability(dependency.Probability, $"{dependency.Place}/probability");
                break;
            case Inspection inspection:
                RequireNodes(inspection.Inputs, inspection, "input");
                inspection.Period.Validate($"{inspection.Place}/period");
                Require(
                    inspection.Period is Deterministic or Exponential or Erlang, $"{inspection.Place}/period",
                    "the period of an inspection must be deterministic, exponential or erlang");
                break;
        }

        return element;
    }

    private static void Check(BasicEvent basic)
    {
        basic.Life?.Validate($"{basic.Place}/failure");
        basic.Repair?.Validate($"{basic.Place}/repair");
        RequireProbability(basic.Probability, $"{basic.Place}/probability");
        Require(
            basic.Dormancy is null or (>= 0 and <= 1e6), $"{basic.Place}/dormancy",
            $"the dormancy must be from 0 to 1e6, but is {basic.Dormancy}");
        Require(
            basic.DetectedAfter is null || (basic.DetectedAfter >= 1 && basic.DetectedAfter <= basic.PhaseCount),
            $"{basic.Place}/detected-after",
            $"an inspection can find '{basic.Name}' after phase 1 to {basic.PhaseCount} of its life, not {basic.DetectedAfter}");

        // Clocks are drawn again given their ages, which is right only if no measured time ends together with another time.
        Require(basic.Life?.HasAtoms != true, $"{basic.Place}/failure", "a life cannot be empirical; fit a law such as weibull to it");
    }

    // Galileo files list dependencies under a gate only to attach them to the tree.
    private Gate Check(Gate gate)
    {
        gate = gate with { Inputs = gate.Inputs.RemoveAll(input => named.GetValueOrDefault(input) is Dependency or Inspection) };
        gate = gate.Kind is GateKind.And or GateKind.Or ? gate with { Inputs = [.. gate.Inputs.Distinct()] } : gate;
        RequireNodes(gate.Inputs, gate, "input");
        Require(
            gate.Kind != GateKind.Vote || (gate.AtLeast >= 1 && gate.AtLeast <= gate.Inputs.Length), gate.Place,
            $"'{gate.Name}' has {gate.Inputs.Length} inputs, so it cannot wait for {gate.AtLeast} of them to fail");
        return gate;
    }

    private void WriteOut(CommonCause cause, List<TreeElement> elements)
    {
        RequireNodes(cause.Members, cause, "member");
        Require(cause.Beta is > 0 and < 1, $"{cause.Place}/beta", $"beta must lie between 0 and 1, but is {cause.Beta}");
        var first = named[cause.Members[0]] as BasicEvent;
        foreach (string name in cause.Members)
        {
            Require(
                named[name] is BasicEvent { Life.IsMemoryless: true } member
                && (member.Life, member.Repair, member.DetectedAfter) == (first!.Life, first.Repair, null),
                cause.Place,
                $"'{name}' does not suit a beta factor: the members must be events with one exponential life and one repair, "
                + "and no inspection. Write other common causes as an event and a dependency");
            int place = elements.FindIndex(element => element.Name == name);
            var basic = (BasicEvent)elements[place];
            double rest = (1 / basic.Life!.Mean) - (cause.Beta / first!.Life!.Mean);
            Require(rest > 0, cause.Place, $"the beta factors of '{name}' add up to 1 or more");
            elements[place] = basic with { Life = new Exponential(rest) };
        }

        elements[elements.IndexOf(cause)] = new BasicEvent(cause.Name, new Exponential(cause.Beta / first!.Life!.Mean), first.Repair);
        elements.Add(new Dependency(cause.Name, cause.Name, cause.Members));
    }

    private void RequireNodes(ImmutableArray<string> names, TreeElement owner, string what)
    {
        Require(names.Length > 0, owner.Place, $"'{owner.Name}' needs at least one {what}");
        HashSet<string> seen = [];
        foreach (string name in names)
        {
            RequireNode(name, owner.Place);
            Require(seen.Add(name), owner.Place, $"'{owner.Name}' lists '{name}' twice");
        }
    }

    private void RequireNode(string name, string place)
    {
        if (!named.TryGetValue(name, out var element))
            throw new InvalidExperimentException(place, NearName.Unknown("event or gate", name, named.Keys));
        if (element is Dependency or Inspection or Gate { Kind: GateKind.Mutex })
            throw new InvalidExperimentException(place, $"'{name}' cannot fail, so it cannot stand here");
    }

    private static void RequireProbability(double value, string place) =>
        Require(value is >= 0 and <= 1, place, $"a probability must be from 0 to 1, but is {value}");
}
