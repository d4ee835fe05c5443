using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>What the parts of a service network's simulator share: the state of the trial that is taking its step.</summary>
internal sealed class Trial(ServiceNetwork network, ImmutableArray<StateVariable> variables)
{
    private readonly Dictionary<string, int> places = variables.Index().ToDictionary(v => v.Item.Name, v => v.Index);
    private ScalarRandom random;

    public ServiceNetwork Network => network;

    public LineStore Store { get; } = new();

    /// <summary>The variables, of which the first count the customers of each node.</summary>
    public double[] Shown { get; set; } = [];

    public ref ScalarRandom Random => ref random;

    /// <summary>The draw for the step's first choice among routes, if the audit forces one.</summary>
    public double? ForcedRoute { get; set; }

    public Inlet[] Nodes { get; set; } = [];

    public Watcher Watcher { get; set; } = null!;

    public LineRace Race { get; set; } = null!;

    public static ClockBank? ClockOf(Law? law) => law is null ? null : new(law, 1) { Ticks = law.IsHeavyTailed };

    /// <summary>-1 if the network has no such variable.</summary>
    public int PlaceOf(Variable variable) => places.GetValueOrDefault(variable.Name, -1);

    /// <summary>A clock without customers, whose owner sets its rate.</summary>
    public Line Clock(Action<int> expire) => new(Store, default(Customer), []) { Count = 1, Expire = expire };
}
