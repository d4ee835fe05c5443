using System.Globalization;
using System.Net;
using RestartCluster.Node.Tests.Processes;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Dashboard;

public sealed class DashboardTests : ClusterTest
{
    private const string Secret = "a-token-of-sixteen-letters";
    private const string Markup = "<img src=x id=injected>";

    // A queue with load 1/2 and 10 places is full for a share 1/2047 of the time.
    private const string Queue = """
        ctmc
        module queue
          n : [0..10];
          [] n < 10 -> 1 : (n' = n + 1);
          [] n > 0 -> 2 : (n' = n - 1);
        endmodule
        """;

    [Fact]
    public async Task A_user_signs_in_submits_watches_pauses_resumes_and_reads_results()
    {
        await using var tab = await Tab.StartAsync(Scratch.Folder);
        var node = Start("--database", Scratch["jobs.db"], "--token-file", Scratch.Write("token", Secret));
        await node.ReadyAsync();

        await SignInAsync(tab, node.Url);
        await tab.ReadAsync("#nodes tbody", $"{node.Address} (coordinating)");
        await SteerAnEndlessJobAsync(tab);
        await FinishAJobFromFilesAsync(tab);

        Assert.True(await tab.EvaluateAsync<bool>("document.getElementById('injected') === null"));
        Assert.Empty(tab.Errors);
        Assert.All(tab.Requests, url => Assert.Matches($"^(data:|(blob:)?{node.Url}/)", url));
        Assert.DoesNotContain(tab.Requests, url => url.Contains(Secret, StringComparison.Ordinal));
        await AssertDataNeedsTheTokenAsync(node.Url);

        node.Process.Kill();
        await tab.ReadAsync("#outage", "the node does not answer");
    }

    private static async Task SignInAsync(Tab tab, string url)
    {
        await tab.GoToAsync(url);
        await tab.TypeAsync("#token", "wrong\n");
        await tab.ReadAsync("#sign-in-error", "did not accept");
        await tab.TypeAsync("#token", $"{Secret}\n");
        await tab.ReadAsync("#no-jobs", "no jobs");
    }

    // The job never ends by itself, so no step depends on the machine's speed.
    private static async Task SteerAnEndlessJobAsync(Tab tab)
    {
        const string Row = "tr[data-id=endless]", Events = "#facts div:nth-child(4) dd";
        await tab.ClickAsync("#new-job");
        await tab.TypeAsync("#text", TandemText);
        await tab.TypeAsync("[name=job]", "endless");
        await tab.TypeAsync("[name=precision]", "1e-7");
        await tab.TypeAsync("[name=set]", $"{Markup}=1\n");
        await tab.ReadAsync("#submit-error", Markup);
        await tab.TypeAsync("[name=set]", "L=12\n");

        await tab.ReadAsync("#headline", "P(q2 >= 12) ≈");
        await tab.ReadAsync($"{Row} [data-show=left]", left => char.IsDigit(left[0]));
        string first = await tab.ReadAsync(Events, _ => true);
        await tab.ReadAsync(Events, events => events != first);
        await tab.ReadAsync("#levels thead", "threshold");
        await Eventually.Get(() => tab.EvaluateAsync<int>("document.querySelector('img').naturalWidth"), width => width > 0);

        await tab.ClickAsync($"{Row} [data-change=pause]");
        await tab.ReadAsync($"{Row} .state", "paused");
        await tab.ReadAsync("#summary", "1 node · 1 thread · 0 events/s");
        string paused = await tab.ReadAsync(Events, _ => true);

        await tab.ClickAsync($"{Row} [data-change=resume]");
        await tab.ReadAsync($"{Row} .state", "running");
        await tab.ReadAsync(Events, events => events != paused);

        await tab.ClickAsync($"{Row} [data-change=cancel]");
        await tab.ReadAsync($"{Row} .state", "cancelled");
        await tab.ReadAsync("#headline", "(not converged)");
    }

    private static async Task AssertDataNeedsTheTokenAsync(string url)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        foreach (string view in new[] { "nodes", "jobs", "jobs/endless", "jobs/endless/report" })
        {
            using var response = await http.GetAsync($"{url}/dashboard/{view}", Token);
            Assert.Equal(HttpStatusCode.Unauthorized, response.StatusCode);
        }
    }

    private async Task FinishAJobFromFilesAsync(Tab tab)
    {
        await tab.ClickAsync("#new-job");
        await tab.UploadAsync(
            "#files", Scratch.Write("queue.props", $"\"{Markup}\": S=? [ n = 10 ]"), Scratch.Write("queue.prism", Queue));
        await tab.ReadAsync("#main-name", "queue.prism, sent with queue.props");
        await tab.TypeAsync("[name=job]", "queue");
        await tab.TypeAsync("[name=set]", " ");
        await tab.TypeAsync("[name=precision]", "1%\n");

        await tab.ReadAsync("tr[data-id=queue] .state", state => state == "finished");
        await tab.ReadAsync("tr[data-id=queue] .quantity", Markup);
        string headline = await tab.ReadAsync("#headline", Markup);
        Assert.Equal(1, 2047 * double.Parse(headline.Split(' ')[^1], CultureInfo.InvariantCulture), 0.03);

        await tab.ClickAsync("#save-report");
        await Eventually.Holds(() => File.Exists(Scratch["queue.html"]) && new FileInfo(Scratch["queue.html"]).Length > 0);
        Assert.Contains(WebUtility.HtmlEncode(headline), File.ReadAllText(Scratch["queue.html"]));
    }
}
