using System.Runtime.Loader;
using Google.Protobuf;
using RestartCluster.Core.Estimation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Plugins;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Tests.Support;
using Proto = RestartCluster.Node.Wire.Proto;
using WireFormat = RestartCluster.Node.Wire.WireFormat;

namespace RestartCluster.Node.Tests.Jobs;

/// <summary>What becomes of a checkpoint that another build has made.</summary>
public class BuildTests
{
    private static readonly JobLimits Limits = new(Running: 2, Open: 2, Kept: 2);
    private static readonly ExperimentSource Source = ExperimentSource.Of(RandomWalk.Experiment);

    // Only its identity matters here.
    private readonly Checkpoint checkpoint = new(null!, null!, null!);
    private RegistryState state = RegistryState.Empty;

    public BuildTests() => ModelCatalog.Install(typeof(RandomWalk).Assembly.Location);

    private static Build Own => Build.For(Source);

    private Job Job => state.Jobs[0];

    [Theory]
    [InlineData("version")]
    [InlineData("model")]
    [InlineData("unknown")]
    public void A_running_job_starts_again_and_keeps_its_place(string difference)
    {
        Store(JobState.Running, Other(difference));

        Apply(state.Decide(new RestartJob("a")));

        Assert.True(Job is { Id: "a", Checkpoint: null, Progress: null, Result: null, State: JobState.Running });
        Assert.Equal((Own, Product.Build), (Job.Build, Job.Version));
        Assert.Empty(state.Decide(new RestartJob("a")));
    }

    [Theory]
    [InlineData("version", "9.0.0+0")]
    [InlineData("unknown", "0.1.0")]
    public void A_job_that_its_user_resumes_goes_on_under_the_name_of_the_other_version(string difference, string version)
    {
        foreach (var command in Resumptions())
        {
            Store(JobState.Paused, Other(difference));

            Apply(state.Decide(command, Limits).Events);

            Assert.Same(checkpoint, Job.Checkpoint);
            Assert.Equal((JobState.Running, Own, version), (Job.State, Job.Build, Job.Version));
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_answers_of_pilots_outlast_a_pause_but_serve_no_other_build(bool isSameBuild)
    {
        foreach (var command in Resumptions())
        {
            state = RegistryState.Empty;
            var progressed = new JobProgressed("a", new(1, 1, 0, 0, null, null, false), "{}", null)
            {
                Build = isSameBuild ? Own : Other("version"),
                PilotAnswers = ImmutableDictionary<string, ReadOnlyMemory<byte>>.Empty.Add("unit", new byte[] { 7 }),
            };
            Apply([new JobSubmitted(Job.Of("a", Source)), progressed, new JobMoved("a", JobState.Paused)]);

            Apply(state.Decide(command, Limits).Events);

            Assert.Equal((JobState.Running, isSameBuild), (Job.State, Job.PilotAnswers.ContainsKey("unit")));
        }
    }

    [Fact]
    public void A_job_is_not_resumed_with_another_build_of_its_model()
    {
        Store(JobState.Paused, Other("model"));

        Assert.All(Resumptions().Select(command => state.Decide(command, Limits)), decision =>
        {
            Assert.Empty(decision.Events);
            Assert.Contains($"of the model RandomWalk+0, and {Own.Model} is installed", decision.Refusal!.Cause);
        });
    }

    [Fact]
    public void A_checkpoint_that_cannot_be_read_is_left_out_only_if_another_build_wrote_it()
    {
        Assert.True(Read("9.0.0+0") is JobProgressed { Id: "a", Checkpoint: null, Build.Version: "9.0.0+0" });
        Assert.Throws<InvalidProtocolBufferException>(() => Read(Product.Build));

        static object Read(string version) => WireFormat.Read("progressed1", new Proto.JobProgressed
        {
            Id = "a",
            Progress = new(),
            Build = new() { Version = version },
            Checkpoint = ByteString.CopyFrom(0xFF),
        }.ToByteArray());
    }

    [Fact]
    public void The_build_of_a_model_covers_the_assemblies_that_it_uses_but_not_the_library()
    {
        using var scratch = new Scratch();

        Assert.Matches(@"\.RandomWalk\+[0-9a-f]{12}$", Own.Model);
        Assert.NotEqual(Own.Model, BuildBesideOther(typeof(RandomWalk)));
        Assert.NotEqual(Own.Model, BuildBesideOther(typeof(Assert)));
        Assert.Equal(Own.Model, BuildBesideOther(typeof(SimulationModel)));
        Assert.Null(Build.For(Samples.Tandem()).Model);

        string BuildBesideOther(Type changed)
        {
            string folder = Path.GetDirectoryName(OtherBuild.Of(changed.Assembly, scratch[changed.Name]))!;
            string file = Path.Combine(folder, Path.GetFileName(typeof(RandomWalk).Assembly.Location));
            return ModelBuild.Of(new AssemblyLoadContext(null).LoadFromAssemblyPath(file).GetType(typeof(RandomWalk).FullName!)!);
        }
    }

    private static Build? Other(string difference) => difference switch
    {
        "version" => Own with { Version = "9.0.0+0" },
        "model" => Own with { Model = "RandomWalk+0" },
        _ => null,
    };

    private static IJobCommand[] Resumptions() => [new MoveJob("a", JobState.Running), new ReopenJob(Job.Of("a", Source))];

    // This build began the job, and the other has stored the latest checkpoint.
    private void Store(JobState jobState, Build? other)
    {
        state = RegistryState.Empty;
        Apply(
        [
            new JobSubmitted(Job.Of("a", Source) with { Version = "0.1.0+1" }), new JobSubmitted(Job.Of("b", Source)),
            new JobProgressed("a", new(1, 1, 1, 0, 2, 1, false), "{}", checkpoint) { Build = other }, new JobMoved("a", jobState),
        ]);
    }

    private void Apply(IJobEvent[] events) => state = events.Aggregate(state, (before, happened) => before.Apply(happened));
}
