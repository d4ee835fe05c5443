using System.Diagnostics;
using RestartCluster.Benchmarks;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Lanes;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods.Restart;
using RestartCluster.Core.Plans;
using RestartCluster.Formats.Experiments;

Dictionary<string, Action<double>> benchmarks = new()
{
    ["yardstick"] = AgainstYardstick,
    ["prolongation"] = ByProlongation,
    ["sizes"] = BySize,
    ["threads"] = ByThreads,
    ["laws"] = ByLaw,
    ["large"] = seconds => LargeModels.Compare(seconds, Row),
};
if (args is ["serial", var precision, _, ..] && double.TryParse(precision, out double wanted) && wanted > 0)
{
    Row("model", "method", "seconds", "deciding", "waiting", "serial share");
    foreach (string file in args[2..])
    {
        var experiment = ExperimentSource.Of(File.ReadAllText(file)).Read();
        var run = SerialShare.Of(experiment with { Stop = new(wanted) });
        Row(Path.GetFileNameWithoutExtension(file), run.Method, run.Total, run.Deciding, run.Waiting, run.Share);
    }

    return 0;
}

double each = 4;
if (args.Length is not (1 or 2) || !benchmarks.TryGetValue(args[0], out var chosen)
    || (args.Length == 2 && !(double.TryParse(args[1], out each) && each > 0)))
{
    Console.Error.WriteLine($"Usage: {string.Join('|', benchmarks.Keys)} [SECONDS for each row, {each} if left out]");
    Console.Error.WriteLine("   or: serial PRECISION FILE...");
    return 2;
}

chosen(each);
return 0;

static void AgainstYardstick(double seconds)
{
    Row("model", "ns/event", "work", "C++ ns/event", "C++ work", "times faster");
    foreach (var (name, experiment) in new[] { ("jackson", Cases.Jackson), ("erlang", Cases.Erlang) })
    {
        var (ours, theirs) = (Measurement.Of(experiment, seconds), Yardstick.Measure(name, seconds));
        Row(name, ours.Nanoseconds, ours.Work, theirs.Nanoseconds, theirs.Work, theirs.Work / ours.Work);
    }
}

static void ByLaw(double seconds)
{
    Row("model", "ns/event", "C++ ns/event", "over the C++");
    foreach (var (name, experiment) in new[] { ("weibull queue", Cases.WeibullQueue), ("60 that age", Cases.Ageing(60)) })
    {
        var (ours, theirs) = (Measurement.Of(experiment, seconds), Yardstick.Measure("jackson", seconds));
        Row(name, ours.Nanoseconds, theirs.Nanoseconds, ours.Nanoseconds / theirs.Nanoseconds);
    }
}

static void ByProlongation(double seconds)
{
    Row("depth", "ns/event", "events x h²", "work", "gain");
    double? plain = null;
    for (int depth = 0; depth <= 4; depth++)
    {
        var request = Cases.Jackson.Request.With(RestartMethod.Depth, depth);
        var run = Measurement.Of(Cases.Jackson with { Request = request }, seconds);
        Row(depth, run.Nanoseconds, run.EventWork, run.Work, (plain ??= run.Work) / run.Work);
    }
}

static void BySize(double seconds)
{
    Row("nodes", "compile ms", "pilots s", "ns/event", "over 3 nodes");
    double? smallest = null;
    CompileSeconds(Cases.Ring(2), new(PathCut.None));
    foreach (int nodes in (int[])[3, 7, 30, 100, 300, 1000])
    {
        var experiment = Cases.Ring(nodes);
        var importance = experiment.Request.Get(ImportanceFunction.Importance)!;
        var plan = new RestartPlan(PathCut.None, new([2, 3, 4], [2]), 0) { Importance = importance };
        double compiling = CompileSeconds(experiment, plan);
        var run = Measurement.Of(experiment, seconds);
        Row(nodes, 1e3 * compiling, run.PilotSeconds, run.Nanoseconds, run.Nanoseconds / (smallest ??= run.Nanoseconds));
    }

    static double CompileSeconds(Experiment experiment, Plan plan)
    {
        double start = Measurement.Now;
        var program = plan.Compile(experiment.Model.Compile(), experiment.Measure, isStage: false);
        using var block = new Block(program.Lanes.Width);
        program.Lanes.Run(block);
        return Measurement.Now - start;
    }
}

// This one goes by the clock on the wall, and so needs an idle machine.
static void ByThreads(double seconds)
{
    Row("threads", "events/s", "speed-up");
    var experiment = Cases.Jackson with { Request = Measurement.Of(Cases.Jackson, 1).Result.Plan! };
    double? alone = null;
    for (int threads = 1; threads <= Environment.ProcessorCount; threads *= 2)
    {
        var clock = Stopwatch.StartNew();
        var result = DirectDriver.Run(experiment with { Stop = new(1e-5, TimeLimit: TimeSpan.FromSeconds(seconds)) }, threads);
        double rate = result.Events / clock.Elapsed.TotalSeconds;
        Row(threads, rate, rate / (alone ??= rate));
    }
}

static void Row(params object[] cells) =>
    Console.WriteLine($"{cells[0],-20:G3}" + string.Concat(cells.Skip(1).Select(cell => $"{cell,14:G3}")));
