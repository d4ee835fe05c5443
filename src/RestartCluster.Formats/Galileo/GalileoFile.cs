using System.Globalization;
using System.Text.RegularExpressions;
using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Galileo;

/// <summary>Reads a fault tree in the Galileo format, as DFTCalc and Storm write it.</summary>
internal sealed partial class GalileoFile
{
    private const string MissingEnd = "is a ';' missing before it?";

    private static readonly Dictionary<string, GateKind> Kinds = new(StringComparer.OrdinalIgnoreCase)
    {
        ["and"] = GateKind.And,
        ["or"] = GateKind.Or,
        ["pand"] = GateKind.PriorityAnd,
        ["por"] = GateKind.PriorityOr,
        ["wsp"] = GateKind.Spare,
        ["spare"] = GateKind.Spare,
        ["csp"] = GateKind.ColdSpare,
        ["hsp"] = GateKind.HotSpare,
        ["seq"] = GateKind.Sequence,
        ["mutex"] = GateKind.Mutex,
    };

    private readonly Dictionary<string, Word> defined = [];
    private readonly Dictionary<string, Location> places = [];
    private readonly List<Word> used = [];
    private readonly Func<Word, double> number;

    /// <param name="number">The value of a word, which may be a formula over parameters.</param>
    public GalileoFile(SourceFile file, Func<Word, double> number)
    {
        this.number = number;
        List<TreeElement> elements = [];
        Word? top = null;
        foreach (var words in Statements.Of(file))
        {
            if (words[0].Is("toplevel"))
            {
                top = top is not null ? throw words[0].Error($"there is already a toplevel, in line {top.At.Line}")
                    : words is [_, var name] ? name
                    : throw words[0].Error("toplevel takes one name, and then a ';'");
            }
            else if (!(words is [var keyword, _] && keyword.Is("param")))
            {
                elements.Add(Define(words));
                places[elements[^1].Place] = words[0].At;
            }
        }

        used.Insert(0, top ?? throw new InputException(new(file.Name, 1), "the tree needs its top event, as in: toplevel \"System\";"));
        foreach (var name in used.Where(name => !defined.ContainsKey(name.Text)))
        {
            throw name.Error(!name.IsQuoted && Kinds.ContainsKey(name.Text)
                ? $"{name} stands among the inputs of a gate; is a ';' missing before its name?"
                : NearName.Unknown("event or gate", name.Text, defined.Keys));
        }

        (places["model/top"], places["model"]) = (top.At, new(file.Name));
        Tree = new(top.Text, [.. elements]);
    }

    public FaultTreeModel Tree { get; }

    /// <summary>The statement that a place of the model lies in.</summary>
    public Location? Locate(string place) => places.TryGetValue(place, out var at) ? at
        : place.LastIndexOf('/') is > 0 and var cut ? Locate(place[..cut])
        : null;

    private TreeElement Define(Word[] words)
    {
        var name = words[0];
        if (string.IsNullOrWhiteSpace(name.Text) || name.Is("="))
            throw name.Error("a statement must begin with a name");
        if (!defined.TryAdd(name.Text, name))
            throw name.Error($"{name} is defined twice, first in line {defined[name.Text].At.Line}");
        return words switch
        {
            [_] or [_, { IsQuoted: true }, ..] => throw words[Math.Min(1, words.Length - 1)].Error(
                $"after {name} there must be a type of gate such as 'and', or a key such as 'lambda=0.001'"),
            [_, var type, var equals, var value, .. var inputs] when type.Is("pdep") && equals.Is("=") =>
                ReadDependency(name, inputs, number(value)),
            [_, _, var equals, ..] when equals.Is("=") => new EventKeys(words, number).Read(),
            _ => ReadGate(name, words[1], words[2..]),
        };
    }

    private TreeElement ReadGate(Word name, Word type, Word[] inputs)
    {
        if (type.Is("fdep"))
            return ReadDependency(name, inputs, 1);
        if (Kinds.TryGetValue(type.Text, out var kind))
            return new Gate(name.Text, kind, Names(inputs));
        if (Vote().Match(type.Text) is { Success: true, Groups: var vote })
        {
            var gate = new Gate(name.Text, GateKind.Vote, Names(inputs)) { AtLeast = Whole(vote["k"]) };
            return vote["n"].Success && Whole(vote["n"]) != inputs.Length
                ? throw type.Error($"a {type} gate must have {vote["n"]} inputs, but {name} has {inputs.Length}")
                : gate;
        }

        if (Inspects().Match(type.Text) is not { Success: true, Groups: var parts })
            throw type.Error(NearName.Unknown("gate", type.Text, [.. Kinds.Keys, "2of3", "vot2", "fdep", "pdep=0.5", "2insp4"]));
        double value = number(type with { Text = parts["value"].Value });
        Law period = parts["k"].Success ? new Erlang(Whole(parts["k"]), value / Whole(parts["k"])) : new Deterministic(value);
        return new Inspection(name.Text, period, Names(inputs));
    }

    private Dependency ReadDependency(Word name, Word[] inputs, double probability) => Names(inputs) is [var trigger, _, ..] names
        ? new(name.Text, trigger, names[1..], probability)
        : throw name.Error($"the dependency {name} needs a trigger and at least one dependent");

    private ImmutableArray<string> Names(Word[] words)
    {
        if (Array.FindIndex(words, word => word.Is("=")) is >= 0 and var place)
            throw words[Math.Max(0, place - 2)].Error($"a gate takes no keys, and this looks like the next statement; {MissingEnd}");
        used.AddRange(words);
        return [.. words.Select(word => word.Text)];
    }

    private static int Whole(Group digits) => int.Parse(digits.Value, CultureInfo.InvariantCulture);

    [GeneratedRegex("^(?:vot(?<k>[0-9]{1,9})|(?<k>[0-9]{1,9})of(?<n>[0-9]{1,9}))$", RegexOptions.IgnoreCase)]
    private static partial Regex Vote();

    [GeneratedRegex("^(?<k>[0-9]{1,9})?insp(?<value>.+)$", RegexOptions.IgnoreCase)]
    private static partial Regex Inspects();
}
