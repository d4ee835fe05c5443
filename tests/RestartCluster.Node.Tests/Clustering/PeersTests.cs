using RestartCluster.Node.Clustering;

namespace RestartCluster.Node.Tests.Clustering;

public class PeersTests
{
    [Theory]
    [InlineData("0.1.0", "seed:4053", true)]
    [InlineData("0.1.0", "worker:4053", false)]
    [InlineData("0.1.0+0123456789ab", "seed:4053", false)]
    public void A_cluster_gives_way_only_to_a_seed_node_of_the_first_release(string version, string from, bool givesWay)
    {
        var peers = new Peers(["seed:4053"]);

        peers.Heard(new(version), from);

        Assert.Equal(givesWay, peers.GivesWay);
    }
}
