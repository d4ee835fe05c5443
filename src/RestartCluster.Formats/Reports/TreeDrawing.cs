using System.Text;
using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Statistics;
using RestartCluster.Formats.Results;
using static System.FormattableString;
using static System.Net.WebUtility;

namespace RestartCluster.Formats.Reports;

/// <summary>
/// Draws a fault tree as SVG, a node in each row with its inputs indented below it. An event is shaded by its share of the
/// failures, and a gate by the largest share below it. A large tree shows the nodes with the largest shares.
/// </summary>
internal sealed class TreeDrawing
{
    private const int MostNodes = 70, RowHeight = 26, Indent = 24, CharWidth = 9, LongestName = 40;

    private readonly TreeGraph graph;
    private readonly double[] shares;
    private readonly Dictionary<int, List<int>> shown = [];
    private readonly StringBuilder svg = new();
    private int rows, width;

    private TreeDrawing(TreeGraph graph, Breakdown breakdown)
    {
        var ofEvents = breakdown.Components.DistinctBy(part => part.Names[0]).ToDictionary(part => part.Names[0], part => part.Share.Value);
        (this.graph, shares) = (graph, [.. graph.Names.Select(name => ofEvents.GetValueOrDefault(name))]);
        foreach (int gate in graph.Nodes.Skip(graph.Events.Length))
            shares[gate] = graph.Inputs[gate].Max(input => Reached(input));
    }

    public static string ToSvg(TreeGraph graph, int top, Breakdown breakdown)
    {
        var drawing = new TreeDrawing(graph, breakdown);
        drawing.Choose(top);
        drawing.Draw(top, parent: -1, depth: 0, []);
        return Invariant($"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{drawing.width}\" height=\"{drawing.rows * RowHeight}\" ")
            + $"font-family=\"system-ui, sans-serif\" font-size=\"13\">\n{drawing.svg}</svg>";
    }

    private double Reached(int node) => graph.LinksInto[node].Select(link => shares[link.Trigger]).Append(shares[node]).Max();

    // Largest share first, and among equals the deepest, so that each branch that is begun ends at an event.
    private void Choose(int top)
    {
        var open = new PriorityQueue<(int Parent, int Node, int Depth), (double, int, int)>([((-1, top, 0), (0, 0, 0))]);
        for (int count = 0, order = 0; count < MostNodes && open.TryDequeue(out var next, out _); count++)
        {
            shown.GetValueOrDefault(next.Parent)?.Add(next.Node);
            foreach (int cause in shown.TryAdd(next.Node, []) ? graph.Causes(next.Node).Distinct() : [])
                open.Enqueue((next.Node, cause, next.Depth + 1), (-Reached(cause), -next.Depth, order++));
        }
    }

    private void Draw(int node, int parent, int depth, HashSet<int> drawn)
    {
        bool isNew = drawn.Add(node), isTrigger = parent >= 0 && !graph.Inputs[parent].Contains(node);
        string name = TerminalText.Line(graph.Names[node]);
        string kind = graph.Gates[node] is { } gate ? KindOf(gate) : shares[node] > 0 ? Figures.Percent(shares[node]) : "";
        string remark = string.Join(", ", new[] { isTrigger ? "trigger" : "", kind, isNew ? "" : "as above" }.Where(word => word != ""));
        int row = Box(depth, name.Length > LongestName ? name[..LongestName] + "…" : name, remark, node);
        int[] causes = isNew ? [.. graph.Causes(node).Distinct()] : [];
        foreach (int cause in causes.Where(shown[node].Contains))
        {
            Line(row, depth, isDashed: !graph.Inputs[node].Contains(cause));
            Draw(cause, node, depth + 1, drawn);
        }

        if (causes.Length > shown[node].Count)
        {
            Line(row, depth, isDashed: false);
            Text(depth + 1, rows++, $"and {causes.Length - shown[node].Count} more", "#5a6675");
        }
    }

    private int Box(int depth, string name, string remark, int node)
    {
        int length = (CharWidth * name.Length) + 14, x = (depth * Indent) + 1, y = (rows * RowHeight) + 2;
        string colour = Invariant($"hsl(8,85%,{100 - (42 * Math.Sqrt(shares[node])):F0}%)");
        svg.Append(Invariant($"<rect x=\"{x}\" y=\"{y}\" width=\"{length}\" height=\"{RowHeight - 5}\" "))
            .Append(Invariant($"rx=\"{(graph.Gates[node] is null ? 10 : 0)}\" fill=\"{colour}\" stroke=\"#5a6675\"/>"));
        Text(depth, rows, name, "#000");
        Text(depth, rows, remark, "#5a6675", length);
        return rows++;
    }

    private void Text(int depth, int row, string text, string colour, int after = 0)
    {
        int x = (depth * Indent) + 8 + after;
        width = Math.Max(width, x + (CharWidth * text.Length) + 8);
        svg.Append(Invariant($"<text x=\"{x}\" y=\"{(row * RowHeight) + 17}\" fill=\"{colour}\">{HtmlEncode(text)}</text>\n"));
    }

    // From a gate's row to the next free one.
    private void Line(int row, int depth, bool isDashed) =>
        svg.Append(Invariant($"<path d=\"M{(depth * Indent) + 11} {((row + 1) * RowHeight) - 3}V{(rows * RowHeight) + 12}h{Indent - 10}\" "))
            .Append("fill=\"none\" stroke=\"#8894a2\"").Append(isDashed ? " stroke-dasharray=\"3\"/>" : "/>");

    private static string KindOf(Gate gate) => gate.Kind switch
    {
        GateKind.Vote => $"{gate.AtLeast} of {gate.Inputs.Length}",
        GateKind.PriorityAnd => "pand",
        GateKind.PriorityOr => "por",
        GateKind.Sequence => "seq",
        _ => gate.IsSpare ? "spare" : $"{gate.Kind}".ToLowerInvariant(),
    };
}
