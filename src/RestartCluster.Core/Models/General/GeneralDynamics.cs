using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Lanes;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.General;

/// <summary>
/// Runs a <see cref="Simulator"/> on each trial of a block. A hidden double takes two columns, which are changed in place;
/// the next variables go to scratch columns, since measures look at the state both before and after a step.
/// </summary>
internal sealed unsafe class GeneralDynamics : Dynamics
{
    private static readonly Column IsCopy = new("#copy") { InCopies = 1 };
    private static readonly Variable Time = new("#elapsed"), Arrival = new("#arrival");
    private static readonly Variable Ratio = new("#likelihood"), Stay = new("#sojourn");

    [ThreadStatic]
    private static (GeneralDynamics Owner, Simulator Simulator)? lastUsed;

    private readonly GeneralModel model;
    private readonly Func<Simulator> create;
    private readonly bool isBiased, isPacked;
    private readonly ImmutableArray<(string Place, Expr Finding)> counters;

    public GeneralDynamics(GeneralModel model, ImmutableArray<double> start, Func<Simulator> create)
    {
        (this.model, this.create) = (model, create);
        var sample = create();
        (isBiased, OutlivesEvent, isPacked, counters) = (sample.IsBiased, sample.OutlivesEvent, sample.IsPacked, sample.Counters);
        Columns =
        [
            .. model.Variables.Zip(start, (variable, value) => new Column(variable.Name, value)),
            .. Enumerable.Range(0, 2 * sample.Hidden.Length).Select(word => new Column($"#hidden.{word}")),
            IsCopy,
        ];
        Updates =
            model.Variables.ToDictionary(variable => variable.Name, Expr (variable) => new Variable($"#next.{variable.Name}"));
        Scratch =
        [
            .. model.Variables.Select(variable => $"#next.{variable.Name}"), Time.Name, Arrival.Name, Ratio.Name, Stay.Name,
            .. counters.Select((_, i) => Count(i).Name),
        ];
        ErrorStates = [.. model.Faults.Select(
            fault => new ErrorState(Arrivals(fault.Counter, Expr.True) > 0, fault.Place, fault.Cause) { SparesPilots = true })];
    }

    public override ImmutableArray<Column> Columns { get; }

    public override IReadOnlyDictionary<string, Expr> Updates { get; }

    public override ImmutableArray<string> Scratch { get; }

    public override bool OutlivesEvent { get; }

    public override ImmutableArray<ErrorState> ErrorStates { get; }

    // Of packed words, only retrials move all.
    public override double AdvanceCost =>
        isPacked ? 40 + (4 * model.Variables.Length) + (0.3 * Columns.Length) : 25 + (3 * Columns.Length);

    public override Expr Elapsed => Time;

    // A state that lasts for ever is visited again and again, a unit of time each.
    public override Expr Sojourn => isBiased ? Stay : Expr.If(IsStuck, 1, Time);

    public override Expr IsStuck => Time > float.MaxValue;

    public override Expr Likelihood => isBiased ? Ratio : 1;

    public override Expr Arrivals(string place, Expr finding) => counters.Length > 0
        ? Count(counters.IndexOf((place, finding)))
        : Expr.Any(model.Arrivals
        .Where(kind => kind.Place == place)
        .Select(kind => Arrival.Is(kind.Number)
            & finding.Rewrite(node => node is Variable { Name: var name } && name == kind.From ? node - 1 : node))).AsNumber();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Advance(Turn turn, ref ScalarRandom random)
    {
        const int Stride = Block.Stride;
        if (lastUsed?.Owner != this)
            lastUsed = (this, create());
        var simulator = lastUsed.Value.Simulator;
        Span<double> shown = simulator.Shown, counts = simulator.Counts;
        var words = MemoryMarshal.Cast<double, ulong>(simulator.Hidden.AsSpan());
        var pause = turn.Pause;
        float* state = turn.FirstState, next = turn.FirstScratch;
        for (int row = 0; row < pause.Length; row++, state++, next++)
        {
            if (pause[row] != 0)
            {
                for (int i = 0; i < Scratch.Length; i++)
                    next[i * Stride] = i < shown.Length ? state[i * Stride] : 0;
                continue;
            }

            uint* hidden = (uint*)(state + (shown.Length * Stride)), isCopy = hidden + (2 * words.Length * Stride);
            for (int i = 0; i < shown.Length; i++)
                shown[i] = state[i * Stride];
            for (int i = 0, used = words.Length; i < used; i++)
            {
                words[i] = hidden[2 * i * Stride] | ((ulong)hidden[((2 * i) + 1) * Stride] << 32);
                if (i == 0 && isPacked)
                    used = (int)simulator.Hidden[0];
            }

            float* outcome = next + (shown.Length * Stride);
            outcome[0] = (float)simulator.Step(ref random, *isCopy != 0);
            outcome[Stride] = simulator.Arrival;
            if (isBiased)
                (outcome[2 * Stride], outcome[3 * Stride]) = ((float)simulator.Bias.Likelihood, (float)simulator.Bias.Sojourn);

            for (int i = 0; i < counts.Length; i++)
                outcome[(4 + i) * Stride] = (float)counts[i];
            *isCopy = 0;
            for (int i = 0; i < shown.Length; i++)
                next[i * Stride] = (float)shown[i];
            for (int i = 0, used = isPacked ? Math.Max(1, (int)simulator.Hidden[0]) : words.Length; i < used; i++)
                (hidden[2 * i * Stride], hidden[((2 * i) + 1) * Stride]) = ((uint)words[i], (uint)(words[i] >> 32));
        }
    }

    private static Variable Count(int counter) => new($"#count.{counter}");
}
