using RestartCluster.Core.Estimation;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;
using RestartCluster.Formats.Results;
using static System.FormattableString;

namespace RestartCluster;

/// <summary>Reads questions from the files that <c>restartsim run</c> takes: experiments, PRISM, JANI and Galileo.</summary>
public static class QuestionFile
{
    /// <summary>One question, with the method, stopping rule and seed that its file gives.</summary>
    /// <param name="property">The name or the text of a property, for a PRISM, JANI or Galileo model.</param>
    /// <param name="propertiesPath">A PRISM properties file.</param>
    /// <param name="parameters">Values for parameters and constants, in place of the file's.</param>
    /// <exception cref="ModelException">A file is missing or faulty. The message names it, with the line and the cause.</exception>
    public static Question Load(
        string path, string? property = null, string? propertiesPath = null, IReadOnlyDictionary<string, double>? parameters = null)
    {
        var options = new RunOptions
        {
            Property = property,
            Properties = propertiesPath,
            Set = [.. parameters?.Select(parameter => Invariant($"{parameter.Key}={parameter.Value:R}")) ?? []],
        };
        try
        {
            var parts = ExperimentLoader.Load(path, options).Split();
            if (parts is not [var only])
            {
                string names = string.Join(", ", parts.Select(part => part.Options.Property));
                throw new InputException(new(path), $"there are {parts.Count} properties, so name one of: {names}");
            }

            var located = only.Open();
            return new(located.Experiment, new Source(located));
        }
        catch (InputException error)
        {
            throw new ModelException(error.Message);
        }
    }

    private sealed class Source(LocatedExperiment located) : IQuestionSource
    {
        public Answer AnswerOf(Result result) => new(NamedResult.Of(located, result).Result) { Unit = located.ResultUnit?.Name };

        public string Describe(InvalidExperimentException fault) => located.Locate(fault).Message;
    }
}
