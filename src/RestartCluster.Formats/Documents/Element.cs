using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Documents;

/// <summary>A part of a YAML or JSON document, before it is given any meaning.</summary>
/// <param name="size">The characters it stands for with every alias written out.</param>
internal abstract class Element(Location at, long size)
{
    public Location At { get; } = at;

    public long Size { get; } = size;
}

/// <param name="isPlain">Whether it was written without quotes.</param>
internal sealed class Scalar(Location at, string text, bool isPlain = false) : Element(at, text.Length + 1)
{
    public string Text { get; } = text;

    public bool IsPlain => isPlain;

    public bool IsBlank => isPlain && Text.Length == 0;

    public bool IsNull => isPlain && (Text is "null" or "Null" or "NULL" or "~");
}

internal sealed class Sequence(Location at, IReadOnlyList<Element> items) : Element(at, 1 + items.Sum(item => item.Size))
{
    public IReadOnlyList<Element> Items { get; } = items;
}

internal sealed class Mapping(Location at, IReadOnlyList<Pair> pairs)
    : Element(at, 1 + pairs.Sum(pair => pair.Key.Size + pair.Value.Size))
{
    public IReadOnlyList<Pair> Pairs { get; } = pairs;
}

internal sealed record Pair(Scalar Key, Element Value);
