using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Planning;
using RestartCluster.Formats.Documents;

namespace RestartCluster.Formats.Experiments;

/// <summary>What the <c>type</c> of each section of an experiment file may name.</summary>
internal sealed record SectionTypes(
    ImmutableArray<SectionType<Model>> Models, ImmutableArray<SectionType<Measure>> Measures, Catalog Methods)
{
    public static readonly SectionTypes Standard = new(ModelReader.Types, MeasureReader.Types, Catalog.Standard);

    public static T Read<T>(Entry section, ImmutableArray<SectionType<T>> types)
    {
        string name = section.Type([.. types.Select(type => type.Name)]);
        return types.First(type => type.Name == name).Read(section);
    }
}

internal sealed record SectionType<T>(string Name, Func<Entry, T> Read);
