using System.Text;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Tests.Input;

public class TextDecoderTests
{
    private const string Text = "# défaut 🎲\na: 1\n";

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16LE")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32LE")]
    [InlineData("utf-32BE")]
    public void Every_unicode_encoding_and_line_end_gives_the_same_text(string encoding)
    {
        foreach (string mark in new[] { "", "\uFEFF" })
        {
            foreach (string lineEnd in new[] { "\n", "\r\n", "\r" })
                Assert.Equal(
                    Text, TextDecoder.Decode("f", Encoding.GetEncoding(encoding).GetBytes(mark + Text.Replace("\n", lineEnd))));
        }
    }

    [Fact]
    public void A_code_page_is_not_guessed()
    {
        var error = Assert.Throws<InputException>(() => TextDecoder.Decode("f", Encoding.Latin1.GetBytes("a: 1\r\nb: é\r\n")));

        Assert.Equal(new("f", 2, 4), error.At);
        Assert.Contains("save it as UTF-8", error.Cause);
    }

    [Fact]
    public void A_binary_file_is_refused() =>
        Assert.Contains("U+0003", Assert.Throws<InputException>(() => TextDecoder.Decode("f", "PK\u0003\u0004"u8)).Cause);

    [Fact]
    public void A_file_past_the_limit_is_refused() =>
        Assert.Contains(
            "8 MB", Assert.Throws<InputException>(() => TextDecoder.Decode("f", new byte[Limits.FileBytes + 1])).Cause);
}
