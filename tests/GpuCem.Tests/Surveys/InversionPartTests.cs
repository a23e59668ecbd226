using GpuCem.Devices;
using GpuCem.Solvers.Inversion;
using MathNet.Numerics.LinearAlgebra;
using static GpuCem.Tests.Surveys.ExactRod;

namespace GpuCem.Tests.Surveys;

/// <summary>The parts of an inversion, each against something independent.</summary>
public sealed class InversionPartTests
{
    [Fact]
    public void TheForwardSolverConvergesToTheSeriesAtSecondOrder()
    {
        var rod = new ExactRod((0.01, -0.02, 0), 0.06, new(2.5, -0.6));
        double Error(int across)
        {
            var settings = new InversionSettings
            {
                Frequency = Frequency,
                Region = Box.Around(rod.Centre).Grown(rod.Radius),
                Pixels = (across, across),
            };
            var pixels = new PixelGrid(settings);
            var medium = new Medium2D(settings, pixels.Width * pixels.Height);
            var exact = rod.Fields([Transmitter.PlaneWave(25), Transmitter.PlaneWave(200)], Ring(12, 0.3));
            var data = new Measurements(settings, exact, medium);
            var description = DeviceCatalog.Find("cpu", isDouble: true);
            var job = new Job(
                new() { Objects = [rod.Body] },
                new(Frequency, Frequency),
                new(),
                description,
                true,
                new()
            );
            using var device = description.Open(description, true, 1);
            var (scatterer, contrast) = (new Scatterer(device, pixels, medium, data), pixels.ContrastOf(job, settings));
            scatterer.Fill(contrast);
            var fields = scatterer.Radiate(contrast);
            var there = data.Values.Dot(fields);
            Measure.AtMost(
                1e-12,
                (scatterer.Backpropagate(data.Values).Dot(contrast) / there - 1).Magnitude,
                "adjoint"
            );
            return Tables.Difference(fields, data.Values);
        }

        var (coarse, fine) = (Error(10), Error(20));
        Measure.AtMost(1, 100 * fine, "error in percent on 20 pixels across");
        Measure.Between(1.6, 2.4, Math.Log2(coarse / fine), "order");
    }

    [Fact]
    public void TheInverseLaplacianUndoesTheStencil()
    {
        var pixels = new PixelGrid(
            new()
            {
                Frequency = 1e9,
                Region = new(default, (0.07, 0.05, 0)),
                Pixels = (7, 4),
            }
        );
        var values = Noise(28, seed: 1);
        var smooth = new InverseLaplacian(pixels).Apply(values);
        Complex Second(int pixel, int stride, int place, int count, double side) =>
            (
                2 * smooth[pixel]
                - (place > 0 ? smooth[pixel - stride] : -smooth[pixel])
                - (place < count - 1 ? smooth[pixel + stride] : -smooth[pixel])
            ) / (side * side);
        Complex[] back = [.. values.Select((_, i) => Second(i, 1, i % 7, 7, 0.01) + Second(i, 7, i / 7, 4, 0.0125))];
        Measure.AtMost(1e-12, Tables.Difference(back.Select(value => value * values[0] / back[0]), values), "error");
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(0.003)]
    public void TheFamilyIsThatOfTheNormalEquations(double lambda)
    {
        var entries = Noise(40 * 25, seed: 2);
        var matrix = Matrix<Complex>.Build.Dense(40, 25, (i, j) => entries[25 * i + j] * Math.Pow(0.6, j));
        var side = MathNet.Numerics.LinearAlgebra.Vector<Complex>.Build.Dense(Noise(40, seed: 3));
        var family = new TikhonovFamily(
            z => [.. matrix * CreateVector.Dense(z)],
            r => [.. matrix.ConjugateTransposeThisAndMultiply(CreateVector.Dense(r))],
            [.. side]
        );
        Complex[] Exact(double weight) =>
            [
                .. (
                    matrix.ConjugateTransposeThisAndMultiply(matrix)
                    + Math.Pow(weight * matrix.L2Norm(), 2) * Matrix<Complex>.Build.DenseIdentity(25)
                ).Solve(matrix.ConjugateTransposeThisAndMultiply(side)),
            ];
        Complex[] Left(double weight) => [.. side - matrix * CreateVector.Dense(Exact(weight))];
        Measure.AtMost(1e-5, Tables.Difference(family.Solution(lambda), Exact(lambda)), "error of the solution");
        Measure.AtMost(1e-5, Tables.Difference(family.Residual(lambda), Left(lambda)), "error of the residual");

        // The curvature of the circle through three close points of the L-curve.
        Complex Point(double factor) =>
            2 * new Complex(Math.Log(Left(lambda * factor).Norm()), Math.Log(Exact(lambda * factor).Norm()));
        var (before, after) = (Point(1) - Point(1 / 1.01), Point(1.01) - Point(1));
        double curvature = 2 * Math.Sin((after / before).Phase) / (before + after).Magnitude;
        Measure.AtMost(0.01, Measure.Relative(family.LCurve(lambda).Curvature, curvature), "error of the curvature");
    }

    [Fact]
    public void WhiteNoisePassesNineteenTimesInTwentyAndASmoothSignalDoesNot()
    {
        double passed =
            Enumerable.Range(0, 400).Count(seed => new Periodogram(Noise(256, seed)).Departure(0) < 1) / 400.0;
        Measure.Between(0.92, 0.99, passed, "share that passes");
        Assert.True(new Periodogram([.. Noise(256, 0).Select(value => value + 0.5)]).Departure(0) > 1);
    }

    private static Complex[] Noise(int count, int seed)
    {
        var normal = new MathNet.Numerics.Distributions.Normal(0, Math.Sqrt(0.5), new Random(seed));
        return [.. Enumerable.Range(0, count).Select(_ => new Complex(normal.Sample(), normal.Sample()))];
    }
}
