using System.Runtime.CompilerServices;
using RestartCluster.Core.Solving.Graphs;
using RestartCluster.Core.Solving.Numbers;

namespace RestartCluster.Core.Solving.Linear;

/// <summary>Solves V(x) = reward(x) + Σ chance(x, y) · V(y) front by front. In an end, V is the reward.</summary>
/// <param name="rewards">For each kind of reward, what a visit to each state earns.</param>
/// <param name="start">In proportion to the chance that a path starts in each state.</param>
/// <param name="leaks">For each state, a further rate at which a path ends.</param>
internal sealed class Elimination<T>(FrontTree tree, double[][] rewards, double[] start, Budget budget, double[]? leaks = null)
    where T : struct, IMagnitude<T>
{
    /// <summary>The most that all the underflows of an elimination lose: 5e-324 in each of 1e13 operations.</summary>
    private const double Underflow = 5e-311;

    /// <summary>Eliminating a state changes a value by at most so many roundings for each row that it is added to.</summary>
    private const int RoundingsPerRow = 8;

    private readonly FrontMatrix<T> matrix = new(tree.Fronts.Max(front => front.Size), rewards.Length);
    private readonly RateMatrix moves = tree.Moves;

    // The row of each place in the present front.
    private readonly int[] rows = new int[tree.Order.Length + 1];

    /// <summary>What a path earns of each reward.</summary>
    public Enclosure[] FromStart()
    {
        Run(null);
        double error = RoundingsPerRow * Enclosure.Rounding * (tree.Fill + moves.Size);
        var lost = typeof(T) == typeof(Wide) ? 0 : (Wide)Underflow * matrix.LargestReward / matrix.LeastSum;
        return [.. matrix[0][^rewards.Length..].ToArray().Select(
            value => lost < double.PositiveInfinity ? Enclosure.Of(value.ToWide()).Widened(error, lost) : Enclosure.Unknown)];
    }

    /// <summary>V of each state that is no end, for the first reward. It keeps all the rows, and so needs more memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T[] FromEach()
    {
        var (kept, values) = (new Stack<T[]>(), new T[moves.Count]);
        Run(kept);
        foreach (var front in Enumerable.Reverse(tree.Fronts))
        {
            var cells = kept.Pop();
            for (int i = front.Count - 1; i >= 0 && front.First < tree.Order.Length; i--)
            {
                var row = cells.AsSpan(i * (cells.Length / front.Count));
                var value = row[front.Size + 1];
                for (int j = i + 1; j < front.Size; j++)
                    value += row[j].IsZero ? default : row[j] * values[tree.Order[front.PlaceOf(j)]];
                values[tree.Order[front.First + i]] = value;
            }
        }

        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(Stack<T[]>? kept)
    {
        var handedOn = new T[tree.Fronts.Count][];
        for (int f = 0; f < handedOn.Length; f++)
        {
            var front = tree.Fronts[f];
            matrix.Reset(front.Size);
            for (int row = 0; row < front.Size; row++)
                rows[front.PlaceOf(row)] = row;
            for (int row = 0; row < front.Size; row++)
            {
                if (front.PlaceOf(row) < tree.Order.Length)
                    AddMoves(front, row);
                else
                    AddStart(front, matrix[row]);
            }

            foreach (int child in front.Children)
            {
                Add(tree.Fronts[child].Border, handedOn[child], front.Size);
                handedOn[child] = [];
            }

            matrix.Eliminate(front.Count, budget);
            handedOn[f] = matrix.Copy(front.Count, front.Border.Length, front.Count);
            kept?.Push(matrix.Copy(0, front.Count, 0));
        }
    }

    // A move belongs to the front of whichever of its two states is eliminated first.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMoves(Front front, int index)
    {
        var row = matrix[index];
        int state = tree.Order[front.PlaceOf(index)];
        bool isOwn = index < front.Count;
        double leak = leaks?[state] ?? 0, total = moves.Exits[state] + leak;
        var share = T.Of(1) / T.Of(total > 0 ? total : 1);
        for (int k = moves.Starts[state]; k < moves.Starts[state + 1]; k++)
        {
            int place = tree.Places[moves.To[k]];
            if (place >= front.First && (isOwn || place < front.First + front.Count))
                row[rows[place]] += T.Of(moves.Rates[k]) * share;
            else if (place < 0 && isOwn)
                AddEnd(row[front.Size..], moves.To[k], T.Of(moves.Rates[k]) * share);
        }

        if (!isOwn)
            return;
        row[front.Size] += T.Of(leak) * share;
        for (int r = 0; r < rewards.Length; r++)
            row[front.Size + 1 + r] += T.Of(rewards[r][state]);
    }

    private void AddStart(Front front, Span<T> row)
    {
        var share = T.Of(1 / Mass.Whole);
        for (int i = 0; i < front.Count && front.First < tree.Order.Length; i++)
            row[i] += T.Of(start[tree.Order[front.First + i]]) * share;
        for (int state = 0; state < start.Length && front.First == tree.Order.Length; state++)
        {
            if (start[state] > 0 && tree.Places[state] < 0)
                AddEnd(row[front.Size..], state, T.Of(start[state]) * share);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddEnd(Span<T> ending, int state, T chance)
    {
        ending[0] += chance;
        for (int r = 0; r < rewards.Length; r++)
            ending[1 + r] += chance * T.Of(rewards[r][state]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int[] border, T[] cells, int size)
    {
        int[] own = Array.ConvertAll(border, place => rows[place]);
        for (int i = 0, at = 0; i < own.Length; i++)
        {
            var row = matrix[own[i]];
            foreach (int column in own)
                row[column] += cells[at++];
            foreach (ref var cell in row[size..])
                cell += cells[at++];
        }
    }
}
