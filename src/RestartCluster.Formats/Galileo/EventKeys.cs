using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Validation;

namespace RestartCluster.Formats.Galileo;

/// <summary>The keys of a basic event. One that would have no effect is refused.</summary>
internal sealed class EventKeys
{
    private static readonly string[] Known =
        ["lambda", "phases", "res", "prob", "dorm", "repair", "interval", "rate", "shape", "mean", "stddev", "cov", "repl"];

    private readonly Word name;
    private readonly Dictionary<string, (Word Key, double Value)> keys = [];

    /// <param name="words">The name, and then each key with its sign and its value.</param>
    public EventKeys(Word[] words, Func<Word, double> number)
    {
        name = words[0];
        foreach (var pair in words[1..].Chunk(3))
        {
            if (pair is not [{ IsQuoted: false } key, var equals, ..] || !equals.Is("="))
                throw pair[0].Error($"a key such as 'lambda=0.001' must stand here, not {pair[0]}; is a ';' missing before it?");
            string known = Array.Find(Known, key.Is) ?? throw key.Error(NearName.Unknown("key", key.Text, Known));
            double value = pair.Length == 3 ? number(pair[2]) : throw key.Error($"{key} has no value");
            if (!keys.TryAdd(known, (key, value)))
                throw key.Error($"{name} has the key {key} twice");
            Require(value >= 0 || known == "mean", known, $"'{known}' cannot be negative, but is {value}");
        }
    }

    public BasicEvent Read()
    {
        Require((this["cov"] ?? 1) == 1, "cov", "imperfect coverage is not supported; write the uncovered failures as a pdep");
        Require((this["repl"] ?? 1) == 1, "repl", "replicated events are not supported; write each copy as an event");
        Require(!(this["prob"] > 1), "prob", $"a probability must be from 0 to 1, but is {this["prob"]}");
        foreach (var (key, needed) in new[]
            { ("phases", "lambda"), ("res", "lambda"), ("rate", "shape"), ("shape", "rate"), ("mean", "stddev"), ("stddev", "mean") })
            Require(this[key] is null || this[needed] is not null, key, $"'{key}' would be ignored without '{needed}'");
        string[] lives = Array.FindAll(["lambda", "rate", "mean"], keys.ContainsKey);
        if (lives.Length > 1)
            throw keys[lives[1]].Key.Error($"give '{lives[0]}' or '{lives[1]}', not both: each belongs to another law");
        if (lives.Length == 0 && this["prob"] is null)
            throw name.Error($"{name} needs 'lambda', 'prob', 'rate' and 'shape', or 'mean' and 'stddev'");

        var life = ReadLife();
        int interval = Whole("interval", 0), phases = Whole("phases", 1);
        Require(interval <= phases, "interval", $"'interval' would be ignored, since {name} has only {phases} phase(s)");
        return new(name.Text, life, this["repair"] > 0 ? new Exponential(this["repair"]!.Value) : null)
        {
            Probability = this["prob"] ?? 0,
            Dormancy = this["dorm"],
            DetectedAfter = interval == 0 ? null : life is null ? 1 : interval,
        };
    }

    private double? this[string key] => keys.TryGetValue(key, out var given) ? given.Value : null;

    private Law? ReadLife()
    {
        if (this["shape"] is { } shape)
        {
            Require(this["rate"] > 0, "rate", "'rate' is the scale of a Weibull life, and must be above zero");
            return Weibull.OfScale(shape, this["rate"]!.Value);
        }

        if ((this["mean"], this["stddev"]) is ({ } mu, { } sigma))
            return new Lognormal(Math.Sqrt(Math.Exp(sigma * sigma) - 1), Math.Exp(-mu - (sigma * sigma / 2)));
        var (phases, harmless) = (Whole("phases", 1), this["res"] ?? 0);
        Require(phases >= 1, "phases", "a life has at least one phase");
        Require(harmless <= 1, "res", $"'res' is a share from 0 to 1, but is {harmless}");
        Require(harmless == 0 || phases == 1, "res", "'res' is ambiguous with several phases: it could act on each, or on the last");
        return (this["lambda"] ?? 0) * (1 - harmless) is not (> 0 and var rate) ? null
            : phases == 1 ? new Exponential(rate) : new Erlang(phases, rate / phases);
    }

    private int Whole(string key, int usual)
    {
        double value = this[key] ?? usual;
        Require(double.IsInteger(value) && value <= int.MaxValue, key, $"'{key}' must be a whole number, but is {value}");
        return (int)value;
    }

    private void Require(bool holds, string key, string cause)
    {
        if (!holds)
            throw keys[key].Key.Error(cause);
    }
}
