using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Particles.Sites;

/// <summary>
/// Runs one path of a chain under a tilt. An event changes only the rates that read its sites, and the next is found through
/// the sums of groups of rates. Each rate is a pair: tilted, and as the model has it. Each thread has its own.
/// </summary>
internal sealed unsafe class SiteWalker
{
    /// <summary>A total that has fallen this far below its peak has lost digits, and is added up afresh.</summary>
    private const double Cancelled = 1e-6;

    private readonly SiteChain chain;
    private readonly int groupBits;
    private readonly Vector128<double>[] factors, rates;
    private readonly double[] groups;
    private readonly Triple[] movesOf;
    private readonly MoveEntry[] moves;
    private readonly User[] users;

    public SiteWalker(SiteChain chain, long mostEvents)
    {
        (this.chain, MostEvents) = (chain, mostEvents);
        int count = chain.Transitions.Length, none = chain.SiteOfMove.Length, used = 0;
        groupBits = (BitOperations.Log2((uint)count) + 1) / 2;
        groups = new double[(count >> groupBits) + 1];
        (factors, rates) = (new Vector128<double>[none + 1], new Vector128<double>[groups.Length << groupBits]);
        factors[none] = Vector128<double>.One;
        movesOf = [.. chain.Transitions.Select(t => new Triple(t.Moves[0], At(t.Moves, 1), At(t.Moves, 2)))];
        users = [.. chain.Users.SelectMany((own, move) => own.Select(k => UserOf(k, move)))];
        moves = [.. chain.SiteOfMove.Select((i, move) => new MoveEntry(
            i, chain.FirstEntry[i], chain.FirstMove[i], chain.Sites[i].Moves, used, used += chain.Users[move].Length))];

        int At(int[] some, int place) => place < some.Length ? some[place] : none;

        User UserOf(int k, int move) => Array.FindAll(chain.Transitions[k].Moves, other => other != move) is var others
            ? new(k, k >> groupBits, At(others, 0), At(others, 1))
            : default;
    }

    /// <summary>The events after which every run ends at once.</summary>
    public long MostEvents { get; }

    public long Events { get; private set; }

    /// <summary>Whether a path has left the states that are listed, which spoils the estimate.</summary>
    public bool HasLeft { get; private set; }

    /// <summary>Runs for a time, and returns ln of the likelihood ratio.</summary>
    /// <param name="state">Of each site, changed in place.</param>
    /// <param name="left">The time to run, and then what is left of it.</param>
    /// <param name="watch">If given, the run stops after a step into a state where its event may hold.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Run(Span<int> state, ref double left, TiltedSlice tilted, EventWatch? watch, ref ScalarRandom stream)
    {
        var random = stream;
        double logRatio = 0, ratio = 1, time = left;
        long allowed = MostEvents - Events;
        int none = moves.Length;
        left = 0;
        fixed (Vector128<double>* factor = factors, rate = rates)
        fixed (double* group = groups, scale = tilted.Rates, plain = chain.Rates)
        fixed (int* at = state, targets = chain.Targets)
        fixed (float* tilts = tilted.Tilts)
        fixed (TiltedSlice.Part* parts = tilted.Parts)
        fixed (Triple* triples = movesOf)
        fixed (MoveEntry* entries = moves)
        fixed (User* user = users)
        {
            for (int move = 0; move < none; move++)
            {
                var e = entries + move;
                factor[move] =
                    Factor(plain + e->FirstEntry, tilts, parts + e->Site, (at[e->Site] * e->Moves) + move - e->FirstMove);
            }
            var total = AddUp(scale);
            for (double peak = total[0], wait; (wait = random.Exponential() / total[0]) < time && allowed > 0;)
            {
                (time, logRatio, allowed) = (time - wait, logRatio + (wait * (total[0] - total[1])), allowed - 1);
                int k = Choose(random.Uniform() * total[0], group, rate);
                while (k < 0 && (total = AddUp(scale))[0] > 0)
                    k = Choose(random.Uniform() * total[0], group, rate);
                if (k < 0)
                    break;
                if ((ratio *= rate[k][1] / rate[k][0]) is < 1e-100 or > 1e100)
                    (logRatio, ratio) = (logRatio + Ieee.Log(ratio), 1);
                for (int* move = (int*)(triples + k), last = move + Partition.MostTouched; move < last && *move < none; move++)
                {
                    var e = entries + *move;
                    var part = parts + e->Site;
                    int to = targets[e->FirstEntry + (at[e->Site] * e->Moves) + *move - e->FirstMove];
                    if (!part->IsAwake || to == Site.Beyond)
                    {
                        HasLeft |= part->IsAwake;
                        continue;
                    }
                    watch?.Move(e->Site, at[e->Site], to);
                    at[e->Site] = to;
                    for (int entry = to * e->Moves, own = e->FirstMove, end = own + e->Moves; own < end; entry++, own++)
                    {
                        var next = Factor(plain + e->FirstEntry, tilts, part, entry);
                        if (next == factor[own])
                            continue;
                        factor[own] = next;
                        for (User* u = user + entries[own].FirstUser, stop = user + entries[own].EndOfUsers; u < stop; u++)
                        {
                            var after = next * (factor[u->Other] * (factor[u->Third] * scale[u->Transition]));
                            var rise = after - rate[u->Transition];
                            rate[u->Transition] = after;
                            total += rise;
                            group[u->Group] += rise[0];
                        }
                        peak = double.MaxNative(peak, total[0]);
                    }
                }
                if (total[0] < Cancelled * peak)
                    peak = (total = AddUp(scale))[0];
                if (watch is { MayHold: true })
                    (left, time) = (time, 0);
            }
            logRatio += total[0] == total[1] ? 0 : time * (total[0] - total[1]);
        }
        (stream, Events) = (random, MostEvents - allowed);
        return ratio == 1 ? logRatio : logRatio + Ieee.Log(ratio);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Factor(double* plain, float* tilts, TiltedSlice.Part* part, int entry) =>
        Vector128.Create(entry < part->Count ? plain[entry] * tilts[part->First + entry] : plain[entry], plain[entry]);

    // Negative if rounding has left the point beyond the last rate.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Choose(double point, double* group, Vector128<double>* rate)
    {
        int g = 0;
        for (int last = groups.Length - 1; g < last && point >= group[g]; g++)
            point -= group[g];
        for (int k = g << groupBits, end = k + (1 << groupBits); k < end; k++)
        {
            if ((point -= *(double*)(rate + k)) < 0)
                return k;
        }
        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector128<double> AddUp(double* scales)
    {
        var total = Vector128<double>.Zero;
        fixed (Vector128<double>* factor = factors, rate = rates)
        fixed (Triple* triples = movesOf)
        {
            for (int g = 0, k = 0; g < groups.Length; g++)
            {
                var sum = Vector128<double>.Zero;
                for (int end = Math.Min(movesOf.Length, (g + 1) << groupBits); k < end; k++)
                    sum += rate[k] = factor[triples[k].A] * factor[triples[k].B] * (factor[triples[k].C] * scales[k]);
                (groups[g], total) = (sum[0], total + sum);
            }
        }
        return total;
    }

    /// <summary>A transition's moves. Places that it does not need hold one whose factor is 1.</summary>
    private readonly record struct Triple(int A, int B, int C);

    /// <summary>A move's site with its places in the chain, and the move's own users.</summary>
    private readonly record struct MoveEntry(int Site, int FirstEntry, int FirstMove, int Moves, int FirstUser, int EndOfUsers);

    /// <summary>A transition that makes some move, with its other moves.</summary>
    private readonly record struct User(int Transition, int Group, int Other, int Third);
}
