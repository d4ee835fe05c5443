using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Markov;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Networks;

/// <summary>A station that serves its customers in the order of their arrival.</summary>
internal sealed record Node(string Name, Law Service)
{
    /// <summary>The law of the gaps between arrivals from outside, if there are any.</summary>
    public Law? Arrivals { get; init; }

    public int Servers { get; init; } = 1;

    /// <summary>The most customers that it holds, those in service included. One who finds it full is lost.</summary>
    public int? Capacity { get; init; }

    public ImmutableArray<Route> Routes { get; init; } = [];

    public int Initial { get; init; }

    /// <summary>The probability that a served customer leaves the network.</summary>
    public double Leaves => 1 - Routes.Sum(route => route.Probability) is > Route.RoundingSlack and var rest ? rest : 0;

    public StateVariable Customers => new(Name, Initial, Max: Capacity ?? double.PositiveInfinity);

    /// <summary>
    /// How long its oldest service has lasted. Only a network without a Markov form has it, where services have memory.
    /// </summary>
    public Variable Age => new($"{Name}.age");

    public string Place => $"model/nodes/{Name}";

    public void Validate(IReadOnlyCollection<string> nodeNames)
    {
        const int Most = MarkovModel.LargestValue;
        Service.Validate($"{Place}/service");
        Arrivals?.Validate($"{Place}/arrivals");
        Require(Servers is >= 1 and <= Most, $"{Place}/servers", $"servers must be from 1 to {Most}, but is {Servers}");
        int room = Capacity ?? Most;
        Require(room is >= 1 and <= Most, $"{Place}/capacity", $"the capacity must be from 1 to {Most}, but is {room}");
        Require(Initial >= 0 && Initial <= room, $"{Place}/initial", $"initial must be from 0 to {room}, but is {Initial}");
        Route.Validate(Routes, Place, nodeNames);
    }
}

internal readonly record struct Route(string To, double Probability)
{
    public const double RoundingSlack = 1e-9;

    /// <param name="place">Of what has the routes, which ends in its name.</param>
    public static void Validate(ImmutableArray<Route> routes, string place, IEnumerable<string> nodeNames)
    {
        foreach (var (to, probability) in routes)
        {
            RequireKnown(to, nodeNames, $"{place}/route/{to}", "node");
            Require(probability >= 0, $"{place}/route/{to}", $"a routing probability cannot be negative, but is {probability}");
        }

        double routed = routes.Sum(route => route.Probability);
        Require(
            routed <= 1 + RoundingSlack,
            $"{place}/route",
            $"the routing probabilities of {place.Split('/')[^1]} sum to {routed:G10}, which is more than 1");
    }
}
