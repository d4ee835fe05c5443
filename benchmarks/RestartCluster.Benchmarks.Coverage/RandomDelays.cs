using RestartCluster.Core.Expressions;

namespace RestartCluster.Benchmarks.Coverage;

/// <summary>Delays whose tails have a closed form, since no chain of counts can be solved for them.</summary>
internal static class RandomDelays
{
    public static RandomModel Draw(Dice dice) => dice.Whole(0, 2) switch
    {
        0 => Line(dice),
        1 => Pool(dice),
        _ => FirstClass(dice),
    };

    // The times at the nodes of a line are independent and exponential (Reich).
    private static RandomModel Line(Dice dice)
    {
        double[] spare = [.. Enumerable.Range(0, dice.Whole(1, 4)).Select(_ => dice.Between(0.5, 3)).Distinct()];
        double time = Digits.Round(dice.Between(12, 25) / spare.Min(), 3);
        var nodes = spare.Select((rate, i) => $"q{i}: {{service: {{rate: 1 + {rate}}}"
            + (i == 0 ? ", arrivals: {rate: 1}" : "") + (i + 1 < spare.Length ? $", route: {{q{i + 1}: 1}}}}" : "}"));
        double truth = spare.Sum(rate => spare.Where(other => other != rate)
            .Aggregate(Math.Exp(-rate * time), (term, other) => term * other / (other - rate)));
        return Of($"nodes: {{{string.Join(", ", nodes)}}}", $"exceeds: {time}", truth);
    }

    // Those who wait, by Erlang's C formula, do so for an exponential time.
    private static RandomModel Pool(Dice dice)
    {
        int servers = dice.Whole(2, 20);
        double offered = Digits.Round(servers * dice.Between(0.3, 0.8), 3);
        double time = Digits.Round(dice.Between(10, 20) / (servers - offered), 3);
        double blocked = Enumerable.Range(1, servers).Aggregate(1.0, (b, k) => offered * b / (k + (offered * b)));
        double waits = blocked / (1 - (offered / servers * (1 - blocked)));
        return Of(
            $"nodes: {{q: {{arrivals: {{rate: {offered}}}, service: {{rate: 1}}, servers: {servers}}}}}",
            $"of: waiting, exceeds: {time}",
            waits * Math.Exp(-(servers - offered) * time));
    }

    // A class that pre-empts the other has an M/M/1 queue to itself.
    private static RandomModel FirstClass(Dice dice)
    {
        double load = dice.Between(0.1, 0.5), time = Digits.Round(dice.Between(10, 20) / (1 - load), 3);
        string classes = $"a: {{arrivals: {{rate: {load}}}, service: {{rate: 1}}}}, "
            + "b: {arrivals: {rate: 0.1}, service: {law: deterministic, mean: 2}}";
        return Of(
            $"classes: [a, b], nodes: {{q: {{discipline: preemptive, by-class: {{{classes}}}}}}}",
            $"class: a, exceeds: {time}",
            Math.Exp(-(1 - load) * time));
    }

    private static RandomModel Of(string network, string delay, double truth) =>
        new("service, delay", $"model: {{type: network, {network}}}\nmeasure: {{type: delay, {delay}}}\n") { Truth = truth };
}
