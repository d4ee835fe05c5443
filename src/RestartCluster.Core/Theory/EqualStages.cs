namespace RestartCluster.Core.Theory;

/// <summary>Splitting in independent stages of equal effort and success rate (Garvels and Kroese, 1998, section 2.1).</summary>
/// <param name="Probability">γ, of the rare event.</param>
/// <param name="Count">m, the stages.</param>
internal sealed record EqualStages(double Probability, int Count)
{
    public double SuccessRate => Ieee.Pow(Probability, 1.0 / Count);

    /// <summary>The paths of all stages times the relative variance: m² (1 - p) / p.</summary>
    public double Work => (double)Count * Count * (1 - SuccessRate) / SuccessRate;

    /// <summary>The paths that crude simulation needs for each one of these.</summary>
    public double Gain => (1 - Probability) / Probability / Work;

    /// <summary>The paper's rule: about -ln(γ) / 2 stages, which succeed at a rate near e^-2.</summary>
    public static EqualStages Advised(double probability) =>
        new(probability, Math.Max(1, (int)Math.Round(-Ieee.Log(probability) / 2)));

    /// <summary>
    /// The minimum of <see cref="Work"/> itself. The rule drops its factor 1 - p, and so asks for fewer stages.
    /// </summary>
    public static EqualStages Best(double probability) =>
        Enumerable.Range(1, 2 * Advised(probability).Count).Select(m => new EqualStages(probability, m)).MinBy(s => s.Work)!;
}
