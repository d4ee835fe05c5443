using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;
using RestartCluster.Formats.Experiments;

namespace RestartCluster.Node.Wire;

/// <summary>The plans of one message, each as its text and each once.</summary>
internal sealed class PlanTable
{
    private const int MostRemembered = 256;

    private static readonly ConditionalWeakTable<Plan, string> Written = [];
    private static readonly ConcurrentDictionary<string, Plan> Remembered = [];

    public List<string> Texts { get; } = [];

    public static string Write(Plan plan) => Written.GetValue(plan, known => PlanText.Write(known.ToRequest()));

    /// <summary>The same text gives the same object, since kernels are compiled once for each plan object.</summary>
    public static Plan Read(string text)
    {
        if (Remembered.Count > MostRemembered)
            Remembered.Clear();
        return Remembered.GetOrAdd(text, _ => Catalog.Standard.PlanOf(PlanText.Read(text))
            ?? throw new InvalidDataException($"This is no complete plan: {text}"));
    }

    public static Plan[] Read(IEnumerable<string> texts) => [.. texts.Select(Read)];

    public int IndexOf(Plan plan)
    {
        string text = Write(plan);
        if (!Texts.Contains(text))
            Texts.Add(text);
        return Texts.IndexOf(text);
    }
}
