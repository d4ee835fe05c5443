using RestartCluster.Core.Expressions;

namespace RestartCluster.Benchmarks.Coverage;

/// <summary>Two queues in a row, with something that the event does not mention.</summary>
internal static class RandomPrism
{
    public static RandomModel Draw(Dice dice)
    {
        string kind = dice.Pick("rare mode", "two faults", "rare burst", "bistable", "discrete time");
        int level = dice.Whole(12, 28), room = level + dice.Whole(0, 20);
        double first = dice.Between(1.8, 4), second = dice.Between(1.8, 3), slow = dice.Between(0.4, 1.3);

        // Rare steps are drawn so that what follows them is about as likely as the usual way, give or take a factor of 30.
        double rare = Digits.Round(Math.Pow(second, -level) * dice.Magnitude(0.03, 30), 3), back = dice.Magnitude(0.01, 0.3);
        double fault = Digits.Round(back * Math.Sqrt(rare), 3);
        var (service, more) = kind switch
        {
            "rare mode" => ($"(m=1 ? {slow} : {second})", $"[] m=0 -> {rare} : (m'=1); [] m=1 -> {back} : (m'=0);"),
            "two faults" => (
                $"(m=1 & n=1 ? {slow} : {second})",
                $"[] m=0 -> {fault} : (m'=1); [] m=1 -> {back} : (m'=0); [] n=0 -> {fault} : (n'=1); [] n=1 -> {back} : (n'=0);"),
            "rare burst" => ($"{second}", $"[] true -> {rare * 100} : (b'=min(b+{level - dice.Whole(0, 8)},{room}));"),
            "bistable" => ($"(b>{level - dice.Whole(-3, 6)} ? {dice.Between(0.6, 1)} : {second})", ""),
            _ => ($"{second}", ""),
        };
        double all = 1 + first + second;
        string steps = kind == "discrete time"
            ? $"[] true -> 1/{all} : (a'=min(a+1,30)) + {first}/{all} : (a'=max(a-1,0)) & (b'=min(b+min(a,1),{room}))"
                + $" + {second}/{all} : (b'=max(b-1,0));"
            : $"[] a<30 -> 1 : (a'=a+1);\n  [] a>0 -> {first} : (a'=a-1)  & (b'=min(b+1,{room}));\n"
                + $"  [] b>0 -> {service} : (b'=b-1);";
        string full = dice.Pick($"b>={level}", $"b>={level}", $"a+b>={level + 2}", $"(b>={level} | a>={dice.Whole(14, 30)})");
        int time = dice.Whole(30, 200) * (kind == "discrete time" ? 4 : 1);
        string property = dice.Pick(
            $"S=? [ {full} ]",
            $"S=? [ {full} ]",
            $"P=? [ F<={time} {full} ]",
            $"P=? [ a<6 U<={time} {full} ]",
            $"R{{\"time\"}}=? [ F {full} ]",
            "R{\"excess\"}=? [ S ]",
            $"R{{\"excess\"}}=? [ {dice.Pick("C<=", "I=")}{time} ]");
        return new(
            $"PRISM, {kind}",
            $"""
            {(kind == "discrete time" ? "dtmc" : "ctmc")}
            module line
              a : [0..30]; b : [0..{room}]; m : [0..1]; n : [0..1];
              {steps}
              {more}
            endmodule
            rewards "time" true : 1; endrewards
            rewards "excess" b>={level} : b-{level - 1}; endrewards

            """,
            property);
    }
}
