namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>A node as customers come to it. This one passes them on at once.</summary>
internal class Inlet(Trial trial, int index)
{
    private readonly Router[] routers = Router.Of(trial, index);

    public int Index => index;

    public ReadOnlySpan<Router> Routers => routers;

    /// <param name="origin">The station whose server the customer has just left, and would go on holding if blocked.</param>
    public virtual void Receive(Customer customer, Station? origin)
    {
        trial.Watcher.Arrives(index, customer);
        routers[customer.Class].Send(customer, origin);
    }
}
