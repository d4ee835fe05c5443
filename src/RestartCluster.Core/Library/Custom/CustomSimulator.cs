using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Randomness;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Library.Custom;

/// <summary>A user's model. The last variable tells whether the state differs from the start.</summary>
/// <remarks>Hidden holds the bits in which it differs, so that the start is all zero.</remarks>
internal sealed class CustomSimulator<TState> : Simulator
    where TState : unmanaged
{
    private readonly StepModel<TState> model;
    private readonly StateView<TState>.Reader read = StateView<TState>.Read;
    private readonly UserRandom userRandom = new();
    private readonly ulong[] start, bits;

    public CustomSimulator(StepModel<TState> model)
        : base(StateView<TState>.Names.Length + 1, (Unsafe.SizeOf<TState>() + 7) / 8)
    {
        (this.model, start, bits) = (model, new ulong[Hidden.Length], new ulong[Hidden.Length]);
        try
        {
            State = model.Start;
            bits.CopyTo(start, 0);
            read(ref State, Shown);
        }
        catch (Exception thrown)
        {
            throw Fault($"threw {thrown.GetType().Name} at its start: {thrown.Message}");
        }
    }

    private ref TState State => ref Unsafe.As<ulong, TState>(ref bits[0]);

    public override bool TryFixDraw(int place, double value)
    {
        (userRandom.UntilFixed, userRandom.Fixed) = (place, value);
        return true;
    }

    public override double Step(ref ScalarRandom random, bool isCopy)
    {
        var changes = MemoryMarshal.Cast<double, ulong>(Hidden.AsSpan());
        for (int i = 0; i < bits.Length; i++)
            bits[i] = start[i] ^ changes[i];

        userRandom.Stream = random;
        double time = RunUserCode(isCopy);
        random = userRandom.Stream;
        if (!(time >= 0))
            throw Fault($"returned the time {time}, but a step must take zero or more");
        for (int i = 0; i < Shown.Length - 1; i++)
        {
            if (double.IsNaN(Shown[i]))
                throw Fault($"made {StateView<TState>.Names[i]} NaN");
        }

        ulong changed = 0;
        for (int i = 0; i < bits.Length; i++)
            changed |= changes[i] = start[i] ^ bits[i];
        Shown[^1] = changed == 0 ? 0 : 1;
        return time;
    }

    private double RunUserCode(bool isCopy)
    {
        try
        {
            if (isCopy)
                model.Redraw(ref State, userRandom);
            var before = State;
            double time = model.Advance(ref State, userRandom);

            // An event after an infinite time never happens.
            if (double.IsPositiveInfinity(time))
                State = before;
            read(ref State, Shown);
            return time;
        }
        catch (Exception thrown)
        {
            throw Fault($"threw {thrown.GetType().Name}: {thrown.Message}");
        }
    }

    private InvalidExperimentException Fault(string cause) => new("model", $"{model.GetType().Name} {cause}");
}
