using RestartCluster.Core.Kernel;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Solving;
using Sides = System.Collections.Immutable.ImmutableSortedDictionary<string, System.Collections.Immutable.ImmutableArray<double>>;

namespace RestartCluster.Core.Importance;

/// <summary>
/// Finds a box of states that is small enough to list and holds the ways to the event. It starts around the states that the
/// pilots visited, and gives way wherever tilted paths press against a side.
/// </summary>
internal sealed class BoxSearch(IImportanceSearch search, bool isRequired)
{
    /// <summary>A variable with no more values than this is never cut.</summary>
    private const int FewValues = 8;

    private const int MostGrowths = 6, Samples = 16_384, StatesOfEndlessChain = 2000, RoomyStates = 40_000;

    /// <summary>The share of a tilted path's steps that may lie on a side, and their number in a long path.</summary>
    private const double Pressure = 0.002, StepsOnSide = 0.4;

    private readonly PilotContext pilots = search.Pilots;
    private readonly MarkovModel model = (MarkovModel)search.Pilots.Model;

    /// <summary>Of the values of the variables that are not cut, as the pilots saw them.</summary>
    private int combinations;

    /// <summary>Null if no listing is small enough.</summary>
    public async Task<(Listing Listing, SolvedTable Table)?> Run(int mostStates)
    {
        var given = new Listing(pilots.Given.Get(ImportanceFunction.Box), pilots.Given.Get(ImportanceFunction.Listed));
        if (given != new Listing())
            return Listed(given, ValueTable.MostStates);

        // Few of the combinations of values occur in most chains, so only listing tells how many there are.
        bool isFinite = model.Variables.All(variable => double.IsFinite(variable.Max - variable.Min));
        if (Listed(given, isFinite ? mostStates : Math.Min(mostStates, StatesOfEndlessChain)) is { } whole)
            return whole;

        // Where failures are very rare, the states a few failures from the start are all that matter.
        if (pilots.HasRareSteps && Listed(new(Listed: mostStates), mostStates) is { Table.IsNearlyExact: true } near)
            return near;

        // The size of a box is about known beforehand, so little time is lost on one that is too large.
        mostStates = Math.Min(4 * mostStates, ValueTable.MostStates);
        double smallest = model.Variables.Any(IsCut)
            ? Ieee.Pow(FewValues, model.Variables.Count(IsCut))
            : model.Variables.Aggregate(1.0, (size, v) => size * (1 + v.Max - v.Min));
        return smallest <= mostStates && await Visited() is { } box ? await Grow(box, mostStates) : null;
    }

    private static bool IsCut(StateVariable variable) => variable.Max - variable.Min >= FewValues;

    private async Task<Sides?> Visited()
    {
        var ways = await search.Alternatives.Run();
        if (!ways.Any(way => way.Levels.ReachesEvent))
            return null;
        double[][] visited =
        [
            [.. model.Variables.Select(variable => variable.Initial)],
            .. ways.SelectMany(way => way.Levels.States(model.Variables.Length)).Select(sample => sample.State),
        ];
        combinations = visited.DistinctBy(state => string.Join(' ', state.Where((_, i) => !IsCut(model.Variables[i])))).Count();
        return model.Variables.Index().Where(v => IsCut(v.Item)).ToImmutableSortedDictionary(
            v => v.Item.Name,
            v => Widen(v.Index, [visited.Min(state => state[v.Index]), visited.Max(state => state[v.Index])], 0.15, 0.15),
            StringComparer.Ordinal);
    }

    // In a box that is too tight a few paths get huge weights, which a pilot run does not show. So it serves only on request.
    private async Task<(Listing Listing, SolvedTable Table)?> Grow(Sides box, int mostStates)
    {
        (Listing, SolvedTable)? found = null;
        for (int growth = 0; growth <= MostGrowths && Size(box) < 1.5 * mostStates; growth++)
        {
            if (Listed(new(box), mostStates) is not { Table.AtStart: > double.NegativeInfinity } listed)
                break;
            var wider = await Widened(new(null, listed.Listing) { Values = listed.Table.Values });
            if (wider.All(side => side.Value.SequenceEqual(box[side.Key])))
                return Size(box = Roomy(box)) < RoomyStates ? Listed(new(box), mostStates) ?? listed : listed;
            (found, box) = (listed, wider);
        }

        return isRequired ? found : null;
    }

    private (Listing Listing, SolvedTable Table)? Listed(Listing listing, int mostStates) =>
        pilots.Table(listing, mostStates) is { } table ? (listing, table) : null;

    // The few paths that do leave a box have uneven weights, so where it is cheap it gets room to spare.
    private Sides Roomy(Sides box) => box.SetItems(model.Variables.Index().Where(v => box.ContainsKey(v.Item.Name)).Select(
        v => KeyValuePair.Create(v.Item.Name, Widen(v.Index, box[v.Item.Name], 0.25, 0.25, least: 8))));

    private double Size(Sides box) => box.Values.Aggregate((double)combinations, (size, side) => size * (1 + side[1] - side[0]));

    private ImmutableArray<double> Widen(int variable, ImmutableArray<double> side, double down, double up, double least = 2)
    {
        double Margin(double share) => share > 0 ? Math.Ceiling(Math.Max(least, share * (side[1] - side[0]))) : 0;
        var (min, max) = (model.Variables[variable].Min, model.Variables[variable].Max);
        return [Math.Max(min, side[0] - Margin(down)), Math.Min(max, side[1] + Margin(up))];
    }

    private async Task<Sides> Widened(ImportanceFunction logValue)
    {
        SavedStates samples;
        double pressure = Pressure;
        if (search.Following(new(logValue)) is { } tilted)
        {
            var unit = new WorkUnit(tilted, 0, 256, SavedStates.None);
            var outcome = await pilots.Rounds.Run(unit with { Samples = Samples, MostEvents = 1 << 20 });
            samples = outcome.Samples;
            pressure = Math.Clamp(StepsOnSide * unit.Roots / outcome.Tally.Events, Pressure / 8, Pressure);
        }
        else
        {
            var levels = await new LevelPilot(pilots, logValue, LevelPilot.SmallEffort).Run();
            samples = SavedStates.Concat(levels.Levels.Select(level => level.Samples));
        }

        var box = logValue.Listing!.Box!;
        foreach (var (i, variable) in model.Variables.Index().Where(v => box.ContainsKey(v.Item.Name)))
        {
            var side = box[variable.Name];
            double Growth(Func<float, bool> isOn) =>
                Enumerable.Range(0, samples.Count).Count(row => isOn(samples[row][i])) > pressure * samples.Count ? 0.4 : 0;
            box = box.SetItem(variable.Name, Widen(i, side, Growth(x => x <= side[0]), Growth(x => x >= side[1])));
        }

        return box;
    }
}
