namespace GpuCem.Solvers.Integral;

/// <summary>The power that circuits, metal and soil take, each found on its own, so that the balance is a test of the solution.</summary>
internal static class WireLosses
{
    /// <param name="bounds">What holds the currents that matter.</param>
    public static double Absorbed(WireSolution solution, Box bounds) => solution.CircuitLoss + InMetal(solution) + IntoSoil(solution, bounds);

    private static double Square(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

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
    private static double IntoSoil(WireSolution solution, Box bounds)
    {
        const double Faded = 6, MostRadians = 150;
        const int FewestTurns = 12, MostTurns = 1024;
        if (solution.Tuning.Soil is not { } soil)
        {
            return 0;
        }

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
