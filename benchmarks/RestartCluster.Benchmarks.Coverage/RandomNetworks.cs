using System.Text;
using RestartCluster.Core.Expressions;

namespace RestartCluster.Benchmarks.Coverage;

/// <summary>Two or three finite queues, at times on very different time scales, or with a rare kind of long job.</summary>
internal static class RandomNetworks
{
    public static RandomModel Draw(Dice dice)
    {
        string kind = dice.Pick("plain", "plain", "stiff", "rare long jobs");
        int count = dice.Whole(2, 3), odd = dice.Whole(0, count - 1), longest = count == 2 ? 40 : 18;
        var (text, queues) = (new StringBuilder("model:\n  type: network\n  nodes:\n"), new List<(string Name, int Level)>());
        double passedOn = 0, scale = 1, rarity = dice.Magnitude(1e-12, 1e-5);
        for (int i = 0; i < count; i++)
        {
            double arrivals = i == 0 || kind == "stiff" || dice.Chance(0.5) ? scale * dice.Between(0.3, 1) : 0;
            double inflow = arrivals + passedOn, load = dice.Between(0.15, 0.6), onward = dice.Pick(1, 0.5, 0.2);
            int servers = i == odd ? 1 : dice.Pick(1, 1, 2), level =
                Math.Min(longest, (int)(Math.Log(rarity) / Math.Log(load)) + 1);
            double rate = Digits.Round(inflow / load / servers, 3), rare = dice.Magnitude(1e-10, 1e-5);
            string law = i != odd ? $"rate: {rate}"
                : kind == "rare long jobs"
                    ? $"law: hyperexponential, weights: [{1 - rare}, {rare}], rates: [{rate}, {rate / dice.Whole(10, 100)}]"
                    : dice.Pick($"rate: {rate}", $"law: erlang, phases: 2, rate: {rate}");
            text.Append($"    q{i}: {{service: {{{law}}}, servers: {servers}, capacity: {level + dice.Whole(0, 4)}")
                .Append(arrivals > 0 ? $", arrivals: {{rate: {Digits.Round(arrivals, 3)}}}" : "")
                .Append(i + 1 < count ? $", route: {{q{i + 1}: {onward}}}}}\n" : "}\n");
            queues.Add(($"q{i}", level));
            (passedOn, scale) = (onward * inflow, kind == "stiff" ? scale * dice.Magnitude(3, 20) : 1);
        }

        string total = string.Join(" + ", queues.Select(q => q.Name)), last = queues[^1].Name;
        string @event = dice.Pick(
            $"{last} >= {queues[^1].Level}",
            dice.Any(queues),
            dice.Any(queues),
            $"{total} >= {queues.Max(q => q.Level) + 2}",
            $"q0 >= {(queues[0].Level / 2) + 1} && {last} >= {(queues[^1].Level / 2) + 1}");
        string measure = dice.Pick(
            "steady-state",
            "steady-state",
            $"steady-state, at-arrivals: {last}",
            $"reach, before: {total} == 0",
            $"reach, within: {dice.Magnitude(10, 100)}",
            "mean-time");
        return new($"network, {kind}", $"{text}measure: {{type: {measure}, event: '{@event}'}}\n");
    }
}
