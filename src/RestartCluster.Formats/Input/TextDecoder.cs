using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace RestartCluster.Formats.Input;

/// <summary>
/// The one place where bytes become text. It guesses a code page only for a file of numbers, but a comment may hold anything.
/// </summary>
internal static partial class TextDecoder
{
    /// <summary>Stands for a byte that is no UTF-8 until the text is cleaned. It is no character, so no text holds it.</summary>
    private const char Undecoded = '\uFFFF';

    private static readonly Encoding LenientUtf8 =
        Encoding.GetEncoding("utf-8", EncoderFallback.ExceptionFallback, new DecoderReplacementFallback($"{Undecoded}"));

    /// <summary>Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and then cleans the text.</summary>
    public static string Decode(string name, ReadOnlySpan<byte> bytes, int most = Limits.FileBytes)
    {
        Limits.RequireFileSize(name, bytes.Length, most);
        var encoding = Detect(bytes);
        try
        {
            return Clean(name, encoding.GetString(bytes), most);
        }
        catch (DecoderFallbackException error)
        {
            string before = Encoding.GetEncoding(encoding.CodePage).GetString(bytes[..Math.Clamp(error.Index, 0, bytes.Length)]);
            throw NotEncodedAs(encoding, new SourceFile(name, UnifyLineEnds(before)).At(before.Length));
        }
    }

    /// <summary>Also takes the older code pages in which spreadsheets save, since digits are the same in all of them.</summary>
    public static string DecodeData(string name, ReadOnlySpan<byte> bytes) =>
        bytes.Length <= Limits.DataBytes && ReferenceEquals(Detect(bytes), LenientUtf8) && !Utf8.IsValid(bytes)
        ? Clean(name, CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes), Limits.DataBytes)
        : Decode(name, bytes, Limits.DataBytes);

    /// <summary>
    /// Drops byte-order marks and a closing Ctrl-Z, and ends every line with \n. Control characters are blanked in comments, and
    /// refused elsewhere.
    /// </summary>
    public static string Clean(string name, string text, int most = Limits.FileBytes)
    {
        Limits.RequireFileSize(name, text.Length, most);
        text = UnifyLineEnds(text.TrimStart('\uFEFF').TrimEnd('\u001A'));
        if (!Stray().IsMatch(text))
            return text;

        text = CommentOrQuoted().Replace(
            text, found => found.Groups[1].Success ? Stray().Replace(found.Value, " ") : found.Value);
        if (Stray().Match(text) is not { Success: true, Index: var index })
            return text;
        var at = new SourceFile(name, text).At(index);
        throw text[index] == Undecoded
            ? NotEncodedAs(LenientUtf8, at)
            : new(at, $"the character U+{(int)text[index]:X4} does not belong in a text file; save the file as plain UTF-8 text");
    }

    private static InputException NotEncodedAs(Encoding encoding, Location at) => new(
        at,
        $"this is not valid {encoding.WebName.ToUpperInvariant()} text; the file may use an older encoding such as "
        + "Windows-1252, which cannot be told apart from others: save it as UTF-8");

    // Control characters, undecoded bytes and halves of surrogate pairs.
    [GeneratedRegex(@"[\p{Cc}\uFFFF-[\n\t\f]]|[\uD800-\uDBFF](?![\uDC00-\uDFFF])|(?<![\uD800-\uDBFF])[\uDC00-\uDFFF]")]
    private static partial Regex Stray();

    // The comments of every format that is read: after # or //, between /* and */, and under JANI's key.
    [GeneratedRegex("""((?<!\S)#.*|//.*|/\*(?s:.*?)(?:\*/|\z)|"comment"\s*:\s*"(?>\\.|[^"\n])*")|"(?>\\.|[^"\n])*["\n]?""")]
    private static partial Regex CommentOrQuoted();

    private static string UnifyLineEnds(string text) => text.Replace("\r\n", "\n").Replace('\r', '\n');

    // Without a mark, the zero bytes of a first character in ASCII give the width and the byte order away.
    private static Encoding Detect(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [> 0, 0, 0, 0, ..] =>
            new UTF32Encoding(bigEndian: false, false, throwOnInvalidCharacters: true),
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, > 0, ..] => new UTF32Encoding(bigEndian: true, false, throwOnInvalidCharacters: true),
        [0xFF, 0xFE, ..] or [> 0, 0, ..] => new UnicodeEncoding(bigEndian: false, false, throwOnInvalidBytes: true),
        [0xFE, 0xFF, ..] or [0, > 0, ..] => new UnicodeEncoding(bigEndian: true, false, throwOnInvalidBytes: true),
        _ => LenientUtf8,
    };
}
