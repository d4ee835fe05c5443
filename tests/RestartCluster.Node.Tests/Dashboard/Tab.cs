using System.Collections.Concurrent;
using PuppeteerSharp;
using RestartCluster.Node.Tests.Support;

namespace RestartCluster.Node.Tests.Dashboard;

/// <summary>A page in a headless Chromium, used as a person would.</summary>
internal sealed class Tab(IBrowser browser, IPage page) : IAsyncDisposable
{
    private static readonly int LongestWait = (int)Eventually.LongestWait.TotalMilliseconds;

    public ConcurrentQueue<string> Requests { get; } = [];

    /// <summary>Exceptions in scripts, and what the page's security policy blocked.</summary>
    public ConcurrentQueue<string> Errors { get; } = [];

    public static async Task<Tab> StartAsync(string downloads)
    {
        string? program = Environment.GetEnvironmentVariable("RESTARTSIM_TEST_BROWSER")
            ?? Programs.Find("chromium", "chromium-headless-shell", "chromium-browser", "google-chrome");
        Assert.SkipWhen(program is null, "Needs Chromium: eval \"$(.ci/steps/chromium)\"");

        // Chromium has no sandbox for root.
        string[] sandbox = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        var browser = await Puppeteer.LaunchAsync(new()
        {
            ExecutablePath = program,
            Args =
            [
                "--disable-gpu", "--disable-quic", "--disable-component-update", "--no-proxy-server",
                "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"", .. sandbox,
            ],
            DefaultViewport = new() { Width = 1280, Height = 1000 },
            Timeout = LongestWait,
        });
        var page = await browser.NewPageAsync();
        var tab = new Tab(browser, page);
        page.DefaultTimeout = LongestWait;
        page.Request += (_, sent) => tab.Requests.Enqueue(sent.Request.Url);
        page.PageError += (_, error) => tab.Errors.Enqueue(error.Message);
        page.Dialog += (_, asked) => asked.Dialog.Accept();
        await page.ExposeFunctionAsync("blocked", (string rule) =>
        {
            tab.Errors.Enqueue(rule);
            return true;
        });
        await page.EvaluateExpressionOnNewDocumentAsync(
            "addEventListener('securitypolicyviolation', event => blocked(event.violatedDirective))");
        await page.Client.SendAsync("Browser.setDownloadBehavior", new { behavior = "allow", downloadPath = downloads });
        return tab;
    }

    public Task GoToAsync(string url) => page.GoToAsync(url);

    public async Task ClickAsync(string selector) => await (await VisibleAsync(selector)).ClickAsync();

    public async Task TypeAsync(string selector, string text)
    {
        var field = await VisibleAsync(selector);
        await field.EvaluateFunctionAsync("field => field.select()");
        await field.TypeAsync(text);
    }

    public async Task UploadAsync(string selector, params string[] files) =>
        await (await VisibleAsync(selector)).UploadFileAsync(files);

    public Task<IElementHandle> VisibleAsync(string selector) => page.WaitForSelectorAsync(selector, new() { Visible = true });

    /// <summary>Waits until an element can be seen with a text that is as expected.</summary>
    public Task<string> ReadAsync(string selector, Func<string, bool> expected) => Eventually.Get(
        () => page.EvaluateFunctionAsync<string>(
            "selector => [document.querySelector(selector)].find(element => element?.checkVisibility())?.innerText ?? ''",
            selector),
        text => text != "" && expected(text),
        selector);

    public Task<string> ReadAsync(string selector, string expected) =>
        ReadAsync(selector, text => text.Contains(expected, StringComparison.Ordinal));

    public Task<T> EvaluateAsync<T>(string expression) => page.EvaluateExpressionAsync<T>(expression);

    public ValueTask DisposeAsync() => browser.DisposeAsync();
}
