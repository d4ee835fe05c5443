using RestartCluster.Core.Expressions;

namespace RestartCluster.Benchmarks.Coverage;

/// <summary>Small service networks with a Markov form: patience, bursts, blocking, breakdowns, balancers and forks.</summary>
internal static class RandomServices
{
    public static RandomModel Draw(Dice dice)
    {
        if (dice.Chance(0.3))
            return RandomDelays.Draw(dice);
        string kind = dice.Pick("patience", "blocking", "breakdowns", "round-robin", "shortest-queue", "fork", "sharing");
        int room = dice.Whole(12, 30), servers = dice.Pick(1, 1, 2, 5);
        string arrivals = dice.Pick(
            "rate: 1",
            "rate: 1",
            $"law: modulated, rates: [0.8, {dice.Between(1.5, 3)}], switching: [[0, {dice.Magnitude(1e-4, 0.1)}], [1, 0]]");
        string fed = $"arrivals: {{{arrivals}}}", batched = dice.Chance(0.3) ? "arrivals: {rate: 0.5, batch: 2}" : fed;
        string nodes = kind switch
        {
            "patience" => $"a: {{{batched}, {Queue(servers)}, patience: {{mean: {dice.Magnitude(5, 500)}}}, route: {{b: 0.7}}}}, "
                + $"b: {{{Queue(1)}}}",
            "blocking" => $"a: {{{batched}, {Queue(servers)}, route: {{b: 1}}}}, "
                + $"b: {{{Service(1)}, capacity: {dice.Whole(2, 5)}, when-full: block}}",
            "breakdowns" => $"a: {{{batched}, {Queue(servers)}, route: {{b: 1}}, "
                + $"breakdowns: {{failure: {{rate: {dice.Magnitude(1e-7, 1e-2)}}}, repair: {{mean: {dice.Between(0.3, 2)}}}}}}}, "
                + $"b: {{{Queue(1)}}}",
            "sharing" => $"a: {{{batched}, {Queue(servers)}, discipline: processor-sharing, route: {{b: 1}}}}, "
                + $"b: {{{Queue(1)}, route: {{a: 0.1}}}}",
            "fork" => $"front: {{{fed}, fork: {{to: [a, b]}}}}, a: {{{Queue(servers)}}}, b: {{{Queue(1)}}}",
            _ => $"front: {{{fed}, dispatch: {{policy: {kind}, to: [a, b]}}}}, a: {{{Queue(1, 0.5)}}}, b: {{{Queue(1, 0.5)}}}",
        };
        string measure = dice.Pick(
            kind == "fork" ? $"steady-state, event: b >= {room}" : "loss, at: a",
            kind == "fork" ? $"steady-state, event: a + b >= {room}" : "loss",
            $"steady-state, event: a >= {room}",
            $"steady-state, at-arrivals: a, event: a >= {room - 2}",
            $"reach, within: {dice.Magnitude(10, 100)}, event: a >= {room}",
            $"mean-time, event: a >= {room}");
        string text = $"model: {{type: network, nodes: {{{nodes}}}}}\nmeasure: {{type: {measure}}}\n";

        // One class changes nothing, but takes the network to the general path.
        return dice.Chance(0.3)
            ? new("service, general path", text.Replace("nodes:", "classes: [all], nodes:")) { Equivalent = text }
            : new("service, Markov form", text);

        string Service(int count, double inflow = 1) =>
            $"service: {{rate: {Digits.Round(inflow / dice.Between(0.2, 0.5) / count, 3)}}}, servers: {count}";

        string Queue(int count, double inflow = 1) => $"{Service(count, inflow)}, capacity: {room}";
    }
}
