namespace RestartCluster.Node.Clustering;

/// <param name="Name">As a worker is named.</param>
/// <param name="CannotReach">The members that it reports unreachable; null if it does not answer the lease holder.</param>
internal sealed record MemberReport(string Name, bool CanCoordinate, bool CanWork, ImmutableArray<string>? CannotReach);

/// <summary>Chooses whom the lease holder downs, so that all who remain reach each other.</summary>
internal static class DowningStrategy
{
    /// <summary>
    /// Those who do not answer, and then one end of each broken link: never the holder, a worker before a coordinator, the
    /// end with more broken links, and else the younger.
    /// </summary>
    /// <param name="members">The oldest first.</param>
    /// <returns>For each, the members that it is cut off from.</returns>
    public static Dictionary<string, string[]> Choose(string holder, IReadOnlyList<MemberReport> members)
    {
        var chosen = members.Where(member => member.CannotReach is null && member.Name != holder)
            .ToDictionary(member => member.Name, _ => new[] { holder });
        var rest = members.ExceptBy(chosen.Keys, member => member.Name).ToList();
        var links = rest.ToDictionary(member => member.Name, _ => new HashSet<string>());
        foreach (var member in rest)
        {
            foreach (string other in (member.CannotReach ?? []).Where(links.ContainsKey))
            {
                links[member.Name].Add(other);
                links[other].Add(member.Name);
            }
        }

        while (rest.Index().Where(one => one.Item.Name != holder && links[one.Item.Name].Count > 0)
            .OrderBy(one => (!one.Item.CanCoordinate, links[one.Item.Name].Count, one.Index)).LastOrDefault().Item is { } next)
        {
            chosen[next.Name] = [.. links[next.Name].Order(StringComparer.Ordinal)];
            links[next.Name].Clear();
            foreach (var ends in links.Values)
                ends.Remove(next.Name);
        }

        return chosen;
    }

    /// <summary>Whether those who do not answer could go on without the holder, with more workers or else more members.</summary>
    public static bool IsInMinority(IReadOnlyList<MemberReport> members)
    {
        var sides = members.ToLookup(member => member.CannotReach is not null);
        return sides[false].Any(member => member.CanCoordinate) && Size(sides[false]).CompareTo(Size(sides[true])) > 0;

        static (int, int) Size(IEnumerable<MemberReport> side) => (side.Count(member => member.CanWork), side.Count());
    }
}
