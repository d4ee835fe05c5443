using CsCheck;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Lanes;
using RestartCluster.Core.Tests.Models;

namespace RestartCluster.Core.Tests.Kernel;

/// <summary>Rows move between the block and the stack, and none is lost, doubled or mixed with another.</summary>
public class WaitingTrialsTests
{
    private static readonly Gen<(int Columns, int[] Marks)> Blocks =
        Gen.Select(Gen.Int[1, 11], Gen.Int[1, 30].SelectMany(odds => Gen.Int[-odds, 3].Array[0, Block.Rows]));

    [Fact]
    public void Removing_rows_keeps_the_others() => Blocks.ForEach(200, sample =>
    {
        using var block = Numbered(sample.Columns, sample.Marks, out var marked);

        block.Remove(marked, sample.Columns);

        Assert.Equal(Rows(sample.Marks, mark => mark <= 0), Numbers(block, sample.Columns).Order());
    });

    [Fact]
    public void Each_saved_row_starts_as_many_trials_as_it_stands_for() => Blocks.ForEach(200, sample =>
    {
        using var block = Numbered(sample.Columns, sample.Marks, out var marked);
        using var waiting = new WaitingTrials(sample.Columns);
        waiting.Push(block, marked, trials: sample.Columns);
        waiting.DropEmpty(0);
        using var reloaded = new WaitingTrials(sample.Columns);
        reloaded.Push(waiting.ToStates().Words);

        var started = new List<int>();
        while (reloaded.Count > 0)
        {
            var vacant = default(RowSet);
            vacant.Cover(0, 70);
            reloaded.Start(block, ref vacant);
            block.Count = 70 - vacant.Count;
            started.AddRange(Numbers(block, sample.Columns));
        }

        var expected = Rows(sample.Marks, mark => mark > 0).SelectMany(row => Enumerable.Repeat(row, sample.Marks[row]));
        Assert.Equal(expected.Reverse(), started);
    });

    private static IEnumerable<int> Rows(int[] marks, Func<int, bool> isChosen) =>
        Enumerable.Range(0, marks.Length).Where(row => isChosen(marks[row]));

    // Each word tells its row and column. One more column holds the marks, and rubbish beyond the last row.
    private static Block Numbered(int columns, int[] marks, out RowSet marked)
    {
        var block = new Block(columns + 1) { Count = Block.Rows };
        block[columns].Fill(1);
        block.Count = marks.Length;
        for (int row = 0; row < marks.Length; row++)
        {
            for (int column = 0; column < columns; column++)
                block[column][row] = row + (1000 * column);
            block[columns][row] = Math.Max(0, marks[row]);
        }

        marked = default;
        marked.Find(block, columns);
        return block;
    }

    private static int[] Numbers(Block block, int columns)
    {
        int[] numbers = [.. block[0].ToArray().Select(word => (int)word)];
        for (int column = 1; column < columns; column++)
            Assert.Equal(numbers.Select(row => row + (1000f * column)), block[column].ToArray());
        return numbers;
    }
}
