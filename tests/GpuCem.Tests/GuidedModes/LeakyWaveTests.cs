using GpuCem.Tests.Examples;
using static GpuCem.Tests.GuidedModes.Sections;

namespace GpuCem.Tests.GuidedModes;

/// <summary>The example <c>leaky_wave</c>.</summary>
public class LeakyWaveTests
{
    [SkippableFact]
    [Example("leaky_wave")]
    public void TheLeakyModeIsTheWaveThatFdtdFinds()
    {
        Needs.Time();
        var results = Cpu.Run(Cpu.Example("leaky_wave"));
        Assert.Empty(results.Summary.Warnings);
        var (mode, line) = (results.Get<ModesResult>("mode").EffectiveIndex[0, 0], results.Get<FieldResult>("along"));

        // The logarithm of one wave is a straight line, whose slope is −j·k₀·n.
        int[] kept = [.. Enumerable.Range(0, line.Y.Length).Where(j => line.Y[j] is > 30 * Mm and < 110 * Mm)];
        List<Complex> logarithms = [0];
        foreach (int j in kept.Skip(1))
        {
            logarithms.Add(logarithms[^1] + Complex.Log(line.E[0, 0, j, 0, 2] / line.E[0, 0, j - 1, 0, 2]));
        }

        double Slope(Func<Complex, double> part) =>
            MathNet.Numerics.Fit.Line([.. kept.Select(j => line.Y[j])], [.. logarithms.Select(part)]).B
            / Wavenumber(line.Frequency[0]);
        Measure.AtMost(0.02, Measure.Relative(-Slope(each => each.Imaginary), mode.Real), "beta");
        Measure.AtMost(0.1, Measure.Relative(Slope(each => each.Real), mode.Imaginary), "alpha");
    }

    [SkippableFact]
    public void TheLeakyModeDoesNotDependOnTheRectangle()
    {
        Needs.Time();
        Complex Index(double margin)
        {
            var monitor = Across(-margin, 0, 7.5 + margin, margin, 6.7e9) with
            {
                Near = 0.65,
                Boundaries = new Faces<Boundary>(Boundary.Pml) with { YMin = Boundary.Pec },
            };
            return Solve(
                monitor,
                (Bar(-50, 0, 50, 0.787), new Material("duroid") { Epsilon = 2.32 }),
                (Bar(0, 0.787, 7.5, 0.787), Material.Pec),
                (Bar(0, 0, 0, 0.787), Material.Pec)
            ).EffectiveIndex[0, 0];
        }

        Measure.AtMost(2e-4, (Index(4) - Index(30)).Magnitude, "change");
    }

    [SkippableFact]
    [Trait("Tier", "Long")]
    public void TheTaperedBeamScansAsItsModesPredict()
    {
        Needs.Time();
        var results = Cpu.Run(Example("leaky_wave", "tapered"));
        Assert.Empty(results.Summary.Warnings);
        var far = results.Get<FarFieldResult>("pattern");
        double[] places = [10, 30, 50];
        List<(double Found, double Predicted)> beams = [];
        foreach (var (f, frequency) in far.Frequency.Index())
        {
            // The squared index is nearly linear in the squared cut-off, and so in 1/width².
            static double Cutoff(double y) => Math.Pow(7.5 + (4.45 - 7.5) * y / 120, -2);
            var indices = Array.ConvertAll(places, y => results.Get<ModesResult>($"at{y}").EffectiveIndex[f, 0]);
            Complex Squared(double y) =>
                Lagrange
                    .Weights(Array.ConvertAll(places, Cutoff), Cutoff(y))
                    .Zip(indices, (weight, index) => weight * index * index)
                    .Aggregate(Complex.Add);
            double found = far.Theta.Index().MaxBy(theta => far.Directivity![f, theta.Index, 0]).Item;
            beams.Add((found, Beam(Squared, Wavenumber(frequency) * Mm, far.Theta)));
        }

        Assert.All(beams.Zip(beams.Skip(1)), pair =>
            Assert.True(pair.Second.Found > pair.First.Found, string.Join(' ', beams))
        );
        Assert.All(beams.Index(), beam =>
            Measure.AtMost(5, Math.Abs(beam.Item.Found - beam.Item.Predicted), $"degrees {beam.Index + 1}")
        );
    }

    /// <summary>
    /// The angle from broadside at which the open edge radiates most. Its voltage obeys V″ + k₀²·n²·V = 0 back from the
    /// open end, and is a magnetic current along the edge.
    /// </summary>
    private static double Beam(Func<double, Complex> squaredIndex, double wavenumber, double[] angles)
    {
        const double Step = 0.25;
        List<(double Y, Complex Voltage)> edge = [(120 + Step, 1), (120, 1)];
        while (edge[^1] is (> 0 and var y, var voltage))
        {
            edge.Add((y - Step, (2 - Math.Pow(wavenumber * Step, 2) * squaredIndex(y)) * voltage - edge[^2].Voltage));
        }

        Complex Radiated(double sine) =>
            edge.Select(each => each.Voltage * Complex.FromPolarCoordinates(1, wavenumber * each.Y * sine))
                .Aggregate(Complex.Add);
        return angles.MaxBy(angle => double.CosPi(angle / 180) * Radiated(double.SinPi(angle / 180)).Magnitude);
    }
}
