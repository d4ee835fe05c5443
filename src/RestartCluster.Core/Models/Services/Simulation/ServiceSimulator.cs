using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>A service network under any laws. A step finds the next clock, and the part that owns it does the rest.</summary>
internal sealed class ServiceSimulator : Simulator
{
    private const string Full = "#full";

    private readonly Trial trial;
    private readonly Parts parts;
    private readonly (Line Line, double? Route, double Chance)[] kinds;

    private ServiceSimulator(Trial trial, Parts parts, int variables, int words)
        : base(variables, words)
    {
        (this.trial, this.parts, kinds) = (trial, parts, [.. parts.Kinds()]);
        Counters = [.. trial.Watcher.Counters, (Full, Expr.True)];
        (trial.Shown, trial.Store.Words, trial.Watcher.Counts) = (Shown, Hidden, Counts = new double[Counters.Length]);
    }

    public override bool IsPacked => true;

    public override int Kinds => kinds.Length;

    public static GeneralModel ModelOf(ServiceNetwork network)
    {
        Race.RequireRoom([.. network.Laws.Select(law => new ClockBank(law, 0))], "model/nodes");
        var ages = network.Nodes.Where(Parts.ShowsAge).Select(node => new StateVariable(node.Age.Name, 0));
        var aged = new StateVariable(NetworkSimulator.Aged.Name, 0, Max: 1) { IsBookkeeping = true };
        ImmutableArray<StateVariable> variables = [.. network.Variables.All(), .. ages, aged];
        return new(variables, NetworkSimulator.Aged.Is(0), observation => () => Create(network, variables, observation))
        {
            Arrivals = [.. network.Nodes.Select(node => new ArrivalKind(node.Name, 0, null))],
            Faults = [(Full, "model/nodes", LineRoom.TooLong)],
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Step(ref ScalarRandom random, bool isCopy)
    {
        Load(random);
        if (isCopy)
            trial.Race.Redraw();
        var expiry = trial.Race.Next(ref trial.Random);
        Apply(expiry);
        random = trial.Random;
        return expiry.Time;
    }

    public override (double Chance, double Time) Force(int kind, ref ScalarRandom random)
    {
        Load(random);
        var (chance, expiry) = trial.Race.Force(kinds[kind].Line, ref trial.Random);
        trial.ForcedRoute = kinds[kind].Route;
        Apply(expiry);
        (random, trial.ForcedRoute) = (trial.Random, null);
        return (chance * kinds[kind].Chance, expiry.Time);
    }

    private static ServiceSimulator Create(
        ServiceNetwork network, ImmutableArray<StateVariable> variables, Observation observation)
    {
        var trial = new Trial(network, variables);
        var parts = new Parts(trial);
        trial.Watcher = Watcher.Of(trial, observation, [.. variables.Select(variable => variable.Name)]);
        return new(trial, parts, variables.Length, trial.Store.Fixed + LineRoom.Of(trial, parts, observation));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Load(in ScalarRandom random)
    {
        bool isBlank = trial.Store.IsBlank;
        trial.Random = random;
        trial.Store.Load();
        trial.Watcher.BeforeStep();
        Counts[^1] = 0;
        if (isBlank)
            parts.Start();
        parts.SetRates();
    }

    private void Apply(LineExpiry expiry)
    {
        try
        {
            if (expiry.Line is not null && trial.Race.Pass(expiry))
                expiry.Line.Expire!(expiry.Place);
        }
        catch (LinesFullException)
        {
            // A run ends with an error. A pilot that has gone too far starts again from an empty network.
            Array.Clear(Shown);
            (Hidden[0], Counts[^1]) = (0, 1);
            return;
        }

        trial.Watcher.AfterStep();
        parts.Show();
        trial.Store.Save();
    }
}
