using System.Text;
using RestartCluster.Core.Expressions;

namespace RestartCluster.Benchmarks.Coverage;

/// <summary>Fault trees with shared inputs, every gate, dependencies, and each way of repair.</summary>
internal static class RandomTrees
{
    public static RandomModel Draw(Dice dice) => Draw(dice, dice.Magnitude(1e-6, 1e-2), isMarkov: true);

    /// <summary>Some events take up to 10,000 times longer than the others both to fail and to be repaired.</summary>
    public static RandomModel DrawStiff(Dice dice) => Draw(dice, dice.Magnitude(1e-6, 1e-2), isMarkov: true, spread: 1e4);

    /// <param name="strain">About the chance that an event is failed.</param>
    /// <param name="isMarkov">False also draws laws and events that the exact method cannot take.</param>
    public static RandomModel Draw(Dice dice, double strain, bool isMarkov, double spread = 1)
    {
        string kind = dice.Pick("no repair", "own repair", "few repairers", "inspected", "partly repaired");
        var text = new StringBuilder("model:\n  type: fault-tree\n  top: top\n");
        text.Append(kind == "few repairers" ? $"  repairers: {dice.Whole(1, 2)}\n" : "").Append("  events:\n");
        string[] events =
            [.. Enumerable.Range(0, dice.Whole(4, kind is "few repairers" or "inspected" ? 6 : 8)).Select(i => $"e{i}")];
        foreach (string name in events)
        {
            double slowness = spread > 1 && dice.Chance(0.35) ? Digits.Round(dice.Magnitude(3, spread), 1) : 1;
            text.Append($"    {name}: {{{Event(dice, kind, strain, isMarkov, slowness)}}}\n");
        }

        List<string> nodes = [.. events], unused = [.. events];
        text.Append("  gates:\n");
        for (int i = 0, count = dice.Whole(1, 4); i <= count; i++)
        {
            var fresh = unused.Take(i == count ? unused.Count : dice.Whole(1, 3));
            string[] inputs = [.. fresh.Append(dice.Pick([.. nodes])).Append(dice.Pick(events)).Distinct()
                .Take(Math.Max(2, fresh.Count() + dice.Whole(0, 1)))];
            string gate = dice.Pick(
                "and", "and", "or", "or", "spare", "spare", "pand", "por", $"at-least: {Math.Min(2, inputs.Length)}, of");
            inputs = dice.Chance(0.5) ? inputs : [.. Enumerable.Reverse(inputs)];
            text.Append($"    {(i == count ? "top" : $"g{i}")}: {{{gate}: [{string.Join(", ", inputs)}]}}\n");
            unused.RemoveAll(inputs.Contains);
            unused.Add($"g{i}");
            nodes.Add($"g{i}");
        }

        if (dice.Chance(0.2) && !text.ToString().Contains("probability", StringComparison.Ordinal))
            text.Append($"    rule: {{{dice.Pick("seq", "mutex")}: [e1, e2]}}\n");
        if (dice.Chance(0.4))
        {
            text.Append(
                $"  dependencies:\n    d: {{trigger: {dice.Pick("e0", "g0")}, dependents: [{dice.Pick("e3", "e3, e2")}], ")
                .Append($"probability: {dice.Pick(1, 0.5, Digits.Round(strain, 2))}}}\n");
        }

        for (int i = 0, count = kind == "inspected" ? dice.Whole(1, 2) : 0; i < count; i++)
        {
            string law = dice.Pick("exponential", "erlang, phases: 2", isMarkov ? "exponential" : "deterministic");
            text.Append(i == 0 ? "  inspections:\n" : "")
                .Append($"    i{i}: {{period: {{law: {law}, mean: {dice.Pick(1, 2, 3)}}}, ")
                .Append($"of: [{string.Join(", ", events.Where((_, e) => e % count == i))}]}}\n");
        }

        string mission = $"unreliability({(kind == "no repair" ? 1 : dice.Magnitude(0.3, 300))})";
        string property = kind is "no repair" or "partly repaired"
            ? dice.Pick(mission, mission, mission, "mttf")
            : dice.Pick(mission, "unavailability", "mttf");
        return new($"tree, {kind}", $"{text}measure: {{property: '{property}'}}\n");
    }

    private static string Event(Dice dice, string kind, double strain, bool isMarkov, double slowness)
    {
        if (!isMarkov && kind == "no repair" && dice.Chance(0.15))
            return $"probability: {Digits.Round(strain, 2)}";
        bool isRepaired = kind is "own repair" or "few repairers" || (kind == "partly repaired" && dice.Chance(0.6));
        int phases = dice.Chance(kind == "inspected" ? 0.5 : 0.1) ? 2 : 1, found = dice.Whole(1, phases);
        double repair = slowness * dice.Magnitude(0.2, 5);
        double rarity = isRepaired || found == phases && kind == "inspected" ? 1 : phases;
        double life = Digits.Round((isRepaired ? repair : 1) / Math.Pow(strain * dice.Magnitude(0.2, 5), 1 / rarity), 3);
        string failure = phases == 2 ? "erlang, phases: 2"
            : isMarkov ? "exponential" : dice.Pick("exponential", "weibull, shape: 0.8", "weibull, shape: 2", "lognormal, cv: 1");
        string mending = isMarkov ? dice.Chance(0.15) ? "erlang, phases: 2" : "exponential"
            : dice.Pick("exponential", "deterministic", "lognormal, cv: 1");
        return $"failure: {{law: {failure}, mean: {life}}}, dormancy: {dice.Pick(0, 0.3, 1)}"
            + (isRepaired ? $", repair: {{law: {mending}, mean: {repair}}}" : "")
            + (kind == "inspected" && dice.Chance(0.9) ? $", detected-after: {found}" : "");
    }
}
