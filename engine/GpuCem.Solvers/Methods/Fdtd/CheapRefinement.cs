namespace GpuCem.Solvers.Fdtd;

/// <summary>Gives a small model a finer default grid.</summary>
internal static class CheapRefinement
{
    /// <summary>One run on this many cells, at the usual time step, is over in a second or two.</summary>
    private const double CheapCells = 600_000;

    /// <summary>A record for harmonic inversion is this many times as long as a pulse takes to leave.</summary>
    private const double ResonanceCost = 6;

    /// <summary>The smallest cell may shrink by this much more than the grid is refined.</summary>
    private const double MostSurprise = 2.5;

    private static readonly double[] Refinements = [4, 3, 2, 1.5];

    /// <summary>
    /// The mesh settings, with more cells per wavelength where the user chose none and the model is small enough for
    /// them to cost little.
    /// </summary>
    public static MeshSettings Of(Job job, Func<TriangleMesh, WeldedSurface> weld)
    {
        var mesh = job.Problem.Mesh;
        if (mesh is not { Cell: null, CellsPerWavelength: null, Uniform: false })
        {
            return mesh;
        }

        if (mesh.Refine is { } refine)
        {
            var plain = job with { Problem = job.Problem with { Mesh = mesh with { Refine = null } } };
            return mesh with { CellsPerWavelength = refine * Of(plain, weld).CellsPerWavelength };
        }

        double[][] Lines(MeshSettings trial) =>
            new GridMesher(job with { Problem = job.Problem with { Mesh = trial }, Findings = new() }, weld).Lines(
                6.0 * job.RealSize
            );
        double[][] usual = Lines(mesh);
        double Added(int axis) =>
            Enumerable
                .Range(0, 2)
                .Sum(side =>
                    job.Problem.Domain.Boundaries[axis, side] == Boundary.Pml
                        ? job.Problem.Domain.PmlCells[axis, side]
                        : 0
                );
        double Cells(double factor) =>
            usual
                .Select((lines, axis) => lines.Length == 2 ? 1 : factor * (lines.Length - 1) + Added(axis))
                .Aggregate((a, b) => a * b);
        static double Smallest(double[][] axes) =>
            axes.Where(lines => lines.Length > 2)
                .Select(lines => lines.Zip(lines.Skip(1), (a, b) => b - a).Min())
                .DefaultIfEmpty(1)
                .Min();
        double smallest = Smallest(usual);

        // Ports are few, and a further one should not cost the network its accuracy. A radar's positions may be
        // hundreds.
        double runs = Math.Max(
            Phasing.Runs(job.Problem) * (ScanSettings.Of(job.Problem)?.Traces ?? 1),
            job.Problem.Monitors.OfType<MonostaticMonitor>().Sum(radar => 2.0 * radar.Theta.Count * radar.Phi.Count)
        );
        double steps =
            runs
            * (job.Problem.Monitors.Any(monitor => monitor is ResonanceMonitor) ? ResonanceCost : 1)
            * Physics.C0
            / job.Band.High
            / Resolution.DefaultCellsPerWavelength
            / smallest;

        // On a finer grid a via may stop being a thin wire, and then costs far more than the factor suggests.
        bool IsAsForeseen(double[][] finer, double factor) =>
            finer.Count(lines => lines.Length == 2) == usual.Count(lines => lines.Length == 2)
            && Smallest(finer) > smallest / (MostSurprise * factor);
        return Refinements
            .Where(factor => factor * steps * Cells(factor) <= CheapCells)
            .Select(factor => mesh with { CellsPerWavelength = factor * Resolution.DefaultCellsPerWavelength })
            .FirstOrDefault(finer =>
                IsAsForeseen(Lines(finer), finer.CellsPerWavelength!.Value / Resolution.DefaultCellsPerWavelength)
            )
            ?? mesh;
    }
}
