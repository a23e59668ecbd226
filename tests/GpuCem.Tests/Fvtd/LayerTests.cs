namespace GpuCem.Tests.Fvtd;

/// <summary>The two experiments of Kaufmann and others (2008): a guide with a port at one end and a metal-backed layer at the other.</summary>
public class LayerTests
{
    private const double Width = 22.86e-3, Cutoff = Physics.C0 / 2 / Width;

    private static readonly PmlModel[] Planar = [PmlModel.Berenger, PmlModel.Lorentz, PmlModel.Uniaxial, PmlModel.Generalized];

    [Fact]
    public void AtNormalIncidenceEveryModelReflectsAsDesigned()
    {
        double[] frequencies = [1e9, 2e9, 5e9, 10e9, 20e9, 50e9];
        double[][] reflections = [.. Enum.GetValues<PmlModel>().Select(model => Reflection(new(1e9, 50e9), frequencies, 1.2e-3, 0.3e-3, Boundary.Pmc, model))];
        foreach (var (f, frequency) in frequencies.Index())
        {
            double[] decibels = [.. reflections.Select(each => each[f])];
            Measure.Between(-90, frequency <= 10e9 ? -70 : -45, decibels.Max(), $"largest reflection at {Si.Hertz(frequency)} in dB");
            Measure.AtMost(3, decibels.Max() - decibels.Min(), "spread of the five models in dB");
        }
    }

    [SkippableFact]
    public void InAWaveguideTheModelsAgreeAndCfsAbsorbsEvanescentWaves()
    {
        Needs.Time();
        const double Cell = 0.75e-3;
        double[] frequencies = [4e9, 5e9, 6e9, 7.5e9, 8e9, 10e9, 12e9, 15e9, 20e9];
        double[] Run(PmlModel model) => Reflection(new(4e9, 20e9), frequencies, Width, Cell, Boundary.Pec, model);
        var (planar, shifted) = (Planar.Select(Run).ToList(), Run(PmlModel.Cfs));
        foreach (var (f, frequency) in frequencies.Index())
        {
            // The designed 80 dB fall with the cosine of the angle. Below cut-off only the decay over 4 + 10 cells and back is left.
            double[] decibels = [.. planar.Select(each => each[f])];
            double root = Math.Sqrt(Math.Abs(frequency * frequency - Cutoff * Cutoff));
            double theory = frequency > Cutoff ? -80 * root / frequency : -20 * Math.Log10(Math.E) * 2 * (2 * Math.PI * root / Physics.C0) * 14 * Cell;
            Measure.AtMost(10, decibels.Max(level => Math.Abs(level - theory)), $"distance from the theory's {theory:F1} dB at {Si.Hertz(frequency)}, cfs {shifted[f]:F1}");
            Measure.AtMost(3, decibels.Max() - decibels.Min(), "spread of the four planar models in dB");
        }

        Measure.Between(30, 60, Enumerable.Range(0, 3).Max(f => planar[0][f] - shifted[f]), "most that CFS-PML gains below cut-off in dB");
    }

    [SkippableFact]
    public void EdgesAndCornersReflectFarLessThanSilverMuller()
    {
        Needs.Time();
        double[] Field(double reach, Boundary boundary) => [.. Cpu.Run(new Problem
        {
            Band = new(50e6, 300e6),
            Solver = new() { Method = "fvtd", Steps = 260 },
            Domain = new() { Region = new((0, 0, 0), (reach, reach, reach)), Boundaries = new(Boundary.Pmc, boundary, Boundary.Pmc, boundary, Boundary.Pec, boundary) },
            Mesh = new() { Cell = 0.1, Uniform = true },
            Sources = [new Dipole(default, (0, 0, 1))],
            Monitors = [new Probe("corner", (1.25, 1.25, 1.25))],
        }).Get<ProbeResult>("corner").H.Cast<double>()];
        double[] unbounded = Field(3.2, Boundary.Pml);
        Measure.AtMost(-50, 20 * Math.Log10(Measure.L2(Field(1.6, Boundary.Pml), unbounded)), "error near the corner with CFS-PML in dB");
        Measure.Between(-35, -5, 20 * Math.Log10(Measure.L2(Field(1.6, Boundary.Absorbing), unbounded)), "the same with Silver–Müller faces");
    }

    /// <summary>S11 in decibels of a guide four cells long and one high.</summary>
    private static double[] Reflection(Band band, double[] frequencies, double width, double cell, Boundary sides, PmlModel model) => [.. Cpu.Run(new Problem
    {
        Band = band,
        PortFrequencies = frequencies,
        Solver = new() { Method = "fvtd", Duration = 400 / band.High },
        Domain = new() { Region = new(default, (width, cell, 4 * cell)), Boundaries = new(sides, sides, Boundary.Pec, Boundary.Pec, Boundary.Absorbing, Boundary.Pml) },
        Mesh = new() { Cell = cell, Uniform = true },
        Methods = [new FvtdSettings { Pml = model, PmlBacking = Boundary.Pec }],
        Ports = [new ModePort(default, (width, cell, 0), (0, 0, 1))],
    }).Network.S.Trace(0, 0).Select(s => 20 * Math.Log10(s.Magnitude))];
}
