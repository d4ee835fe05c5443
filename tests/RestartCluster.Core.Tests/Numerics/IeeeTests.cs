using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using CsCheck;
using RestartCluster.Core.Numerics;

namespace RestartCluster.Core.Tests.Numerics;

public class IeeeTests
{
    private const string Seed = "0000000000a1";

    private static readonly double[] Edges =
    [
        double.NaN, double.NegativeInfinity, -1e300, -3, -2, -1, -0.5, -0.0, 0, double.Epsilon, 0.5, 1, 2, 3, 1e300,
        double.PositiveInfinity,
    ];

    [Fact]
    public void They_agree_with_the_runtime_to_the_last_place_and_nearly_always_in_it()
    {
        var (random, different) = (new PCG(1, 1), 0);
        for (int i = 0; i < 100_000; i++)
        {
            double x = Math.ScaleB(Uniform() - 0.5, (int)random.Next(41) - 30), y = 20 * (Uniform() - 0.5);
            double positive = i % 2 == 0 ? Math.ScaleB(1 + Uniform(), (int)random.Next(2090) - 1070) : Math.Abs(1 + x);
            Compare(Math.Exp(x), Ieee.Exp(x));
            Compare(Math.Log(positive), Ieee.Log(positive));
            Compare(Math.Log2(positive), Ieee.Log2(positive));
            Compare(Math.Pow(positive, y), Ieee.Pow(positive, y));
            Assert.Equal(Math.Cos(y / 4), Ieee.Cos(y / 4), 2e-15);
        }

        Assert.InRange(different, 0, 2000);

        double Uniform() => Math.ScaleB(random.Next64() >> 11, -53);

        void Compare(double expected, double actual)
        {
            Assert.InRange(actual, Math.BitDecrement(expected), Math.BitIncrement(expected));
            different += expected == actual ? 0 : 1;
        }
    }

    [Fact]
    public void Whole_powers_are_exact() => Gen.Select(Gen.Int[2, 40], Gen.Int[0, 9]).Sample(
        (root, n) =>
        {
            double power = Enumerable.Repeat(root, n).Aggregate(1.0, (product, factor) => product * factor);
            Assert.Equal((power, power), (Ieee.Pow(root, n), Ieee.Pow(root * root, n / 2.0)));
            Assert.Equal((n, -root), (Ieee.Log10(Ieee.Pow(10, n)), Ieee.Log2(Ieee.Pow(0.5, root))));
        },
        seed: Seed);

    [Fact]
    public void Zeros_infinities_and_negative_numbers_are_treated_as_by_the_runtime() => Assert.All(Edges, x =>
    {
        Assert.Equal((Math.Exp(x), Math.Log(x)), (Ieee.Exp(x), Ieee.Log(x)));
        Assert.All(Edges, y => Assert.Equal(Math.Pow(x, y), Ieee.Pow(x, y)));
    });

    [Fact]
    public void Core_calls_no_function_of_the_C_library_that_is_rounded_inexactly()
    {
        using var assembly = new PEReader(File.OpenRead(typeof(Ieee).Assembly.Location));
        var metadata = assembly.GetMetadataReader();
        string[] calls =
        [
            .. from member in metadata.MemberReferences.Select(metadata.GetMemberReference)
               where member.Parent.Kind == HandleKind.TypeReference
               select $"{metadata.GetString(metadata.GetTypeReference((TypeReferenceHandle)member.Parent).Name)}."
                   + metadata.GetString(member.Name),
        ];

        Assert.Contains("Math.Sqrt", calls);
        Assert.All(calls, call => Assert.DoesNotMatch(
            @"^(MathF?|Double|Single|Vector\d*)\.(Exp|Log|Pow|Cbrt|RootN|Sin|Cos|Tan|A(sin|cos|tan)|.*Estimate)", call));
    }
}
