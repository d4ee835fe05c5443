using MathNet.Numerics.LinearAlgebra;
using RestartCluster.Core.Models.Laws;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Services;

/// <summary>A stream of customers from outside.</summary>
internal abstract record Source
{
    private const int LargestBatch = 10_000;

    /// <summary>The customers who arrive together.</summary>
    public int Batch { get; init; } = 1;

    /// <summary>Customers per unit of time in the long run.</summary>
    public abstract double Rate { get; }

    /// <summary>The same while the stream is at its fastest.</summary>
    public virtual double PeakRate => Rate;

    public virtual void Validate(string place) => Require(
        Batch is >= 1 and <= LargestBatch, $"{place}/batch", $"a batch has from 1 to {LargestBatch} customers, not {Batch}");
}

/// <summary>Arrivals with independent gaps.</summary>
internal sealed record Renewal(Law Gaps) : Source
{
    public override double Rate => Batch / Gaps.Mean;

    public override void Validate(string place)
    {
        base.Validate(place);
        Gaps.Validate(place);
    }
}

/// <summary>A Poisson stream whose rate follows the mode of a chain, which starts in its first.</summary>
/// <param name="Switching">The rates from mode to mode. The diagonal is ignored.</param>
internal sealed record Modulated(ImmutableArray<double> Rates, ImmutableArray<ImmutableArray<double>> Switching) : Source
{
    private const int MostModes = 64;

    public override double Rate => Batch * Shares().DotProduct(Vector<double>.Build.DenseOfEnumerable(Rates));

    public override double PeakRate => Batch * Rates.Max();

    /// <summary>About how long the chain takes to forget its first mode.</summary>
    public double Memory => (-Generator).Evd().EigenValues.Select(value => value.Real).Order().Skip(1)
        .Select(rate => rate > 0 ? 3 / rate : 0).DefaultIfEmpty().Max();

    public Matrix<double> Generator => Matrix<double>.Build.Dense(
        Rates.Length, Rates.Length, (i, j) => i != j ? Switching[i][j] : -Switching[i].Where((_, to) => to != i).Sum());

    public override void Validate(string place)
    {
        base.Validate(place);
        int modes = Rates.Length;
        Require(modes is >= 1 and <= MostModes, $"{place}/rates", $"there must be from 1 to {MostModes} rates, not {modes}");
        Require(Rates.All(rate => rate >= 0), $"{place}/rates", "no rate can be negative");
        Require(Rates.Any(rate => rate > 0), $"{place}/rates", "at least one rate must be above zero");
        Require(
            Switching.Length == modes && Switching.All(row => row.Length == modes),
            $"{place}/switching",
            $"there are {modes} rates, so 'switching' needs {modes} rows of {modes} numbers");
        foreach (var (i, row) in Switching.Index())
        {
            double leaving = row.Where((_, j) => j != i).Sum();
            Require(row.Where((_, j) => j != i).All(rate => rate >= 0), $"{place}/switching/{i}", "no rate can be negative");
            Require(
                row[i] == 0 || Math.Abs(row[i] + leaving) <= 1e-6 * leaving,
                $"{place}/switching/{i}",
                $"these are rates, not probabilities: on the diagonal write 0 or {-leaving:G6}, not {row[i]}");
        }
    }

    // The long-run share of each mode, from the first. A slight pull back to that makes it unique where modes are never left.
    private Vector<double> Shares()
    {
        double pull = 1e-9 * Switching.SelectMany(row => row).Where(rate => rate > 0).DefaultIfEmpty(1).Min();
        var first = Vector<double>.Build.Dense(Rates.Length, mode => mode == 0 ? pull : 0);
        var shares = ((pull * Matrix<double>.Build.DenseIdentity(Rates.Length)) - Generator.Transpose()).Solve(first);
        return shares / shares.Sum();
    }
}
