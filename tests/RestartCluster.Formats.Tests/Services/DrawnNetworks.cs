using static System.FormattableString;

namespace RestartCluster.Formats.Tests.Services;

/// <summary>Small networks in which the parts of a node are combined at random, under any laws. Some are not valid.</summary>
internal sealed class DrawnNetworks(int seed)
{
    private readonly Random random = new(seed);
    private bool isMarkov, hasClasses;

    public string Model()
    {
        (isMarkov, hasClasses) = (Chance(0.35), Chance(0.4));
        hasClasses &= !isMarkov;
        string outlet = Pick(
            "route: {a: 0.6, b: 0.3}",
            "dispatch: {policy: round-robin, to: [a, b]}",
            "dispatch: {policy: shortest-queue, to: [a, b]}",
            "dispatch: {policy: shortest-queue, to: [a, b, c], choices: 2}",
            $"fork: {{to: [a, b], needs: {Pick(1, 2)}}}",
            $"fork: {{to: [a, b, c], needs: {Pick(1, 2, 3)}}}",
            $"fork: {{to: [a, b], needs: {Pick(1, 2)}, then: c}}");
        bool forks = outlet.StartsWith("fork", StringComparison.Ordinal);
        string arrivals = hasClasses
            ? $"by-class: {{high: {{arrivals: {Arrivals(0.4)}}}, low: {{arrivals: {Arrivals(0.6)}}}}}"
            : $"arrivals: {Arrivals(1)}";
        return $$$"""
            model:
              type: network
              {{{(hasClasses ? "classes: [high, low]" : "")}}}
              nodes:
                front: { {{{arrivals}}}, {{{outlet}}}{{{(Chance(0.4) ? $", service: {Law(0.4)}" : "")}}} }
                a: { {{{Node(forks ? "" : Pick("", ", route: {c: 1}", ", route: {a: 0.2, c: 0.5}"), !forks)}}} }
                b: { {{{Node(forks ? "" : Pick("", ", route: {c: 0.8}"), !forks)}}} }
                c: { {{{Node("", !outlet.Contains("c], needs"))}}} }

            """;
    }

    /// <summary>The node and the class that a measure is to ask for.</summary>
    public (string? At, string? Class, bool OnlyWaiting) Scope() =>
        (Pick<string?>(null, null, "a", "c"), hasClasses ? Pick<string?>(null, "high", "low") : null, Chance(0.3));

    private string Node(string route, bool mayBlock)
    {
        int servers = Pick(1, 1, 2, 3);
        double mean = servers * Pick(0.3, 0.45, 0.55);
        string discipline = Chance(0.2) ? "processor-sharing"
            : hasClasses ? Pick("first-come", "priority", "preemptive") : "first-come";
        return $"service: {Law(mean)}, servers: {(Chance(0.08) ? "unlimited" : servers)}, discipline: {discipline}{route}"
            + (hasClasses && Chance(0.6) ? $", by-class: {{low: {{service: {Law(0.7 * mean)}}}}}" : "")
            + (Chance(0.25) ? $", capacity: {servers + Pick(0, 2)}" + (mayBlock && Chance(0.6) ? ", when-full: block" : "") : "")
            + (Chance(0.15) ? $", patience: {Law(1)}" : "")
            + (Chance(0.2) ? $", breakdowns: {{failure: {Law(8)}, repair: {Law(1, isLight: true)}}}" : "");
    }

    private string Arrivals(double rate) => Pick(
        Invariant($"{{rate: {rate}}}"),
        Law(1 / rate),
        Law(2 / rate)[..^1] + ", batch: 2}",
        Invariant($"{{law: modulated, rates: [{rate / 2}, {2 * rate}], switching: [[0, 0.2], [0.4, 0]]}}"));

    private string Law(double mean, bool isLight = false) => isMarkov ? Invariant($"{{mean: {mean}}}") : Pick(
        Invariant($"{{mean: {mean}}}"),
        Invariant($"{{law: deterministic, mean: {mean}}}"),
        Invariant($"{{law: gamma, shape: 2.5, mean: {mean}}}"),
        Invariant($"{{law: uniform, min: 0, max: {2 * mean}}}"),
        Invariant($"{{law: {(isLight ? "weibull, shape: 2" : "lognormal, cv: 0.7")}, mean: {mean}}}"),
        Invariant($"{{law: empirical, values: [0, {mean / 2}, {mean / 2}, {mean}, {3 * mean}]}}"));

    private bool Chance(double probability) => random.NextDouble() < probability;

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
}
