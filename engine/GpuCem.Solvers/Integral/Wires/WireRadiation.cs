using MathNet.Numerics.Integration;

namespace GpuCem.Solvers.Integral;

/// <summary>The far field of wires in free space or over a ground, and where their power goes.</summary>
internal static class WireRadiation
{
    /// <summary>Beyond this many radians across, the faintest currents are left out, so that a distant stub's wire does not set the quadrature.</summary>
    private const double LargeSize = 300, FaintShare = 1e-4;

    /// <summary>The sphere's quadrature is refused beyond this many radians across.</summary>
    private const double LargestSize = 3000;

    public static FarFieldResult Pattern(Device device, FarFieldMonitor monitor, WireSolution[] solutions)
    {
        double[] frequencies = Array.ConvertAll(solutions, solution => solution.Tuning.Frequency);
        if (solutions[0].Tuning.Soil is null)
        {
            return FarFieldPattern.Compute(device, monitor, frequencies, f => Radiator(solutions[f]));
        }

        var frames = monitor.Theta.SelectMany(theta => monitor.Phi.Select(phi => Vec3.Spherical(theta, phi))).ToList();
        var fields = Array.ConvertAll(solutions, solution => OverSoil(device, solution, frames));
        T[,,] Table<T>(Func<int, (Complex Theta, Complex Phi), T> entry) =>
            Arrays.Of(frequencies.Length, monitor.Theta.Count, monitor.Phi.Count, (f, i, j) => entry(f, fields[f][i * monitor.Phi.Count + j]));
        double[,,] Against(double[] power) => Table((f, field) => 4 * Math.PI * Intensity(field) / power[f]);
        var result = new FarFieldResult(monitor.Name, frequencies, [.. monitor.Theta], [.. monitor.Phi], Table((_, field) => field.Theta), Table((_, field) => field.Phi))
        {
            AxialRatio = Table((_, field) => AxialRatio(field)),
        };
        if (solutions[0].Wave is { } wave)
        {
            return result with { Rcs = Against([.. frequencies.Select(_ => wave.Amplitude * wave.Amplitude / (2 * Physics.Eta0))]) };
        }

        double[] radiated = Array.ConvertAll(solutions, solution => Radiated(device, solution));
        return result with
        {
            Directivity = Against(radiated),
            Gain = Against([.. solutions.Select(solution => solution.InputPower)]),
            RealizedGain = solutions[0].Port is null ? null : Against([.. solutions.Select(solution => Offered(solution)!.Value)]),
            RadiatedPower = radiated,
            Efficiency = [.. radiated.Zip(solutions, (power, solution) => power / solution.InputPower)],
        };
    }

    public static PowerBalanceResult Balance(Device device, string name, WireSolution[] solutions) => new(
        name,
        [.. solutions.Select(solution => solution.Tuning.Frequency)],
        [.. solutions.Select(solution => solution.InputPower)],
        [.. solutions.Select(solution => Radiated(device, solution))],
        [.. solutions.Select(solution => solution.CircuitLoss + InMetal(solution) + IntoSoil(solution))],
        [.. solutions.Select(solution => -solution.Ports.Where((_, port) => port != solution.Port).Sum(port => NetworkAlgebra.AcceptedPower(port.Voltage, port.Current)))]);

    private static double Square(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

    private static double Intensity((Complex Theta, Complex Phi) field) => (Square(field.Theta) + Square(field.Phi)) / (2 * Physics.Eta0);

    /// <summary>From Stokes' parameters: the circular share of the power is the sine of twice the ellipticity angle.</summary>
    private static double AxialRatio((Complex Theta, Complex Phi) field)
    {
        const double Linear = 1e-4;
        double circular = Math.Abs((field.Theta * Complex.Conjugate(field.Phi)).Imaginary) / (Physics.Eta0 * Intensity(field) + 1e-300);
        return 1 / Math.Max(Linear, Math.Tan(Math.Asin(Math.Min(1, circular)) / 2));
    }

    private static double? Offered(WireSolution solution) => solution.Port is { } port
        ? NetworkAlgebra.OfferedPower(solution.Feeds[0].Voltage, solution.Feeds[0].Current, ((LumpedPort)solution.Model.Job.Problem.Ports[port]).Impedance)
        : null;

    private static double Size(WireSolution solution, IEnumerable<CurrentElement> currents) => solution.Tuning.Wavenumber * Box.Around(currents.Select(current => current.At)).Size.Length;

    private static List<CurrentElement> Images(List<CurrentElement> currents) => currents.ConvertAll(current => current.Image(2, 0, Boundary.Pec));

    private static List<CurrentElement> Currents(WireSolution solution)
    {
        var currents = solution.Elements();
        if (Size(solution, currents) > LargeSize)
        {
            double faint = FaintShare * currents.Sum(current => Math.Sqrt(current.Electric.SquaredLength())) / currents.Count;
            currents.RemoveAll(current => current.Electric.SquaredLength() < faint * faint);
        }

        return Size(solution, solution.Model.Ground is null ? currents : currents.Concat(Images(currents))) <= LargestSize ? currents : throw new RunFailedException(Failure.Unavailable,
            $"The currents span more than {LargestSize / (2 * Math.PI):F0} wavelengths at {Si.Hertz(solution.Tuning.Frequency)}, too many to integrate their far field. Check the units, or bring distant wires closer.");
    }

    private static Radiator Radiator(WireSolution solution)
    {
        var currents = Currents(solution);
        bool isGrounded = solution.Model.Ground is not null;
        return new(isGrounded ? [.. currents, .. Images(currents)] : currents)
        {
            Grounds = isGrounded ? [(0, 0, 1)] : [],
            IncidentField = solution.Wave is { } wave ? Math.Abs(wave.Amplitude) : null,
            AcceptedPower = solution.InputPower,
            OfferedPower = Offered(solution),
        };
    }

    /// <summary>The direct ray plus the reflected one, which in the far field is exact.</summary>
    private static (Complex Theta, Complex Phi)[] OverSoil(Device device, WireSolution solution, List<(Vec3 Radial, Vec3 Theta, Vec3 Phi)> frames)
    {
        var (currents, directions) = (Currents(solution), frames.ConvertAll(frame => frame.Radial));
        var direct = FarFieldTransform.Radiate(device, currents, solution.Tuning.Frequency, directions);
        var image = FarFieldTransform.Radiate(device, Images(currents), solution.Tuning.Frequency, directions);
        return [.. frames.Select((frame, d) => frame.Radial.Z > -1e-9 && solution.Tuning.Reflection(frame.Radial.Z) is var (tm, te)
            ? ((direct[d] + tm * image[d]).Dot(frame.Theta), (direct[d] - te * image[d]).Dot(frame.Phi))
            : (Complex.Zero, Complex.Zero))];
    }

    private static double Radiated(Device device, WireSolution solution)
    {
        if (solution.Tuning.Soil is null)
        {
            return FarFieldPattern.RadiatedPower(device, Radiator(solution), solution.Tuning.Frequency);
        }

        // With cos θ = t², the rule crowds towards the horizon, where the reflection changes fast.
        const int Spare = 16;
        var currents = Currents(solution);
        int order = (int)(0.7 * Size(solution, currents.Concat(Images(currents)))) + Spare;
        var rule = new GaussLegendreRule(0, 1, order);
        var frames = rule.Abscissas.SelectMany(t => Enumerable.Range(0, 2 * order).Select(j => Vec3.Spherical(180 * double.AcosPi(t * t), 180.0 * j / order))).ToList();
        return OverSoil(device, solution, frames).Select((field, d) => Intensity(field) * 2 * rule.GetAbscissa(d / (2 * order)) * rule.GetWeight(d / (2 * order)) * Math.PI / order).Sum();
    }

    /// <summary>The loss in lumped elements on wires, in the wires' own metal and in surfaces.</summary>
    private static double InMetal(WireSolution solution)
    {
        double inWires = solution.Tuning.Loads.Sum(load =>
            load.Impedance.Real / 2 * Square(load.Through.Aggregate(Complex.Zero, (sum, mean) => sum + mean.Weight * solution.OnWires[mean.Function]) / Physics.Eta0));
        return solution.Model.Surfaces is not { } surfaces ? inWires : inWires + surfaces.Basis.Facets.Zip(solution.Model.OnSurfaces!.Carriers, (facet, carrier) =>
            Physics.Eta0 * surfaces.Equations.SurfaceImpedance(facet, solution.Tuning.Frequency).Real / 2 * 3 / facet.Shape.Area
            * new PointCurrents(0, [carrier]).Elements(solution.Coefficients).Sum(element => element.Electric.SquaredLength())).Sum();
    }

    /// <summary>The currents at points close enough together for the shortest waves that reach the soil from their height.</summary>
    private static List<CurrentElement> Resolved(WireSolution solution)
    {
        const double PointsPerRatio = 2, MostPoints = 16;
        var mesh = solution.Model.Mesh;
        return [.. mesh.Segments.SelectMany((segment, index) =>
            ClosePairs.Rule(solution.Model.Ground!.IsMirror ? 2 : (int)Math.Min(MostPoints, 2 + PointsPerRatio * segment.Length / Math.Min(segment.From.Z, segment.To.Z)), share => (share, 1))
            .Select(node => new CurrentElement(
                segment.At(node.At), node.Weight / Physics.Eta0 * mesh.Current(solution.OnWires, index, node.At, solution.Tuning.Wavenumber).Current * (ComplexVec3)(segment.To - segment.From), default)))];
    }

    /// <summary>
    /// The power that crosses z = 0, summed over the plane waves that the currents send down. A travelling wave leaves 1 − |R|² in
    /// the soil, and an evanescent one −2·Im R. A MININEC ground takes no evanescent ones, since the currents do not feel it.
    /// </summary>
    private static double IntoSoil(WireSolution solution)
    {
        const double Faded = 6, MostRadians = 150;
        const int FewestTurns = 12, MostTurns = 1024;
        if (solution.Tuning.Soil is not { } soil)
        {
            return 0;
        }

        var bounds = Box.Around(Currents(solution).Select(current => current.At));
        var (currents, k) = (Resolved(solution), solution.Tuning.Wavenumber);
        double width = k * bounds.Size.With(2, 0).Length;
        double end = solution.Model.Ground!.IsMirror ? 0 : Faded / (k * bounds.Min.Z);
        var path = soil.Path(Math.Min(width / 2, MostRadians / end), 2 * k * bounds.Max.Z + width, end).ToArray();
        var powers = new double[path.Length];
        Parallel.For(0, path.Length, solution.Model.Job.Parallelism, node =>
        {
            var (u, step) = path[node];
            var (tm, te) = soil.Reflection(u);
            var (ofTm, ofTe) = u.Imaginary > 0 ? (1 - Square(tm), 1 - Square(te)) : (-2 * tm.Imaginary, -2 * te.Imaginary);
            double lambda = Math.Sqrt((u * u).Real + 1);
            var lowered = currents.Where(current => u.Real * k * current.At.Z < 2 * Faded).Select(current => (At: k * current.At, Moment: Complex.Exp(-u * k * current.At.Z) * current.Electric)).ToArray();
            int turns = (int)Math.Min(MostTurns, FewestTurns + 1.2 * lambda * width);
            for (int turn = 0; turn < turns; turn++)
            {
                var (sine, cosine) = double.SinCosPi(2.0 * turn / turns);
                var sum = default(ComplexVec3);
                foreach (var (at, moment) in lowered)
                {
                    sum += Complex.FromPolarCoordinates(1, lambda * (cosine * at.X + sine * at.Y)) * moment;
                }

                powers[node] += step.Magnitude / turns
                    * (ofTe * Square(cosine * sum.Y - sine * sum.X) + ofTm * Square(Complex.ImaginaryOne * u * (cosine * sum.X + sine * sum.Y) - lambda * sum.Z));
            }
        });
        return k * k * Physics.Eta0 / (16 * Math.PI) * powers.Sum();
    }
}
