using System.CommandLine;
using System.CommandLine.Invocation;
using RestartCluster.Actors;
using RestartCluster.Cli.Commands;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Input;
using RestartCluster.Node;
using RestartCluster.Node.Clustering;
using RestartCluster.Node.Control;
using RestartCluster.Node.Jobs;

namespace RestartCluster.Cli.Startup;

/// <summary>The command line as a whole: its commands, and how their errors become messages and exit statuses.</summary>
internal static class Tool
{
    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken interrupt)
    {
        var parsed = Build(terminal).Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction)
            return Refuse(parsed, terminal);

        var configuration = new InvocationConfiguration
        {
            Output = terminal.Out,
            Error = terminal.Error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        };
        try
        {
            return await parsed.InvokeAsync(configuration, interrupt);
        }
        catch (Exception error) when (error is InputException or SettingException
            or ControlException { Kind: RefusalKind.BadInput or RefusalKind.NotFound or RefusalKind.Conflict })
        {
            terminal.PrintError(error.Message);
            return ExitStatus.BadInput;
        }
        catch (OperationCanceledException) when (interrupt.IsCancellationRequested)
        {
            return ExitStatus.StoppedShort;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException
            or RunFailedException or ControlException or NodeRefusedException)
        {
            terminal.PrintError(error.Message);
            return ExitStatus.Failure;
        }
        catch (Exception error)
        {
            terminal.PrintError("restartsim itself has failed; please report this with the experiment and the lines below");
            terminal.Error.WriteLine(error);
            return ExitStatus.Failure;
        }
    }

    public static RootCommand Build(Terminal terminal)
    {
        var root = new RootCommand("Estimates very small probabilities by rare-event simulation, on one machine or a cluster.")
        {
            RunCommand.Create(terminal),
            CheckCommand.Create(terminal),
            NewCommand.Create(terminal),
            SweepCommand.Create(terminal),
            SizeCommand.Create(terminal),
            CompareCommand.Create(terminal),
            AdviseCommand.Create(terminal),
            ReproduceCommand.Create(terminal),
            NodeCommand.Create(),
            JobCommandGroup.Create(terminal),
            MemberCommands.Create(terminal),
            ScaleCommand.Create(terminal),
        };
        Examples.AddToHelp(root);
        return root.WithExamples("new network my.yaml", "check my.yaml", "run my.yaml --precision 1%", "run --help");
    }

    private static int Refuse(ParseResult parsed, Terminal terminal)
    {
        // A misspelt option derails all that follows it, so it alone is reported.
        var command = parsed.CommandResult.Command;
        string[] options = [.. command.Options.SelectMany(option => option.Aliases.Prepend(option.Name)), "--help"];
        var words = parsed.Tokens.Select(token => Name(token.Value));
        if (command.Subcommands.Count > 0 && parsed.UnmatchedTokens is [var word, ..] && !word.StartsWith('-'))
        {
            terminal.PrintError(NearName.Unknown("command", Name(word), command.Subcommands.Select(known => known.Name)));
        }
        else if (words.FirstOrDefault(token => token is ['-', '-', _, ..] && !options.Contains(token)) is { } unknown)
        {
            terminal.PrintError(NearName.Unknown("option", unknown, options));
        }
        else if (command.Name == "node" && parsed.UnmatchedTokens.Count > 0)
        {
            terminal.PrintError(
                "node takes only options, each as --NAME VALUE, and a value with spaces needs quotes. " +
                "The other words are not shown, since they may hold a password");
        }
        else
        {
            foreach (var error in parsed.Errors)
                terminal.PrintError(error.Message);
        }

        terminal.Error.WriteLine("Add --help to see the usage.");
        return ExitStatus.BadInput;

        // What follows a name may be a password.
        static string Name(string word) => word.Split('=', ':', ' ')[0];
    }
}
