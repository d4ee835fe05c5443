using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Components;
using RestartCluster.Core.Models.FlowLines;
using RestartCluster.Core.Models.Multiplexers;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Input;
using RestartCluster.Formats.Plugins;

namespace RestartCluster.Formats.Experiments;

/// <summary>Reads the <c>model</c> section. The models check their own values.</summary>
internal static class ModelReader
{
    public static readonly ImmutableArray<SectionType<Model>> Types =
    [
        new("network", NetworkReader.Read),
        new("multiplexer", ReadMultiplexer),
        new("flow-line", model => ReadFlowLine(model.Section("type", "machines", "buffers"))),
        new("components", model => ReadComponents(model.Section("type", "groups", "repairers"))),
        new("fault-tree", FaultTreeReader.Read),
        new("chain", ChainReader.Read),
        new("plugin", PluginReader.Read),
    ];

    private static Multiplexer ReadMultiplexer(Entry model)
    {
        var keys = model.Section("type", "sources", "probability", "capacity", "mean-on", "mean-off");
        var periods = (keys["mean-on"] ?? keys["mean-off"]) is null
            ? null
            : new OnOff(keys.Required("mean-on").Number(), keys.Required("mean-off").Number());
        var probability = periods is null ? keys.Required("probability") : keys["probability"];
        return new(keys.Required("sources").Integer(), probability?.Number() ?? 1, keys["capacity"]?.Integer())
        {
            Periods = periods,
        };
    }

    private static FlowLine ReadFlowLine(Section keys) => new(
        [.. keys.Required("machines").Items().Select(ReadMachine)],
        [.. keys.Required("buffers").Declarations().Select(buffer => new FluidBuffer(buffer.Name, buffer.Number()))]);

    private static Machine ReadMachine(Entry machine)
    {
        var keys = machine.Section("speed", "failure-rate", "repair-rate");
        double failureRate = keys["failure-rate"]?.Rate() ?? 0;
        var repairRate = failureRate > 0 ? keys.Required("repair-rate") : keys["repair-rate"];
        return new(keys.Required("speed").Rate(), failureRate, repairRate?.Rate() ?? 0);
    }

    private static ComponentSystem ReadComponents(Section keys) =>
        new([.. keys.Required("groups").Declarations().Select(ReadGroup)], keys["repairers"]?.Integer());

    private static ComponentGroup ReadGroup(Entry group)
    {
        var keys = group.Section("count", "failure", "repair");
        return new(
            group.Name, keys.Required("count").Integer(), LawReader.Read(keys.Required("failure")),
            keys["repair"] is { } repair && !IsNever(repair) ? LawReader.Read(repair) : null);

        static bool IsNever(Entry repair) =>
            repair.Value is Scalar word && Keywords.Match(word.Text, ["never", "none"]) is not null;
    }
}
