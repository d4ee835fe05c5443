namespace RestartCluster.Formats.Input;

/// <summary>Bounds on input, far above real use, that keep time, memory and the stack in check.</summary>
internal static class Limits
{
    public const int FileBytes = 8 << 20;

    /// <summary>A file of measured times: a million rows of a few columns, even in UTF-16.</summary>
    public const int DataBytes = 64 << 20;

    /// <summary>Mappings and lists inside each other, and parameters that are defined by each other.</summary>
    public const int Nesting = 64;

    /// <summary>The keys and values of a YAML or JSON experiment, and the parts of one expression.</summary>
    public const int Elements = 500_000;

    /// <summary>The characters that the aliases of a YAML file may stand for, all together.</summary>
    public const int AliasedSize = FileBytes;

    /// <summary>Brackets, calls and signs inside each other.</summary>
    public const int ExpressionNesting = 200;

    /// <summary>The longest chain of operations; a sum of n terms has a chain of n - 1.</summary>
    public const int ExpressionDepth = 2_000;

    /// <summary>The names that one section may declare: nodes, groups, buffers, parameters, variables.</summary>
    public const int Variables = 1_000;

    public const int SweepPoints = 10_000;

    public static void RequireFileSize(string name, long size, int most = FileBytes)
    {
        if (size > most)
            throw new InputException(new(name), $"the file is larger than the limit of {most >> 20} MB");
    }
}
