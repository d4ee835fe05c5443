using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using RestartCluster.Core.Statistics;
using RestartCluster.Formats.Results;

namespace RestartCluster.Formats.Reports;

/// <summary>Curves with their confidence bands. An axis becomes logarithmic when its values span two decades.</summary>
internal sealed record Chart(string XTitle, string YTitle, params IReadOnlyList<Curve> Curves)
{
    // A palette that colour-blind readers can tell apart.
    private static readonly string[] Colours = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555"];

    /// <summary>Names for x = 0, 1, ...; the points then stand alone, each with an error bar.</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    /// <summary>Whether x stays linear whatever its span.</summary>
    public bool LinearX { get; init; }

    /// <summary>Whether y is linear and starts at zero, as suits shares of a whole.</summary>
    public bool FromZero { get; init; }

    /// <summary>The picture, or null if there is no point to draw.</summary>
    public string? ToSvg()
    {
        var all = Curves.SelectMany(curve => curve.Points).Where(point => double.IsFinite(point.X + point.Y)).ToList();
        if (all.Count == 0)
            return null;
        var x = new Scale(!LinearX && all.All(point => point.X > 0) && SpansDecades(all.Select(point => point.X)));
        var y = new Scale(!FromZero && all.All(point => point.Y >= 0) && SpansDecades(all.Select(point => point.Y)));

        var plot =
            new PlotModel { DefaultFont = "Helvetica, Arial, sans-serif", DefaultFontSize = 13, Padding = new(8, 12, 28, 8) };
        plot.PlotAreaBorderColor = OxyColors.Gray;
        plot.Axes.Add(Categories is null ? x.Axis(AxisPosition.Bottom, XTitle) : CategoryAxis(Categories));
        plot.Axes.Add(y.Axis(AxisPosition.Left, YTitle));
        if (all.TrueForAll(point => double.IsInteger(point.X)))
            plot.Axes[0].MinimumMajorStep = 1;
        if (FromZero)
            plot.Axes[^1].Minimum = 0;
        if (Curves.Count > 1)
            plot.Legends.Add(new Legend { LegendPlacement = LegendPlacement.Outside, LegendPosition = LegendPosition.RightTop });
        foreach (var (i, curve) in Curves.Index())
            Draw(plot, curve, OxyColor.Parse(Colours[i % Colours.Length]), x, y);
        return SvgExporter.ExportToString(plot, 820, 380, isDocument: true);
    }

    private void Draw(PlotModel plot, Curve curve, OxyColor colour, Scale x, Scale y)
    {
        var line = new LineSeries
        {
            Title = TerminalText.Line(curve.Name),
            Color = colour,
            LineStyle = Categories is null ? LineStyle.Solid : LineStyle.None,
            MarkerType = curve.Points.Count <= 80 ? MarkerType.Circle : MarkerType.None,
            MarkerFill = colour,
        };
        var band = new AreaSeries { Color = OxyColors.Transparent, Fill = OxyColor.FromAColor(50, colour) };
        foreach (var point in curve.Points.Where(point => double.IsFinite(x.Of(point.X) + y.Of(point.Y))))
        {
            DataPoint At(double value) => new(x.Of(point.X), y.Of(value));

            line.Points.Add(At(point.Y));
            if (point is not { Low: { } low, High: { } high } || !double.IsFinite(low + high))
                continue;

            // Zero has no place on a logarithmic axis; two decades down reads as "no lower bound".
            var (bottom, top) = (At(y.IsLog ? Math.Max(low, point.Y / 100) : low), At(high));
            if (Categories is null && curve.Points.Count > 1)
            {
                band.Points.Add(bottom);
                band.Points2.Add(top);
            }
            else
            {
                plot.Series.Add(new LineSeries { Color = colour, Points = { bottom, top } });
            }
        }

        plot.Series.Add(band);
        plot.Series.Add(line);
    }

    private static bool SpansDecades(IEnumerable<double> values) =>
        values.Where(value => value > 0).ToList() is [_, ..] positive && positive.Max() >= 100 * positive.Min();

    private static CategoryAxis CategoryAxis(IReadOnlyList<string> names) => new()
    {
        Position = AxisPosition.Bottom,
        ItemsSource = names.Select(TerminalText.Line).ToList(),
        IsTickCentered = true,
        Minimum = -0.5,
        Maximum = names.Count - 0.5,
    };

    /// <summary>Logarithms are taken here, not by the library, whose axes do not reach down to 1e-300.</summary>
    private readonly record struct Scale(bool IsLog)
    {
        public double Of(double value) => IsLog ? Math.Log10(value) : value;

        public LinearAxis Axis(AxisPosition position, string title) => new()
        {
            Position = position,
            Title = TerminalText.Line(title),
            AxisTitleDistance = position == AxisPosition.Left ? 28 : 8,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = OxyColor.Parse("#E4E8ED"),
            MinorTickSize = 0,
            MinimumPadding = 0.03,
            MaximumPadding = 0.03,
            MinimumMajorStep = IsLog ? 1 : 0,
            LabelFormatter = IsLog ? exponent => Figures.Number(Math.Pow(10, exponent), 1) : value => Figures.Short(value),
        };
    }
}

internal sealed record Curve(string Name, IReadOnlyList<Point> Points);

internal readonly record struct Point(double X, double Y, double? Low = null, double? High = null)
{
    public static Point Of(double x, Estimate estimate) => new(x, estimate.Value, estimate.Low, estimate.High);
}
