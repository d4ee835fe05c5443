using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Measures;

/// <summary>The time since a path began, summed with Kahan's correction so that a million steps lose no digits.</summary>
internal sealed class PathClock
{
    /// <summary>Importance functions may name it, under a measure with a time bound.</summary>
    public static readonly Column Time = new("path.time");

    private static readonly Column Excess = new("#time.excess");

    public PathClock(Dynamics dynamics)
    {
        var step = dynamics.Elapsed - Excess.Value;
        Next = Time.Value + step;
        Memory = [(Time, Next), (Excess, Next - Time.Value - step)];
    }

    /// <summary>When this step ends: infinite in a state that is stuck.</summary>
    public Expr Next { get; }

    public ImmutableArray<(Column Column, Expr Next)> Memory { get; }
}
