using RestartCluster.Node.Control;

namespace RestartCluster.Studies.Scaling;

/// <summary>A cluster whose number of workers can be set. Disposing of it leaves things as they were found.</summary>
internal interface IScalableCluster : IAsyncDisposable
{
    IControl Control { get; }

    /// <summary>Asks for this many workers. They may take a while to join or leave.</summary>
    Task ResizeAsync(int workers, CancellationToken token);

    /// <exception cref="Actors.RunFailedException">A node is known to be gone for good, so waiting would not end.</exception>
    void Check();
}
