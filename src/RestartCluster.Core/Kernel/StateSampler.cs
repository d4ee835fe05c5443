using RestartCluster.Core.Lanes;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Kernel;

/// <summary>
/// Keeps an even sample of the states in which trials take their steps, without knowing how many there will be: when it
/// holds twice what is wanted, it drops every other one and doubles its gap.
/// </summary>
internal sealed class StateSampler(TrialProgram program, int wanted, ulong key)
{
    private readonly List<float[]> rows = [];
    private ScalarRandom random = new(key);
    private long meanGap = 1, next;

    public void Visit(Block block)
    {
        // Random gaps cannot fall in step with the rows of the block.
        for (; next < block.Count; next += 1 + random.Below((2 * meanGap) - 1))
        {
            if (block[program.Pause][(int)next] != 0)
                continue;
            rows.Add(block.SavedRow((int)next, program.Columns.Length));
            if (rows.Count < 2 * wanted)
                continue;
            for (int i = 0; i < wanted; i++)
                rows[i] = rows[(2 * i) + 1];
            rows.RemoveRange(wanted, wanted);
            meanGap *= 2;
        }

        next -= block.Count;
    }

    public SavedStates ToStates()
    {
        int width = program.Columns.Length + 1;
        var words = new float[rows.Count * width];
        for (int row = 0; row < rows.Count; row++)
            rows[row].CopyTo(words, row * width);
        return new(width, words);
    }
}
