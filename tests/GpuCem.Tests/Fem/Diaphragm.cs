using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static GpuCem.Tests.Fem.FemCases;

namespace GpuCem.Tests.Fem;

/// <summary>
/// A metal sheet that closes half the gap between two plates, with a singular rim and a known reflection.
/// </summary>
internal static class Diaphragm
{
    private const double Length = 0.06,
        Width = 0.005,
        Height = 0.01;

    public static Problem Line(FemSettings settings) =>
        Closed(new((0, 0, 0), (Length, Width, Height)), 4e9, 6e9, 0.005, settings) is var box
            ? box with
            {
                Domain = box.Domain with
                {
                    Boundaries = new(Boundary.Pmc) { ZMin = Boundary.Pec, ZMax = Boundary.Pec },
                },
                Objects = [new("sheet", new Box((Length / 2, 0, 0), (Length / 2, Width, Height / 2)), Material.Pec)],
                Ports = [Port(0, 1), Port(Length, -1)],
                PortFrequencies = [4e9, 6e9],
            }
            : null;

    /// <summary>The largest error of S21.</summary>
    public static double Error(NetworkResult network) =>
        network.Frequency.Zip(network.S.Trace(1, 0), (frequency, s) => (s - Transmission(frequency)).Magnitude).Max();

    /// <summary>The largest error of S11, where the line beyond is matched.</summary>
    public static double EchoError(NetworkResult network) =>
        network
            .Frequency.Zip(network.S.Trace(0, 0), (frequency, s) =>
                (s - Transmission(frequency) + Delay(frequency)).Magnitude
            )
            .Max();

    private static Complex Delay(double frequency) =>
        Complex.FromPolarCoordinates(1, -2 * Math.PI * frequency / Physics.C0 * Length);

    private static ModePort Port(double x, int direction) =>
        new((x, 0, 0), (x, Width, Height), (direction, 0, 0)) { IsTransmissionLine = true };

    /// <summary>
    /// Galerkin's method on the opening, with three Chebyshev functions that have the rim's singularity, against the
    /// plates' modes. The tail of the modes' series is added in closed form.
    /// </summary>
    private static Complex Transmission(double frequency)
    {
        const int Modes = 2000;
        double k = 2 * Math.PI * frequency / Physics.C0;
        var tail = CreateMatrix.Dense<double>(3, 3, (i, j) =>
            double.CosPi(i + j) * 2 * Height / Math.Pow(Math.PI, 3) / Modes
        );
        var admittance = Enumerable
            .Range(1, Modes)
            .Aggregate(tail, (sum, m) =>
            {
                var overlaps = CreateVector.Dense(3, i => SpecialFunctions.BesselJ(2 * i, m * Math.PI / 2));
                return sum + overlaps.OuterProduct(overlaps) / Math.Sqrt(Math.Pow(m * Math.PI / Height, 2) - k * k);
            });
        return 2 * Delay(frequency) / new Complex(2, 4 * k / admittance.Inverse()[0, 0]);
    }
}
