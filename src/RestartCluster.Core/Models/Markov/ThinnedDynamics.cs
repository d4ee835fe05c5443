using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Lanes;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.Markov;

/// <summary>
/// A step of a large Markov model, at a cost that does not grow with its size. Transitions are proposed at their full rates, and
/// the first whose guard holds is taken (uniformisation). Only the variables that it touches are changed.
/// </summary>
internal sealed unsafe class ThinnedDynamics : Dynamics
{
    /// <summary>After so many refused proposals the step is one in which time passes and nothing happens.</summary>
    private const int MostProposals = 64;

    /// <summary>In nanoseconds. The last is what the vector step takes for each transition.</summary>
    private const double StepCost = 5, ProposalCost = 4, TransitionCost = 0.08;

    /// <summary>The alias method resolves a chance to 32 bits.</summary>
    private const double WidestSpread = 1e4;

    private static readonly Variable Chosen = new("#chosen"), Waited = new("#waited");

    private readonly MarkovDynamics whole;
    private readonly TransitionTable table;
    private readonly int nothing;
    private readonly bool isTimed;

    private ThinnedDynamics(MarkovModel model, MarkovDynamics whole, TransitionTable table, bool isTimed)
    {
        (this.whole, this.table, nothing) = (whole, table, model.Transitions.Length);
        this.isTimed = isTimed;
        var updates = Columns.ToDictionary(column => column.Name, Expr (column) => column.Value);
        foreach (var (k, transition) in model.Transitions.Index())
        {
            foreach (var (name, value) in transition.Updates)
                updates[name] = Expr.If(Chosen.Is(k), value, updates[name]);
        }

        Updates = updates;
        AdvanceCost = StepCost + (ProposalCost * ProposalsPerStep());
    }

    public override ImmutableArray<Column> Columns => whole.Columns;

    public override IReadOnlyDictionary<string, Expr> Updates { get; }

    public override bool Commits => true;

    public override ImmutableArray<string> Scratch { get; } = [Chosen.Name, Waited.Name];

    public override double AdvanceCost { get; }

    public override Expr Elapsed => Expr.If(IsStuck, double.PositiveInfinity, Sojourn);

    public override Expr Sojourn => Waited * (1 / table.TotalRate);

    public override Expr IsStuck => whole.IsStuck;

    public override ImmutableArray<ErrorState> ErrorStates => whole.ErrorStates;

    /// <summary>The cheaper of this step and the vector one, by a count that is the same on every machine.</summary>
    public static Dynamics OrElse(MarkovDynamics whole, MarkovModel model, bool isTimed)
    {
        double wholeCost = TransitionCost * model.Transitions.Length;
        return wholeCost > StepCost + ProposalCost && model is { IsDiscreteTime: false, RateSpread: < WidestSpread }
            && TransitionTable.Of(model) is { } table
            && new ThinnedDynamics(model, whole, table, isTimed) is var thinned && thinned.AdvanceCost < wholeCost
                ? thinned
                : whole;
    }

    public override Expr Now(Expr e) => whole.Now(e);

    public override Expr Guide(Expr e) => whole.Guide(e);

    public override Expr Arrivals(string place, Expr finding) => whole.ArrivalRate(place, finding) * Sojourn;

    public override double LargestRise(Expr e) => whole.LargestRise(e);

    // Each round makes a proposal to the rows that have refused all so far.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public override void Advance(Turn turn, ref ScalarRandom random)
    {
        int* rows = stackalloc int[Block.Rows], drawn = stackalloc int[Block.Rows];
        int count = 0;
        var pause = MemoryMarshal.Cast<float, int>(turn.Pause);
        for (int row = 0; row < pause.Length; row++)
        {
            rows[count] = row;
            count += pause[row] << 1 == 0 ? 1 : 0;
        }

        turn.Scratch(0).Fill(nothing);
        turn.Scratch(1).Clear();
        for (int round = 1; count > 0 && round <= MostProposals; round++)
        {
            table.Draw(new(drawn, count), ref random);
            Propose(turn, rows, drawn, count, round);
            count = KeepRefusing(rows, drawn, count);
        }

        for (int i = 0; i < count; i++)
            turn.FirstScratch[rows[i]] = nothing;
        if (isTimed)
            DrawTimes(turn.Scratch(1), ref random);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Commit(Turn turn)
    {
        float* state = turn.FirstState, chosen = turn.FirstScratch;
        int width = table.Width, count = turn.Count;
        fixed (TransitionTable.Change* changes = table.Changes)
        {
            for (int row = 0; row < count; row++, state++)
            {
                var change = changes + (width * float.ConvertToIntegerNative<int>(chosen[row]));
                for (var end = change + width; change < end; change++)
                    state[change->Place] = float.MinNative((change->Factor * state[change->Place]) + change->Shift, change->Most);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int KeepRefusing(int* rows, int* refusals, nint count)
    {
        nint kept = 0;
        for (nint i = 0; i < count; kept += refusals[i++] >>> 31)
            rows[kept] = rows[i];
        return (int)kept;
    }

    // Negative outside the bound.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Room(in TransitionTable.Bound bound, float* state)
    {
        int value = float.ConvertToIntegerNative<int>(state[bound.Place]);
        return (value - bound.Least) | (bound.Most - value);
    }

    // Where only the mean time matters, each proposal counts with its mean gap.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DrawTimes(Span<float> proposals, ref ScalarRandom random)
    {
        foreach (ref float waited in proposals)
        {
            double time = 0;
            for (int left = (int)waited; left > 0; left--)
                time += random.Exponential();
            waited = (float)time;
        }
    }

    // Replaces each drawn proposal by a number, which is negative if the row refuses it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Propose(Turn turn, int* rows, int* drawn, nint count, float round)
    {
        float* state = turn.FirstState, chosen = turn.FirstScratch;
        fixed (TransitionTable.Proposal* proposals = table.Proposals)
        {
            for (nint i = 0; i < count; i++)
            {
                nint row = rows[i];
                var proposal = proposals + drawn[i];
                drawn[i] = Room(proposal->First, state + row) | Room(proposal->Second, state + row);
                (chosen[row], chosen[row + Block.Stride]) = (proposal->Transition, round);
            }
        }
    }

    // Along one path from the start, with a random stream of its own.
    private double ProposalsPerStep()
    {
        using var block = new Block(Columns.Length + Scratch.Length + 1) { Count = 1 };
        foreach (var (i, column) in Columns.Index())
            block[i][0] = (float)column.Initial;
        var turn = new Turn(block, Columns.Length, Columns.Length + Scratch.Length);
        var (random, steps, proposals) = (new ScalarRandom(0), 20 * nothing, 0.0);
        for (int step = 0; step < steps; step++)
        {
            Advance(turn, ref random);
            Commit(turn);
            proposals += turn.Scratch(1)[0];
        }

        return proposals / steps;
    }
}
