using System.Runtime.InteropServices;
using GpuCem.Kernels.Fdtd;

namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// The currents of an adjoint run. Where the objective changes by Re Σ (a·δE + b·δH), they are electric moments a and
/// magnetic moments −b, since reciprocity pairs J with E and M with −H.
/// </summary>
internal sealed class AdjointSource(AdjointPulses pulses) : IGridSource
{
    /// <summary>For each site, the moment of each pulse.</summary>
    private readonly Dictionary<Site, double[]> _moments = [];

    /// <summary>It is no source of the problem's. This stands for it where a run asks for its waveform.</summary>
    public Source Source { get; } = new Dipole(default, Vec3.Unit(0)) { Waveform = pulses.Cover };

    public double StartTime => 0;

    public double EndTime => pulses.EndTime;

    public bool IsSilent => !_moments.Values.Any(moments => moments.AsSpan().ContainsAnyExcept(0.0));

    /// <summary>Adds the currents of a real function of the fields at one frequency, given by its index.</summary>
    public void Add(int frequency, Sensitive function)
    {
        foreach (var (factor, readout) in function.Terms)
        {
            foreach (var (site, weight) in readout.Weights)
            {
                var moment = (site.IsMagnetic ? -factor : factor) * weight;
                ref double[]? moments = ref CollectionsMarshal.GetValueRefOrAddDefault(_moments, site, out _);
                moments ??= new double[pulses.Count];
                moments[2 * frequency] += moment.Real;
                moments[2 * frequency + 1] += moment.Imaginary;
            }
        }
    }

    public void Attach(FdtdRun run)
    {
        int onEdges = run.Injections.AddSignals(pulses.Count, 1, (time, signals) =>
            pulses.Write(time + run.TimeStep / 2, signals)
        );
        int onFaces = run.Injections.AddSignals(pulses.Count, 1, pulses.Write);
        foreach (var (site, moments) in _moments)
        {
            double factor = run.Injections.WeightOf(site, moment: 1);
            foreach (var (chunk, some) in moments.Select(moment => factor * moment).Chunk(InjectKernel.Taps).Index())
            {
                run.Injections.Add(site, (site.IsMagnetic ? onFaces : onEdges) + chunk * InjectKernel.Taps, some);
            }
        }
    }

    /// <summary>What turns the run's phasors into the field of these moments.</summary>
    public Complex Unit(FdtdRun run, double frequency) => run.Reference(frequency) / pulses.Level;
}
