using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Components;

namespace RestartCluster;

/// <summary>Groups of alike components that fail and are repaired. All start new.</summary>
/// <param name="repairers">By default, one for each component. Groups that were added earlier pre-empt later ones.</param>
public sealed class ComponentModel(int? repairers = null) : SimulationModel
{
    private readonly List<ComponentGroup> groups = [];

    /// <param name="name">The variable that counts its failed components.</param>
    /// <param name="failure">The law of a component's life.</param>
    /// <param name="repair">Without it they are never repaired.</param>
    public ComponentModel Group(string name, int count, Distribution failure, Distribution? repair = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        groups.Add(new(name, count, failure.Law, repair?.Law));
        return this;
    }

    internal override Model Describe() => new ComponentSystem([.. groups], repairers);
}
