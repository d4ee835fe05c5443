using System.Text;
using RestartCluster.Core.Expressions;

namespace RestartCluster.Benchmarks.Coverage;

/// <summary>Groups of repairable components, of which one may fail seldom and for long.</summary>
internal static class RandomComponents
{
    public static RandomModel Draw(Dice dice)
    {
        string kind = dice.Pick("plain", "very reliable", "seldom but long");
        var (text, groups) = (new StringBuilder("model:\n  type: components\n"), new List<(string Name, int Level)>());
        text.Append(dice.Chance(0.4) ? $"  repairers: {dice.Whole(1, 2)}\n" : "").Append("  groups:\n");
        double strain = kind == "very reliable" ? dice.Magnitude(1e-7, 1e-4) : dice.Magnitude(1e-3, 3e-2);
        int count = dice.Whole(2, 5), size = dice.Whole(2, 4);
        for (int i = 0; i < count; i++)
        {
            bool isLong = kind == "seldom but long" && i == count - 1;
            int members = isLong ? dice.Whole(1, 2) : size + dice.Whole(0, 1);
            double repair = isLong ? dice.Magnitude(300, 1e4) : dice.Magnitude(0.3, 5);
            double life = repair / Math.Pow(strain, isLong ? (double)size / members : 1) * dice.Magnitude(0.3, 3);
            text.Append(
                $"    g{i}: {{count: {members}, failure: {{mean: {Digits.Round(life, 3)}}}, repair: {{mean: {repair}}}}}\n");
            groups.Add(($"g{i}", Math.Min(members, size)));
        }

        string weighted = string.Join(" + ", groups.Select(g => $"{(size + g.Level - 1) / g.Level}*{g.Name}"));
        string @event = dice.Pick(
            dice.Any(groups),
            dice.Any(groups),
            $"{weighted} >= {size + dice.Whole(0, 1)}",
            string.Join(" || ", groups.Zip(groups.Skip(1), (a, b) => $"{a.Name} >= {a.Level - 1} && {b.Name} >= 1")));
        string measure = dice.Pick(
            "steady-state",
            "steady-state",
            $"reach, before: {string.Join(" + ", groups.Select(g => g.Name))} == 0",
            $"reach, within: {dice.Magnitude(10, 1e4)}",
            "mean-time");
        return new($"components, {kind}", $"{text}measure: {{type: {measure}, event: '{@event}'}}\n");
    }
}
