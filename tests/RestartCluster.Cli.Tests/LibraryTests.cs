using static RestartCluster.Distribution;

namespace RestartCluster.Cli.Tests;

/// <summary>The library gives the digits of the command line.</summary>
public class LibraryTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task An_experiment_with_a_parameter_and_a_method()
    {
        var question = QuestionFile.Load(Example("tandem.yaml"), parameters: new Dictionary<string, double> { ["L"] = 9 });

        await AssertSame("examples/tandem.yaml --set L=9 --method restart --seed 4", question with { Method = "restart", Seed = 4 });
    }

    [Fact]
    public async Task A_property_of_a_PRISM_model() => await AssertSame(
        "examples/tandem.prism --property \"S=? [ q2>=6 ]\"", QuestionFile.Load(Example("tandem.prism"), "S=? [ q2>=6 ]"));

    [Fact]
    public async Task Components_that_are_built_in_code()
    {
        var disks = new ComponentModel(repairers: 1).Group("disks", 6, Exponential(1e-3), Exponential(1));
        string file = Workplace.Write("""
            model: {type: components, repairers: 1, groups: {disks: {count: 6, failure: {rate: 1e-3}, repair: {rate: 1}}}}
            measure: {type: mean-time, event: disks >= 3}
            """);

        await AssertSame(file, disks.MeanTime(disks["disks"] >= 3));
    }

    [Fact]
    public void The_stopping_rule_of_a_file_is_kept()
    {
        string text = File.ReadAllText(Example("tandem.yaml")) + "stop: {precision: 20%, time-limit: 9s}\nseed: 3\nmethod: crude\n";

        var question = QuestionFile.Load(Workplace.Write(text));

        Assert.Equal((0.2, 9, 3ul, "crude"), (question.Precision, question.TimeLimit?.TotalSeconds, question.Seed, question.Method));
    }

    [Fact]
    public void Faults_name_their_place_and_cause()
    {
        Assert.Contains("no such file", Fault(() => QuestionFile.Load("missing.yaml")));
        Assert.Contains(":1:", Fault(() => QuestionFile.Load(Workplace.Write("modle: {}"))));
        Assert.Contains("name one of", Fault(() => QuestionFile.Load(Example("storage.prism"), null, Example("storage.props"))));
        Assert.Contains(
            "did you mean 'restart'",
            Fault(() => (QuestionFile.Load(Example("tandem.yaml")) with { Method = "restrat" }).Estimate(null, Token)));

        static string Fault(Func<object> attempt) => Assert.Throws<ModelException>(attempt).Message;
    }

    private static string Example(string name) => Path.Combine(Workplace.Repository, "examples", name);

    private static async Task AssertSame(string arguments, Question question)
    {
        var printed = (await Invocation.Succeeding($"run {arguments} --json")).Json;
        var answer = question.Estimate(null, Token);

        Assert.Equal(((double)printed["estimate"]!, (string)printed["method"]!), (answer.Value, answer.Method));
    }
}
