namespace RestartCluster.Core.Models.Laws;

/// <summary>A law with a density, whose cumulative hazard has no inverse in closed form.</summary>
internal abstract record SmoothLaw : Law
{
    private const int MostSteps = 200;
    private const double LongestStep = 8;

    // The error after a step of Newton's is about the square of that step.
    private const double LastStep = 1e-6;

    /// <summary>Newton's method on ln H against ln t, which is nearly straight, kept within a bracket.</summary>
    public sealed override double TimeAt(double hazard)
    {
        double time = Guess(hazard), low = 0, high = double.PositiveInfinity;
        for (int i = 0; i < MostSteps && time > 0; i++)
        {
            double reached = Hazard(time);
            (low, high) = reached < hazard ? (time, high) : (low, time);
            double step = Ieee.Log(hazard / reached) * reached / (time * Ieee.Exp(LogDensity(time) + reached));
            double next = time * Ieee.Exp(Math.Clamp(step, -LongestStep, LongestStep));
            if (Math.Abs(step) < LastStep * Math.Min(1, Variability))
                return next;
            time = next > low && next < high ? next : low == 0 ? high / 2 : double.IsFinite(high) ? (low + high) / 2 : low * 2;
        }

        return time;
    }

    protected abstract double LogDensity(double time);

    protected abstract double Guess(double hazard);
}
