using System.Text;
using RestartCluster.Formats.Results;
using static System.Net.WebUtility;

namespace RestartCluster.Formats.Reports;

/// <summary>A self-contained HTML page. It accepts only text, which it escapes, so nothing a user named becomes markup.</summary>
internal sealed class Page(string title)
{
    private const string Style = """
        body { font: 16px/1.5 system-ui, sans-serif; color: #1d2733; background: #fff; max-width: 54rem; margin: 2rem auto;
          padding: 0 1rem; overflow-wrap: anywhere }
        h1 { font-size: 1.7rem; line-height: 1.25 }
        h2 { font-size: 1.15rem; margin-top: 2.2rem; border-bottom: 1px solid #d9dfe6 }
        table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; white-space: nowrap }
        th, td { padding: .15rem .7rem; text-align: right }
        th:first-child, td:first-child { text-align: left }
        th { border-bottom: 1px solid #8894a2 }
        tbody tr:nth-child(even), pre { background: #f3f5f8 }
        pre { padding: .8rem; font-size: .85rem; white-space: pre-wrap }
        img { max-width: 100% }
        .table { overflow-x: auto; margin: 1rem 0 }
        .warning { background: #fff4d6; border-left: 4px solid #c98a00; padding: .5rem .8rem }
        """;

    private readonly StringBuilder body = new();

    public Page Heading(string text) => Add($"<h2>{HtmlEncode(text)}</h2>");

    public Page Paragraph(string text) => Add($"<p>{HtmlEncode(text)}</p>");

    public Page Warnings(IEnumerable<string> warnings) =>
        Add(string.Concat(warnings.Select(text => $"<p class=\"warning\"><b>Warning:</b> {HtmlEncode(text)}</p>")));

    public Page Code(string text) => Add($"<pre>{HtmlEncode(text.TrimEnd())}</pre>");

    public Page Table(Table table) => Add(
        $"<div class=\"table\"><table><thead>{Row("th", table.Headings)}</thead>\n"
        + $"<tbody>{string.Join('\n', table.Rows.Select(row => Row("td", row)))}</tbody></table></div>");

    /// <summary>Adds the chart, unless it has nothing to show.</summary>
    public Page Chart(Chart chart) => chart.ToSvg() is { } svg ? Image($"{chart.YTitle} against {chart.XTitle}", svg) : this;

    /// <summary>As an image, a drawing can run no script, and its identifiers cannot clash with another's.</summary>
    public Page Image(string description, string svg) => Add($"<img alt=\"{HtmlEncode(description)}\" "
        + $"src=\"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(svg))}\">");

    public string ToHtml() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
        <title>{HtmlEncode(title)}</title>
        <style>
        {Style}
        </style>
        </head>
        <body>
        <h1>{HtmlEncode(title)}</h1>
        {body}</body>
        </html>

        """;

    private static string Row(string tag, string[] cells) =>
        $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{HtmlEncode(cell)}</{tag}>"))}</tr>";

    private Page Add(string html)
    {
        body.Append(html).Append('\n');
        return this;
    }
}
