using System.Text.RegularExpressions;

namespace RestartCluster.Formats.Experiments;

/// <summary>A language in which another tool writes models. Each is listed in <see cref="ModelFiles.Formats"/>.</summary>
/// <param name="Extensions">In lower case, with the dot. They count only for a file whose content shows no format.</param>
/// <param name="Signature">Matches the text of such a file from its first sign that is neither blank nor in a comment.</param>
/// <param name="PropertyNames">Every property that the files hold, each as it could be given to <c>--property</c>.</param>
internal sealed record ModelFormat(
    string Name,
    ImmutableArray<string> Extensions,
    Regex Signature,
    Func<ModelFileQuery, IReadOnlyList<string>> PropertyNames,
    Func<ModelFileQuery, ModelFileContent> Read);
