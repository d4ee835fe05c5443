using System.Text;
using System.Text.Unicode;

namespace RestartCluster.Formats.Input;

/// <summary>The one place where bytes become text. It guesses a code page only for a file of numbers.</summary>
internal static class TextDecoder
{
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
            throw new InputException(
                new SourceFile(name, UnifyLineEnds(before)).At(before.Length),
                $"this is not valid {encoding.WebName.ToUpperInvariant()} text; the file may use an older encoding such as "
                + "Windows-1252, which cannot be told apart from others: save it as UTF-8");
        }
    }

    /// <summary>Also takes the older code pages in which spreadsheets save, since digits are the same in all of them.</summary>
    public static string DecodeData(string name, ReadOnlySpan<byte> bytes) =>
        bytes.Length <= Limits.DataBytes && Detect(bytes) is UTF8Encoding && !Utf8.IsValid(bytes)
        ? Clean(name, CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes), Limits.DataBytes)
        : Decode(name, bytes, Limits.DataBytes);

    /// <summary>Drops byte-order marks and a closing Ctrl-Z, ends every line with \n, and refuses control characters.</summary>
    public static string Clean(string name, string text, int most = Limits.FileBytes)
    {
        Limits.RequireFileSize(name, text.Length, most);
        text = UnifyLineEnds(text.TrimStart('\uFEFF').TrimEnd('\u001A'));
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] is (>= ' ' and <= '~') or '\n')
                continue;
            if (char.IsSurrogatePair(text, i))
            {
                i++;
            }
            else if (char.IsSurrogate(text[i]) || (char.IsControl(text[i]) && text[i] is not ('\n' or '\t' or '\f')))
            {
                throw new InputException(
                    new SourceFile(name, text).At(i),
                    $"the character U+{(int)text[i]:X4} does not belong in a text file; save the file as plain UTF-8 text");
            }
        }

        return text;
    }

    private static string UnifyLineEnds(string text) => text.Replace("\r\n", "\n").Replace('\r', '\n');

    // Without a mark, the zero bytes of a first character in ASCII give the width and the byte order away.
    private static Encoding Detect(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [> 0, 0, 0, 0, ..] =>
            new UTF32Encoding(bigEndian: false, false, throwOnInvalidCharacters: true),
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, > 0, ..] => new UTF32Encoding(bigEndian: true, false, throwOnInvalidCharacters: true),
        [0xFF, 0xFE, ..] or [> 0, 0, ..] => new UnicodeEncoding(bigEndian: false, false, throwOnInvalidBytes: true),
        [0xFE, 0xFF, ..] or [0, > 0, ..] => new UnicodeEncoding(bigEndian: true, false, throwOnInvalidBytes: true),
        _ => new UTF8Encoding(false, throwOnInvalidBytes: true),
    };
}
