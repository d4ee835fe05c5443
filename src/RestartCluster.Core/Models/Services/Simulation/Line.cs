using System.Runtime.CompilerServices;
using RestartCluster.Core.Models.General;

namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>A customer, or whatever else stands in a <see cref="Line"/>.</summary>
/// <param name="Note">What the line's owner needs to know of it, such as the fork of which it is a copy.</param>
internal readonly record struct Customer(int Class, int Note = 0, bool IsTagged = false)
{
    /// <summary>For how long its clock has run.</summary>
    public double Age { get; init; }

    /// <summary>The age at which that runs out: zero until it is drawn, and negative for a tick.</summary>
    public double Due { get; init; }
}

/// <summary>
/// Customers in order, each with a clock if the line has laws. It stores only what tells them apart: nothing but their number
/// if they are alike and their clocks have no memory.
/// </summary>
internal sealed class Line
{
    private readonly LineStore store;
    private readonly Customer usual;
    private readonly bool isLabelled;

    /// <param name="usual">The customer that all are like; null if they differ.</param>
    /// <param name="laws">By class, or one for all. Null where no clock runs.</param>
    /// <param name="keepsAges">Whether customers keep the ages of clocks that stand still.</param>
    public Line(LineStore store, Customer? usual, ClockBank?[] laws, bool keepsAges = false)
    {
        (this.store, this.usual, isLabelled, Laws) = (store, usual.GetValueOrDefault(), usual is null, laws);
        IsTimed = laws.Any(law => law is { Rate: 0 }) || laws.DistinctBy(law => law?.Rate).Count() > 1;
        Rate = IsTimed ? 0 : laws.FirstOrDefault()?.Rate ?? 0;
        Size = (isLabelled ? 1 : 0) + (IsTimed || keepsAges ? 2 : 0);
    }

    public ClockBank?[] Laws { get; }

    /// <summary>Whether each customer has a clock of its own.</summary>
    public bool IsTimed { get; }

    /// <summary>Otherwise, the rate at which each one's time is up.</summary>
    public double Rate { get; set; }

    /// <summary>How fast its clocks run.</summary>
    public double Speed { get; set; } = 1;

    /// <summary>Takes the place of the customer whose time is up.</summary>
    public Action<int>? Expire { get; set; }

    /// <summary>The words of each customer.</summary>
    public int Size { get; }

    public int Count { get; set; }

    /// <summary>The place of the tagged customer, or -1.</summary>
    public int Tagged { get; set; } = -1;

    /// <summary>Where its words begin.</summary>
    public int Offset { get; set; }

    public Customer this[int place]
    {
        get
        {
            var customer = isLabelled ? Unsafe.BitCast<double, Label>(store.Words[Offset + (place * Size)]).Customer : usual;
            return Size < 2
                ? customer with { IsTagged = place == Tagged }
                : customer with { IsTagged = place == Tagged, Age = Age(place), Due = Due(place) };
        }

        set
        {
            if (isLabelled)
                store.Words[Offset + (place * Size)] = Unsafe.BitCast<Label, double>(new(value.Class, value.Note));
            if (Size >= 2)
                (Age(place), Due(place)) = (value.Age, value.Due);
            Tagged = value.IsTagged ? place : Tagged == place ? -1 : Tagged;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double Age(int place) => ref store.Words[Offset + ((place + 1) * Size) - 2];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double Due(int place) => ref store.Words[Offset + ((place + 1) * Size) - 1];

    public ClockBank? LawAt(int place) => Laws[Laws.Length == 1 ? 0 : this[place].Class];

    public void Add(Customer customer) => Insert(Count, customer);

    public void Insert(int place, Customer customer)
    {
        if (Size > 0)
            store.Shift(this, Offset + (place * Size), Size);
        Tagged += Tagged >= place ? 1 : 0;
        Count++;
        this[place] = customer;
    }

    public Customer Take(int place)
    {
        var customer = this[place];
        if (Size > 0)
            store.Shift(this, Offset + ((place + 1) * Size), -Size);
        Tagged = Tagged == place ? -1 : Tagged > place ? Tagged - 1 : Tagged;
        Count--;
        return customer;
    }

    private readonly record struct Label(int Class, int Note)
    {
        public Customer Customer => new(Class, Note);
    }
}
