namespace RestartCluster.Formats.Input;

/// <summary>An error in what a user wrote, with the place where they can mend it.</summary>
internal sealed class InputException(Location at, string cause) : Exception($"{at}: {cause}")
{
    private const int LongestQuote = 60;

    public Location At { get; } = at;

    public string Cause { get; } = cause;

    /// <summary>Whether the fault is that the model has no steady state.</summary>
    public bool IsInstability { get; init; }

    /// <summary>The user's own words for a message: in quotes, and cut short if they are long.</summary>
    public static string Quote(string text) => text.Length <= LongestQuote ? $"'{text}'" : $"'{text[..LongestQuote]}...'";

    public static InputException DecimalComma(Location at, string number) =>
        new(at, $"{Quote(number)} has a comma, which may be a decimal comma or separate two numbers; "
            + "write a decimal point, as in 0.5, and no thousands separator");

    /// <summary>The cause to give for a line with a space that only looks like a plain one, or else null.</summary>
    public static string? SpecialSpace(string line) =>
        line.FirstOrDefault(c => char.IsWhiteSpace(c) && !char.IsAscii(c)) is > '\0' and var space
            ? $"the line has the special space U+{(int)space:X4}, as text copied from a web page may; type a plain space"
            : null;
}

/// <param name="File">The name of a file, or of a command-line option.</param>
/// <param name="Line">From 1; 0 if the place is the file as a whole.</param>
/// <param name="Column">From 1; 0 if unknown.</param>
internal readonly record struct Location(string File, int Line = 0, int Column = 0)
{
    public override string ToString() => Line == 0 ? File : Column == 0 ? $"{File}:{Line}" : $"{File}:{Line}:{Column}";
}
