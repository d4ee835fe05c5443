using RestartCluster.Cli.Commands;
using RestartCluster.Cli.Startup;

namespace RestartCluster.Cli.Tests;

public class ToolTests
{
    [Theory]
    [InlineData("rnu examples/tandem.yaml", "did you mean 'run'")]
    [InlineData("run", "Required argument missing")]
    [InlineData("run examples/tandem.yaml --precison 1%", "did you mean '--precision'")]
    [InlineData("run examples/tandem.yaml --precision 0,01", "decimal comma")]
    [InlineData("run examples/tandem.yaml --seed 1 --seed 2", "--seed")]
    [InlineData("run examples/tandem.yaml --threads 0", "--threads: threads must be from 1")]
    [InlineData("run examples/tandem.yaml --method restrat", "--method: unknown method 'restrat'; did you mean 'restart'")]
    [InlineData("run examples/tandem.yaml --report examples/tandem.yaml", "ends in .html")]
    [InlineData("run examples/tandem.yaml --report nowhere/r.html", "does not exist")]
    [InlineData("run nothing.yaml", "there is no such file")]
    [InlineData("run examples", "it is a folder")]
    [InlineData("sweep examples/tandem.yaml --vary M=1,2", "--vary: unknown parameter 'M'")]
    [InlineData("compare examples/tandem.yaml --methods crude,magic", "--methods: unknown method 'magic'")]
    [InlineData("advise --probability 2", "--probability: it must be from")]
    [InlineData("new netwrok", "did you mean 'network'")]
    [InlineData("new network examples/tandem.yaml", "exists already")]
    public async Task Bad_input_exits_2_with_its_cause_and_prints_no_result(string commandLine, string cause)
    {
        var invocation = await Invocation.Of(commandLine);

        Assert.Contains(cause, invocation.Error);
        Assert.Equal((2, ""), (invocation.Status, invocation.Out));
    }

    [Theory]
    [InlineData("")]
    [InlineData("--help")]
    [InlineData("run --help")]
    [InlineData("sweep -h")]
    public async Task Help_ends_with_examples(string commandLine) =>
        Assert.Contains("Examples:\n  restartsim ", (await Invocation.Succeeding(commandLine)).Out);

    [Fact]
    public void Every_example_in_the_help_parses()
    {
        var root = Tool.Build(new(TextWriter.Null, TextWriter.Null));
        var commands = root.Subcommands.SelectMany(command => command.Subcommands.Prepend(command)).Prepend(root);

        Assert.All(
            commands.SelectMany(Examples.Of),
            example => Assert.Empty(root.Parse(Invocation.Split(example)).Errors));
    }

    [Fact]
    public async Task A_message_cannot_steer_the_terminal()
    {
        var invocation = await Invocation.Of($"check {Workplace.Write("\"\\e[2J\": 1")}");

        Assert.Contains(@"unknown key '\u001B[2J'", invocation.Error);
    }
}
