using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Solving.Graphs;

/// <param name="Transition">Its place among the chain's transitions.</param>
internal readonly record struct ListedStep(int To, int Transition, double Rate);

/// <summary>Finds the steps from one state after another, and adds the states that they lead to.</summary>
internal sealed class Successors
{
    /// <summary>Compiling a formula takes about as long as interpreting it so many times.</summary>
    public const int WorthCompiling = 4000;

    private readonly MarkovModel chain;
    private readonly Expr stop;
    private readonly StateSet states;
    private readonly double[] values;
    private readonly ulong[] next;
    private readonly ListedStep[] row;
    private Program program;
    private int calls;

    /// <param name="stop">States in which this holds have no steps.</param>
    public Successors(MarkovModel chain, Expr stop, StateSet states)
    {
        (this.chain, this.stop, this.states) = (chain, stop, states);
        (values, next, row) =
            (new double[chain.Variables.Length], new ulong[states.Width], new ListedStep[chain.Transitions.Length]);
        program = Translate(Interpreter.Interpret);
    }

    /// <summary>Self-loops are among the steps. They last until the next call.</summary>
    /// <returns>False if a step leaves the range of a variable, or has an infinite rate.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFind(int state, out ReadOnlySpan<ListedStep> steps)
    {
        if (++calls == WorthCompiling)
            program = Translate(FormulaCompiler.Compile);
        states.Read(state, values);
        steps = [];
        var (stops, rates, updates) = program;
        int count = 0;
        for (int k = stops(values) != 0 ? rates.Length : 0; k < rates.Length; k++)
        {
            if (rates[k](values) is not (> 0 and var rate))
                continue;
            var packed = states.Packed(state);
            for (int word = 0; word < packed.Length; word++)
                next[word] = packed[word];
            bool isValid = double.IsFinite(rate);
            foreach (var (place, value) in updates[k])
                isValid &= states.TryWrite(next, place, value(values));
            if (!isValid)
                return false;
            row[count++] = new(states.Number(next), k, rate);
        }

        steps = row.AsSpan(0, count);
        return true;
    }

    private Program Translate(Func<Expr, IReadOnlyList<string>, Formula> translate)
    {
        string[] names = [.. chain.Variables.Select(v => v.Name)];
        var known = new Dictionary<Expr, Formula>();
        return new(
            Of(stop),
            [.. chain.Transitions.Select(t => Of(t.GuardedRate))],
            [.. chain.Transitions.Select(t => t.Updates.Select(u => (Array.IndexOf(names, u.Key), Of(u.Value))).ToArray())]);

        Formula Of(Expr e) => known.TryGetValue(e, out var formula) ? formula : known[e] = translate(e, names);
    }

    private sealed record Program(Formula Stops, Formula[] Rates, (int Place, Formula Value)[][] Updates);
}
