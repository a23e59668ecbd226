using System.Globalization;
using GpuCem.Formats;

namespace GpuCem.Bench;

/// <summary>A shallow cavity of 15 by 15 wavelengths in a process of its own, for the memory that it takes.</summary>
internal sealed class FemApertureBenchmark : IBenchmark
{
    /// <summary>In wavelengths.</summary>
    private const double Width = 15,
        Depth = 0.1;

    private static readonly Complex Permittivity = new(2, -0.4);

    public string Name => "fem-aperture";

    public string Description => "The memory and error of a finite-element aperture of 15 by 15 wavelengths.";

    public void Run(Bench bench)
    {
        var (summary, seconds) = bench.Command(Case());
        double Number(string key) => summary.GetProperty(key).GetDouble();
        Bench.Print("peak GB", Number("peak_memory_bytes") / 1e9);
        Bench.Print("estimated GB", Number("estimated_memory_bytes") / 1e9);
        foreach (string key in (string[])["unknowns", "boundary_unknowns", "boundary_iterations"])
        {
            Bench.Print(key, Number(key));
        }

        // Away from the rim the aperture has the field 1 + Γ of an endless coat on metal.
        var index = Complex.Sqrt(Permittivity);
        var impedance = Complex.ImaginaryOne * Complex.Tan(2 * Math.PI * Depth * index) / index;
        double endless = 4 * Math.PI * Math.Pow(Width * Width * (2 * impedance / (impedance + 1)).Magnitude, 2);
        Bench.Print("echo against the endless coat", Si.Decibels(Echo(bench) / endless), "dB");
        Bench.Print("wall time", seconds, "s");
    }

    private static double Echo(Bench bench) =>
        ResultsFile
            .Read(Path.Combine(bench.Folder, "out", "results.h5"))["echo"]
            .Single(table => table.Name == "rcs_theta_theta")
            .Values.Cast<double>()
            .Single();

    private static string Case() =>
        string.Create(
            CultureInfo.InvariantCulture,
            $$"""
            format = 1
            band = [{{Physics.C0}}, {{Physics.C0}}]
            solver = { method = "fem" }
            fem = { boundary_integral = true }
            mesh = { cell = 0.125, uniform = true }
            materials.coat = { epsilon = {{Permittivity.Real}}, loss_tangent = {{-Permittivity.Imaginary
                / Permittivity.Real}} }
            objects = [{ shape = "box", min = [0, 0, {{-Depth}}], max = [{{Width}}, {{Width}}, 0], material = "coat" }]
            monitors = [{ name = "echo", type = "monostatic_rcs", theta = [0], phi = [0] }]

            [domain]
            min = [0, 0, {{-Depth}}]
            max = [{{Width}}, {{Width}}, 0]
            boundary = { x = "pec", y = "pec", z = ["pec", "absorbing"] }
            """
        );
}
