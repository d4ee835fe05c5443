using RestartCluster.Core.Estimation;
using RestartCluster.Studies.Scaling;

namespace RestartCluster.Cli;

internal static class ExitStatus
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int BadInput = 2;

    /// <summary>The precision was not reached; the result so far is still printed.</summary>
    public const int StoppedShort = 3;

    public static int Of(params IEnumerable<Result> results) => results.All(result => result.Converged) ? Success : StoppedShort;

    public static int Of(ScalingReport report) =>
        report.Disagreement is not null ? Failure : report.HasConverged ? Success : StoppedShort;
}
