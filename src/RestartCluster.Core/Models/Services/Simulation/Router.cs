namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>Carries out an <see cref="Outlet"/>.</summary>
internal abstract class Router(Trial trial)
{
    protected Trial Trial => trial;

    /// <summary>For each class. Those without a route of their own share one.</summary>
    public static Router[] Of(Trial trial, int index)
    {
        var (node, ways) = (trial.Network.Nodes[index], trial.Network.Topology);
        var common = Create(node.Outlet);
        return [.. node.ByClass.Select(treatment => treatment.Route is { } own ? Create(own) : common)];

        Router Create(Outlet outlet) => outlet switch
        {
            RoundRobin balancer => new RoundRobinRouter(trial, Places(balancer.To), trial.PlaceOf(node.Turn)),
            ShortestQueue balancer => new ShortestQueueRouter(trial, Places(balancer.To), balancer.Choices),
            Fork fork => new Joiner(trial, index, fork),
            _ => new RandomRouter(trial, [.. outlet.Onward.Select(route => (ways[route.To], route.Probability))], outlet.Leaves),
        };

        int[] Places(ImmutableArray<string> names) => [.. names.Select(name => ways[name])];
    }

    /// <param name="origin">The station whose server the customer has just left, if any.</param>
    public abstract void Send(Customer customer, Station? origin);
}

internal sealed class RandomRouter(Trial trial, (int To, double Chance)[] routes, double leaves) : Router(trial)
{
    /// <summary>The chance of each route in turn, and then of leaving if that can happen.</summary>
    public double[] Chances { get; } =
        [.. routes.Select(route => route.Chance), .. leaves > 0 ? [leaves] : Array.Empty<double>()];

    public override void Send(Customer customer, Station? origin)
    {
        int chosen = 0;
        if (Chances.Length > 1)
        {
            double draw = Trial.ForcedRoute ?? Trial.Random.Uniform();
            for (Trial.ForcedRoute = null; chosen < Chances.Length - 1 && (draw -= Chances[chosen]) >= 0;)
                chosen++;
        }

        if (chosen < routes.Length)
            Trial.Nodes[routes[chosen].To].Receive(customer, origin);
        else
            Trial.Watcher.Leaves(customer);
    }
}

/// <param name="turn">The place of the variable that says who is next.</param>
internal sealed class RoundRobinRouter(Trial trial, int[] to, int turn) : Router(trial)
{
    public override void Send(Customer customer, Station? origin)
    {
        int next = (int)Trial.Shown[turn];
        Trial.Shown[turn] = (next + 1) % to.Length;
        Trial.Nodes[to[next]].Receive(customer, origin);
    }
}

internal sealed class ShortestQueueRouter(Trial trial, int[] to, int choices) : Router(trial)
{
    public override void Send(Customer customer, Station? origin)
    {
        var (best, ties) = (0, 0);
        for (int i = 0, left = choices; left > 0; i++)
        {
            // Selection sampling: each set of so many nodes is as likely as any other.
            if (left < to.Length - i && Trial.Random.Below(to.Length - i) >= left)
                continue;
            left--;
            if (ties == 0 || Trial.Shown[to[i]] < Trial.Shown[best])
                (best, ties) = (to[i], 1);
            else if (Trial.Shown[to[i]] == Trial.Shown[best] && Trial.Random.Below(++ties) == 0)
                best = to[i];
        }

        Trial.Nodes[best].Receive(customer, origin);
    }
}
