using System.Runtime.CompilerServices;
using RestartCluster.Core.Models.General;

namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>A customer, or whatever else stands in a <see cref="Line"/>. It is one word, and so travels in a register.</summary>
internal readonly record struct Customer(long Bits)
{
    /// <param name="note">What the line's owner needs to know of it, such as the fork of which it is a copy.</param>
    public Customer(int @class, int note) : this(((long)note << 32) + (2 * @class))
    {
    }

    public int Class => (int)Bits >> 1;

    public int Note => (int)(Bits >> 32);

    public bool IsTagged => (Bits & 1) != 0;

    public Customer Tagged(bool isTagged) => new((Bits & ~1L) | (isTagged ? 1L : 0));

    public Customer Noted(int note) => new(((long)note << 32) | (uint)Bits);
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
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (isLabelled ? new(BitConverter.DoubleToInt64Bits(store.Words[Offset + (place * Size)])) : usual)
            .Tagged(place == Tagged);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            if (isLabelled)
                store.Words[Offset + (place * Size)] = BitConverter.Int64BitsToDouble(value.Bits);
            Tagged = value.IsTagged ? place : Tagged == place ? -1 : Tagged;
        }
    }

    /// <summary>For how long a customer's clock has run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double Age(int place) => ref store.Words[Offset + ((place + 1) * Size) - 2];

    /// <summary>The age at which it runs out: zero until it is drawn, and negative for a tick.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double Due(int place) => ref store.Words[Offset + ((place + 1) * Size) - 1];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ClockBank? LawAt(int place) => Laws[Laws.Length == 1 ? 0 : this[place].Class];

    /// <summary>With a new clock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Customer customer) => Insert(Count, customer);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Customer Take(int place)
    {
        var customer = this[place];
        if (Size > 0)
            store.Shift(this, Offset + ((place + 1) * Size), -Size);
        Tagged = Tagged == place ? -1 : Tagged > place ? Tagged - 1 : Tagged;
        Count--;
        return customer;
    }

    /// <summary>Moves a customer to another line with its clock.</summary>
    public void Move(int place, Line other, int otherPlace)
    {
        var (age, due) = Size < 2 ? default : (Age(place), Due(place));
        other.Insert(otherPlace, Take(place));
        if (Size >= 2)
            (other.Age(otherPlace), other.Due(otherPlace)) = (age, due);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Insert(int place, Customer customer)
    {
        if (Size > 0)
            store.Shift(this, Offset + (place * Size), Size);
        if (Size >= 2)
            Age(place) = Due(place) = 0;
        Tagged += Tagged >= place ? 1 : 0;
        Count++;
        this[place] = customer;
    }
}
