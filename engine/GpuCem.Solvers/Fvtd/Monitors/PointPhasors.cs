using GpuCem.Kernels.Fvtd;

namespace GpuCem.Solvers.Fvtd;

/// <summary>The phasors of the stored fields at many points. A point with no cell has no field.</summary>
internal sealed class PointPhasors
{
    private readonly FvtdRun _run;
    private readonly IReadOnlyList<(Vec3 At, int? Cell)> _points;
    private readonly double[] _frequencies;
    private readonly RunningDft _sums;

    public PointPhasors(FvtdRun run, IReadOnlyList<(Vec3 At, int? Cell)> points, double[] frequencies, bool isQuadratic)
    {
        (_run, _points, _frequencies) = (run, points, frequencies);
        var fits = new CellFit[points.Count];
        Parallel.For(0, fits.Length, run.Model.Job.Parallelism, i => fits[i] = points[i].Cell is { } cell ? CellFit.At(run.Model, points[i].At, cell, isQuadratic) : new([], []));
        var sampler = WeightedSums.AtPoints(run.Stepper, run.Model.Layout, fits);

        // The fields hold nothing above the cutoff, so sampling them at the cutoff plus f is enough for a phasor at f.
        int cycles = (int)Math.Max(1, 1 / (1.05 * (run.Cutoff + frequencies.Max()) * run.CycleTime));
        _sums = new(run.Stepper.Device, sampler.Count, frequencies, run.Fourier, cycles * run.CycleTime);
        run.Every((long)cycles * run.Model.Classes.StepsPerCycle, step => sampler.Take(_sums.Samples, _sums.Add(run.Time(step))));
    }

    public static double Bytes(double points, int frequencies, bool isQuadratic, Job job) =>
        points * ((isQuadratic ? 56 : 16) * 32 + Blocks.FieldRows * (RunningDft.RealsPerSignal(frequencies) * job.RealSize + 16));

    /// <summary>E and H at each point, at the frequency with a given index.</summary>
    public (ComplexVec3 E, ComplexVec3 H)[] Read(int frequency)
    {
        var (values, count) = (_sums.Read(frequency), _points.Count);
        var factor = _run.Scale / _run.Reference(_frequencies[frequency]);
        return [.. _points.Select((point, i) => point.Cell is not { } cell ? default : (
            ComplexVec3.Of(axis => factor * values[axis * count + i]),
            ComplexVec3.Of(axis => factor * values[(3 + axis) * count + i] / _run.Model.FillingOf(cell).Impedance)))];
    }
}
