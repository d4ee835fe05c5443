using System.CommandLine;
using RestartCluster.Cli.Options;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Results;
using static RestartCluster.Cli.Options.ExperimentOptions;

namespace RestartCluster.Cli.Commands;

internal static class AdviseCommand
{
    private const double Largest = 1e6;

    public static Command Create(Terminal terminal)
    {
        var probability = Text("--probability", "P", "The probability to estimate, roughly. [default: 1e-9]");
        var k = Text("--k", "K", "K1/K2 + b of the 1991 paper; 1 if all entrance states are equally promising. [default: 1]");
        var spread =
            Text("--spread", "S", "How many times more promising than average the best entrance state is. [default: 10]");
        var retrials = Text("--retrials", "R", "The retrials at each of many thresholds. [default: 3]");
        var fall = Text("--fall", "p", "The probability of falling one more threshold before rising again. [default: R/(R+1)]");
        var costRatio =
            Text("--cost-ratio", "c/r", "The cost of crossing a level over that of restoring a state. [default: 0.5]");
        var json = ResultOptions.Json();
        var command =
            new Command("advise", "Evaluate the theory: the best thresholds, retrials and prolongation, and their gains.")
        {
            probability, k, spread, retrials, fall, costRatio, json,
        };
        command.SetAction(parsed =>
        {
            double p = Read(probability, 1e-9, 1e-300, 0.1), r = Read(retrials, 3, 1, Largest);
            var advice = new Advice(
                new(p, Read(k, 1, 1 / Largest, Math.Min(Largest, 1 / p))),
                Read(spread, 10, 1, Largest),
                new(Read(costRatio, 0.5, 0, Largest), Read(fall, r / (r + 1), 0.01, 1), r));
            terminal.Out.Write(parsed.GetValue(json) ? advice.ToJson().ToText() + "\n" : advice.ToText());

            double Read(Option<string> option, double usual, double least, double most) =>
                Entry.Option(option.Name, parsed.GetValue(option), new()) is not { } entry ? usual
                : entry.Number() is var value && value >= least && value <= most ? value
                : throw entry.Error($"it must be from {Figures.Short(least)} to {Figures.Short(most)}, but is {entry.Text()}");
        });
        return command.WithExamples("advise --probability 1e-12", "advise --retrials 3 --fall 0.65 --cost-ratio 0.3");
    }
}
