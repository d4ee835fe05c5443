using RestartCluster.Actors;
using RestartCluster.Core.Plans;
using static RestartCluster.Node.Wire.WorkForms;

namespace RestartCluster.Node.Wire;

/// <summary>The messages between coordinators, aggregators and subtree actors.</summary>
internal static class WorkCodecs
{
    public static readonly Codec[] All =
    [
        Codec.Of<WorkBatch, Proto.WorkBatch>("batch1", WriteBatch, ReadBatch),
        Codec.Of<WorkBatchDone, Proto.WorkBatchDone>(
            "parcel-done1",
            m => new()
            {
                Number = m.Number,
                Answers = { m.Answers.Select(a => new Proto.AssignmentDone { Id = WriteId(a.Id), Outcome = Write(a.Outcome) }) },
            },
            p => new(p.Number, [.. p.Answers.Select(a => new WorkRequestDone(ReadId(a.Id), Read(a.Outcome)))])),
        Codec.Of<WorkBatchFailed, Proto.WorkBatchFailed>(
            "parcel-failed1",
            m => new() { Number = m.Number, Error = WriteError(m.Error) },
            p => new(p.Number, ReadError(p.Error))),
        Codec.Of<RunUnit, Proto.RunUnit>(
            "unit1", WriteRunUnit, p => new(p.Run, p.Batch, p.Number, p.Worker, Read(p.Unit, PlanTable.Read(p.Plans)))),
        Codec.Of<UnitDone, Proto.UnitDone>("unit-done1", WriteUnitDone, ReadUnitDone),
        Codec.Of<UnitFailed, Proto.WorkError>("unit-failed1", m => WriteError(m.Error), p => new(ReadError(p))),
        Codec.Of<WorkBatchAdvanced, Proto.WorkBatchAdvanced>(
            "batch-advanced1", m => new() { Number = m.Number, WantsHelp = m.WantsHelp }, p => new(p.Number, p.WantsHelp)),
        Codec.Of<IdleWorkers, Proto.IdleWorkers>(
            "idle-workers1", m => new() { Threads = { m.Threads } }, p => new(p.Threads.ToImmutableDictionary())),
        Codec.Of<GetTable, Proto.GetTable>("get-table1", m => new() { Name = m.Name }, p => new(p.Name)),
        Codec.Of<TableFound, Proto.TableFound>("table1", WriteTable, ReadTable),
    ];

    private static Proto.TableFound WriteTable(TableFound m) => new()
    {
        Name = m.Name,
        Variables = { m.Values.Variables },
        Keys = { m.Values.LogValues.Keys },
        LogValues = { m.Values.LogValues.Values },
        Unlisted = m.Values.Unlisted,
        Discount = m.Values.Discount,
    };

    private static TableFound ReadTable(Proto.TableFound p) =>
        new(p.Name, new([.. p.Variables], p.Keys.Zip(p.LogValues).ToDictionary(), p.Unlisted, p.Discount));

    private static Proto.WorkBatch WriteBatch(WorkBatch m)
    {
        var plans = new PlanTable();
        return new()
        {
            Run = m.Run,
            Number = m.Number,
            Worker = m.Worker,
            Assignments = { m.Assignments.Select(a => new Proto.Assignment { Id = WriteId(a.Id), Unit = Write(a.Unit, plans) }) },
            Plans = { plans.Texts },
        };
    }

    private static WorkBatch ReadBatch(Proto.WorkBatch p)
    {
        var plans = PlanTable.Read(p.Plans);
        return new(p.Run, p.Number, p.Worker, [.. p.Assignments.Select(a => new WorkRequest(ReadId(a.Id), Read(a.Unit, plans)))]);
    }

    private static Proto.RunUnit WriteRunUnit(RunUnit m)
    {
        var plans = new PlanTable();
        return new()
        {
            Run = m.Run,
            Batch = m.Batch,
            Number = m.Number,
            Worker = m.Worker,
            Unit = Write(m.Unit, plans),
            Plans = { plans.Texts },
        };
    }

    private static Proto.UnitDone WriteUnitDone(UnitDone m)
    {
        var plans = new PlanTable();
        return new()
        {
            Number = m.Number,
            Outcome = Write(m.Result.Outcome),
            Children = { m.Result.Children.Select(child => Write(child, plans)) },
            Plans = { plans.Texts },
        };
    }

    private static UnitDone ReadUnitDone(Proto.UnitDone p)
    {
        var plans = PlanTable.Read(p.Plans);
        return new(p.Number, new UnitResult(Read(p.Outcome), [.. p.Children.Select(child => Read(child, plans))]));
    }

    private static Proto.AssignmentId WriteId(WorkRequestId id) =>
        new() { Replication = id.Replication, Round = id.Round, Index = id.Index };

    private static WorkRequestId ReadId(Proto.AssignmentId p) => new(p.Replication, p.Round, p.Index);

    private static Proto.WorkError WriteError(WorkError error) =>
        new Proto.WorkError { Cause = error.Cause }.With(error.Place, (p, place) => p.Place = place);

    private static WorkError ReadError(Proto.WorkError p) => new(p.Cause, p.HasPlace ? p.Place : null);
}
