using static RestartCluster.Formats.Tests.Automata.ModelTexts;

namespace RestartCluster.Formats.Tests.Prism;

public class SystemBlockTests
{
    /// <summary>Each module takes one step, at a prime rate, so the rate of the first step tells who took it with whom.</summary>
    private const string Modules = """
        ctmc
        module A a:bool; [x] !a -> 2 : (a'=true); endmodule
        module B b:bool; [x] !b -> 3 : (b'=true); endmodule
        module C c:bool; [x] !c -> 5 : (c'=true); [y] !c -> 7 : (c'=true); endmodule
        rewards [x] true : 1; endrewards

        """;

    [Theory]
    [InlineData("A || B || C", 30 + 7, 30)]
    [InlineData("A ||| B ||| C", 2 + 3 + 5 + 7, 10)]
    [InlineData("A ||| B || C", 2 + 15 + 7, 17)]
    [InlineData("A || B ||| C", 6 + 5 + 7, 11)]
    [InlineData("(A ||| B) |[x]| C", 10 + 15 + 7, 25)]
    [InlineData("(A || B) |[y]| C", 6 + 5, 11)]
    [InlineData("(A || B) / {x} || C", 6 + 5 + 7, 5)]
    [InlineData("A {x<-y} || B || C", 14 + 15, 15)]
    [InlineData("A || B || C {x<-y, y<-x}", 42 + 5, 42)]
    [InlineData("\"two\" ||| C endsystem system \"two\" A || B", 6 + 5 + 7, 11)]
    public void Modules_synchronise_as_the_block_says(string system, double rate, double rateOfX)
    {
        string model = $"{Modules}system {system} endsystem";
        AssertValue(1 / rate, model, "T=? [ F a | b | c ]");
        AssertValue(rateOfX / rate, model, "R=? [ F a | b | c ]");
    }

    [Theory]
    [InlineData("A || B", "leaves out the module 'C'")]
    [InlineData("A || B || C || A", "'A' stands twice")]
    [InlineData("A || B || D", "unknown module 'D'")]
    [InlineData("(A || B) |[z]| C", "unknown action 'z'")]
    [InlineData("A || B |[x]| C", "add brackets")]
    [InlineData("A || B || ", "expected a module")]
    public void A_faulty_block_is_refused(string system, string cause) =>
        AssertRefused(6, cause, Source($"{Modules}system {system} endsystem", "S=? [ a ]"));
}
