using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Serialization;
using RestartCluster.Actors;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Importance.Learning;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Solving;
using RestartCluster.Formats.Experiments;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Tests.Support;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Tests.Wire;

public class WireFormatTests
{
    private static readonly Plan SomePlan = Catalog.Standard.PlanOf(
        PlanText.Read("method: {type: restart, importance: 0.1*a + b, thresholds: [1, 2.5], retrials: 3, paths: 8}"))!;

    private int counter;

    public static TheoryData<string> Manifests => [.. WireFormat.Codecs.Select(codec => codec.Manifest)];

    /// <summary>
    /// The samples are made by reflection, so a field that is added to a message and not to its form fails here.
    /// </summary>
    [Theory]
    [MemberData(nameof(Manifests))]
    public void Every_field_of_every_message_survives(string manifest)
    {
        foreach (bool sparse in new[] { false, true })
        {
            var message = (IWireMessage)Sample(WireFormat.Codecs.Single(codec => codec.Manifest == manifest).Type, sparse);

            var back = WireFormat.Read(WireFormat.Manifest(message), WireFormat.Write(message));

            Assert.Equal(message.GetType(), back.GetType());
            Assert.Equal(Describe(message), Describe(back));
        }
    }

    [Fact]
    public void Every_message_that_may_travel_has_a_form()
    {
        var messages = new[] { typeof(WorkBatch), typeof(Job) }.SelectMany(type => type.Assembly.GetTypes())
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(IWireMessage)));

        Assert.Equal(
            [nameof(FailJob), nameof(FinishJob), nameof(ReopenJob)],
            messages.Except(WireFormat.Codecs.Select(codec => codec.Type)).Select(type => type.Name).Order());
    }

    [Fact]
    public void Saved_states_keep_every_bit_pattern()
    {
        uint[] bits = [0x7F80_0001, 0xFFC1_2345, 0x8000_0000, 1];
        var states = new SavedStates(2, [.. bits.Select(BitConverter.UInt32BitsToSingle)]);
        var message = new RunUnit("run", 0, 0, "worker", new WorkUnit(SomePlan, 0, 0, states));

        var back = (RunUnit)WireFormat.Read("unit1", WireFormat.Write(message));

        Assert.Equal(bits, back.Unit.Saved.Words.Select(BitConverter.SingleToUInt32Bits));
        Assert.Same(back.Unit.Plan, ((RunUnit)WireFormat.Read("unit1", WireFormat.Write(message))).Unit.Plan);
    }

    [Fact]
    public void A_manifest_never_names_a_type() =>
        Assert.Throws<SerializationException>(() => WireFormat.Read(typeof(RegistryState).AssemblyQualifiedName!, []));

    private static string Describe(object? value) => value switch
    {
        null => "null",
        Plan plan => PlanText.Write(plan.ToRequest()),
        ExperimentSource source => source.ToJson(),
        ReadOnlyMemory<byte> bytes => Convert.ToHexString(bytes.Span),
        KeyValuePair<string, ReadOnlyMemory<byte>> answer => $"{answer.Key}: {Describe(answer.Value)}",
        ValueTable table => Describe(new object[] { table.Variables, table.LogValues, table.Unlisted, table.Discount }),
        string or IFormattable or bool or Expr or KeyValuePair<string, int> or KeyValuePair<ulong, float> => $"{value}",
        IEnumerable items => $"[{string.Join(", ", items.Cast<object>().Select(Describe))}]",
        _ =>
            $"({string.Join(", ", Fields(value.GetType()).Select(field => $"{field.Name}: {Describe(field.GetValue(value))}"))})",
    };

    private static IEnumerable<PropertyInfo> Fields(Type type) => type.GetProperties().Where(property => property.CanWrite);

    private object Sample(Type type, bool sparse)
    {
        int number = ++counter;
        object[] simple =
        [
            number, (long)number << 33, ulong.MaxValue - (ulong)number, number / 7.0, !sparse, $"text {number}", SomePlan,
            Samples.Tandem(), DateTimeOffset.FromUnixTimeSeconds(number), new ReadOnlyMemory<byte>([1, 2]),
            sparse ? SavedStates.None : new(2, [1, number]), new LearningTask(number, 7, !sparse), new Variable("x") + number,
            ImmutableDictionary<string, int>.Empty.Add("a", number), new ValueTable(["x"], new() { [3] = number }, 4, 0.5),
            ImmutableDictionary<string, ReadOnlyMemory<byte>>.Empty.Add("a", new([3, (byte)number])),
        ];
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (simple.FirstOrDefault(type.IsInstanceOfType) is { } found)
            return found;
        if (type.IsEnum)
            return Enum.ToObject(type, 1 + (number % 3));
        if (type.IsGenericType)
        {
            var items = Array.CreateInstance(type.GenericTypeArguments[0], sparse ? 0 : 2);

            // The checkpoints within a checkpoint hold no further ones.
            for (int i = 0; i < items.Length; i++)
                items.SetValue(Sample(type.GenericTypeArguments[0], sparse || items is Checkpoint[]), i);
            var empty = type.GetField("Empty")!.GetValue(null);
            return type.GetMethod("AddRange", [items.GetType()])!.Invoke(empty, [items])!;
        }

        object record = RuntimeHelpers.GetUninitializedObject(type);
        foreach (var field in Fields(type))
        {
            bool omit = sparse && new NullabilityInfoContext().Create(field).ReadState == NullabilityState.Nullable;
            field.SetValue(record, omit ? null : Sample(field.PropertyType, sparse));
        }

        return record;
    }
}
