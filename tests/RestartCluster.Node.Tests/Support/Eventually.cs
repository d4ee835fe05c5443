using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace RestartCluster.Node.Tests.Support;

internal static class Eventually
{
    /// <summary>Only a test that is going to fail waits this long.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(3);

    public static async Task<T> Get<T>(
        Func<Task<T>> read, Func<T, bool> holds, [CallerArgumentExpression(nameof(holds))] string what = "")
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(50, Samples.Token))
        {
            var value = await read();
            if (holds(value))
                return value;
            Assert.True(waited.Elapsed < LongestWait, $"Gave up waiting for {what}; the last value was {value}");
        }
    }

    public static Task Holds(Func<bool> holds, [CallerArgumentExpression(nameof(holds))] string what = "") =>
        Get(() => Task.FromResult(holds()), value => value, what);
}
