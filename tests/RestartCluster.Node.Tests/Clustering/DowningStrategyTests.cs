using CsCheck;
using RestartCluster.Node.Clustering;

namespace RestartCluster.Node.Tests.Clustering;

/// <summary>Capitals are coordinators, and A holds the lease. "xy": x cannot reach y. "x": x is silent.</summary>
public class DowningStrategyTests
{
    [Theory]
    [InlineData("ABCxyz", "", "")]
    [InlineData("Axy", "Ax x", "x")]
    [InlineData("xyAB", "xA", "x")]
    [InlineData("xyAB", "xB", "x")]
    [InlineData("xyAB", "Bx By", "xy")]
    [InlineData("Axy", "xy yx", "y")]
    [InlineData("Axyz", "xy xz", "x")]
    [InlineData("ABCx", "BC", "C")]
    [InlineData("ABxy", "B xB yB", "B")]
    [InlineData("Axy", "A", "")]
    public void One_end_of_each_broken_link_goes(string members, string faults, string downed) =>
        Assert.Equal(downed, string.Concat(DowningStrategy.Choose("A", Reports(members, faults.Split(' '))).Keys.Order()));

    [Fact]
    public void Whatever_befalls_the_workers_all_coordinators_stay_and_the_rest_reach_each_other()
    {
        var link = Gen.Select(Gen.Char["wxyz"], Gen.Char["ABCwxyz"], Gen.Bool, (a, b, swap) => swap ? $"{b}{a}" : $"{a}{b}");
        var faults = Gen.OneOf(link.Where(ends => ends[0] != ends[1]), Gen.Char["wxyz"].Select(name => $"{name}")).Array[0, 8];
        Gen.Select(Gen.Shuffle("ABCwxyz".ToArray()), faults).Sample((members, faults) =>
        {
            var reports = Reports(new(members), faults);
            string downed = string.Concat(DowningStrategy.Choose("A", reports).Keys);

            Assert.DoesNotContain(downed, char.IsUpper);
            Assert.False(DowningStrategy.IsInMinority(reports));
            Assert.All(faults, fault => Assert.Contains(fault, downed.Contains));
            Assert.All(downed, name => Assert.Contains(name, string.Concat(faults)));
        });
    }

    [Theory]
    [InlineData("ABCx", "B C x", true)]
    [InlineData("ABCx", "C x", true)]
    [InlineData("ABCxy", "B C y", true)]
    [InlineData("ABCx", "B C", false)]
    [InlineData("ABxy", "B y", false)]
    public void The_side_with_more_workers_or_else_more_members_goes_first(string members, string silent, bool isInMinority) =>
        Assert.Equal(isInMinority, DowningStrategy.IsInMinority(Reports(members, silent.Split(' '))));

    private static MemberReport[] Reports(string members, string[] faults) =>
    [
        .. members.Select(name => new MemberReport(
            $"{name}", char.IsUpper(name), char.IsLower(name),
            faults.Contains($"{name}")
                ? null
                : [.. faults.Where(fault => fault is [var from, _] && from == name).Select(fault => fault[1..])])),
    ];
}
