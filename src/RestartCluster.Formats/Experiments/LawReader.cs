using RestartCluster.Core.Models.Laws;
using RestartCluster.Formats.Documents;

namespace RestartCluster.Formats.Experiments;

/// <summary>Reads a law such as <c>{law: erlang, phases: 2, rate: 3}</c>.</summary>
internal static class LawReader
{
    public static Law Read(Entry law)
    {
        if (law.Value is Scalar)
            throw law.Error(
                $"'{law.Name}' must say what its number means: write {{rate: {law.Text()}}} or {{mean: {law.Text()}}}");
        string? name = law.Peek("law")?.Choice(
            "law", "exponential", "erlang", "hyperexponential", "deterministic", "uniform", "gamma", "weibull", "lognormal",
            "pareto", EmpiricalReader.Name);
        return name switch
        {
            "erlang" => WithMean(law, "phases", (phases, rate) => new Erlang(phases.Integer(), rate)),
            "gamma" => WithMean(law, "shape", (shape, rate) => new Gamma(shape.Number(), rate)),
            "weibull" => ReadWeibull(law, law.Section("law", "shape", "rate", "mean", "scale")),
            EmpiricalReader.Name => EmpiricalReader.Read(law),
            "pareto" => WithMean(law, "shape", (shape, rate) => new Pareto(shape.Number(), rate)),
            "lognormal" => WithMean(law, "cv", (cv, rate) => new Lognormal(cv.Number(), rate)),
            "hyperexponential" => ReadMixture(law.Section("law", "weights", "rates")),
            "uniform" => ReadUniform(law.Section("law", "min", "max")),
            "deterministic" => new Deterministic(1 / Rate(law, law.Section("law", "rate", "mean"))),
            _ => new Exponential(Rate(law, law.Section("law", "rate", "mean"))),
        };
    }

    private static Law WithMean(Entry law, string ownKey, Func<Entry, double, Law> create)
    {
        var keys = law.Section("law", ownKey, "rate", "mean");
        return create(keys.Required(ownKey), Rate(law, keys));
    }

    private static Weibull ReadWeibull(Entry law, Section keys)
    {
        double shape = keys.Required("shape").Number();
        return (keys["scale"], keys["rate"] ?? keys["mean"]) switch
        {
            (null, null) => throw law.Error($"'{law.Name}' needs a 'rate', a 'mean' or a 'scale'"),
            (null, _) => new(shape, Rate(law, keys)),
            ({ } scale, null) => Weibull.OfScale(shape, scale.Positive(entry => entry.Time())),
            ({ } scale, { } other) => throw scale.Error($"give '{other.Name}' or 'scale', not both"),
        };
    }

    private static Hyperexponential ReadMixture(Section keys) => new(
        Probabilities.AddingUpToOne(keys.Required("weights"), keys.Required("weights").Numbers()),
        keys.Required("rates").Rates());

    private static Uniform ReadUniform(Section keys) => new(keys.Required("min").Time(), keys.Required("max").Time());

    private static double Rate(Entry law, Section keys) => (keys["rate"], keys["mean"]) switch
    {
        ({ } rate, null) => rate.Rate(),
        (null, { } mean) => 1 / mean.Positive(entry => entry.Time()),
        (null, null) => throw law.Error($"'{law.Name}' needs a 'rate' or a 'mean'"),
        (_, { } mean) => throw mean.Error("give 'rate' or 'mean', not both"),
    };
}
