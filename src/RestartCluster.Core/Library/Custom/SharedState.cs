using System.Reflection;
using RestartCluster.Core.Randomness;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Library.Custom;

/// <summary>Looks for state that a user's model keeps outside its struct, where every copy of a trial would share it.</summary>
internal static class SharedState
{
    private const int Stretches = 250, StepsPerStretch = 8, Depth = 3;
    private const BindingFlags AllFields = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance;

    public static IReadOnlyList<string> Find<TState>(StepModel<TState> model)
        where TState : unmanaged
    {
        List<string> findings =
            [.. Pointers(typeof(TState)).Select(field => $"{field} is a pointer, so copies share its target")];
        FieldInfo[] fields = [.. Fields(model.GetType(), AllFields | BindingFlags.Static)];
        int[] before = [.. fields.Select(field => Fingerprint(field.GetValue(model), Depth))];
        try
        {
            if (!Replays(model))
                findings.Add(ReplayFailure(model));
        }
        catch (InvalidExperimentException fault)
        {
            throw new ModelException(fault.Message);
        }

        findings.AddRange(fields.Where((field, i) => Fingerprint(field.GetValue(model), Depth) != before[i]).Select(
            field => $"{model.GetType().Name}.{field.Name} changes while the model runs, and all copies and threads share it"));
        return findings;
    }

    /// <summary>Whether stretches of a path, run again out of order with the same random numbers, come out the same.</summary>
    public static bool Replays<TState>(StepModel<TState> model)
        where TState : unmanaged
    {
        var simulator = new CustomSimulator<TState>(model);
        var stretches = new Stack<(int Key, double[] Start, List<double> Trace)>();
        for (int key = 0; key < Stretches; key++)
            stretches.Push((key, [.. simulator.Hidden], Run(key)));
        return stretches.All(stretch =>
        {
            stretch.Start.CopyTo(simulator.Hidden, 0);
            return Run(stretch.Key).SequenceEqual(stretch.Trace);
        });

        List<double> Run(int key)
        {
            var random = new ScalarRandom((ulong)key);
            var trace = new List<double>();
            for (int step = 0; step < StepsPerStretch; step++)
                trace.AddRange([simulator.Step(ref random, isCopy: step == 0), .. simulator.Shown[..^1]]);
            return trace;
        }
    }

    public static string ReplayFailure(SimulationModel model) =>
        $"{model.GetType().Name} gave two outcomes from the same state and random numbers; keep everything that changes in "
        + "the state struct, and draw only from the Random that is passed in";

    private static IEnumerable<string> Pointers(Type type) => type.IsPrimitive ? [] : Fields(type, AllFields).SelectMany(
        field => field.FieldType.IsPointer || field.FieldType == typeof(nint)
            ? [$"{type.Name}.{field.Name}"]
            : Pointers(field.FieldType));

    private static IEnumerable<FieldInfo> Fields(Type? type, BindingFlags which) =>
        type is null ? [] : type.GetFields(which | BindingFlags.DeclaredOnly).Concat(Fields(type.BaseType, which));

    private static int Fingerprint(object? value, int depth) => value switch
    {
        null or Delegate or Pointer => 0,
        string or Enum => value.GetHashCode(),
        _ when value.GetType().IsPrimitive => value.GetHashCode(),
        _ when depth == 0 => 0,
        Array items => items.Cast<object?>().Select(item => Fingerprint(item, depth - 1)).Aggregate(0, HashCode.Combine),
        _ => Fields(value.GetType(), AllFields).Select(field => Fingerprint(field.GetValue(value), depth - 1))
            .Aggregate(0, HashCode.Combine),
    };
}
