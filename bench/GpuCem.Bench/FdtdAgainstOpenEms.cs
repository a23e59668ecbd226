using System.Text.Json;

namespace GpuCem.Bench;

internal sealed class FdtdAgainstOpenEms : IBenchmark
{
    /// <summary>The same model as <c>peers/openems_sphere.py</c>.</summary>
    private const string Case = """
        length_unit = "mm"
        band = ["1 GHz", "7 GHz"]
        solver = { steps = 600 }
        domain = { min = [-92, -92, -92], max = [92, 92, 92], pml_cells = 8 }
        mesh = { cell = 1, uniform = true }
        materials.ball = { epsilon = 4, conductivity = 0.01 }
        objects = [{ shape = "sphere", center = [0, 0, 0], radius = 40, material = "ball" }]
        sources = [{ type = "dipole", at = [-60, 0, 0.5], direction = "z" }]
        monitors = [{ name = "p", type = "probe", at = [60, 0, 0.5] }]
        """;

    public string Name => "fdtd-openems";

    public string Description => "200³ cells with 8 of PML, a dipole, a probe and a lossy sphere, beside openEMS";

    public void Run(Bench bench)
    {
        var (ours, _) = bench.Command(Case);
        var theirs = bench.Peer("openems_sphere.py", 200, 600, Bench.Threads, Path.Combine(bench.Folder, "openems"));
        static double Number(JsonElement summary, string key) => summary.GetProperty(key).GetDouble();
        foreach (var (name, summary) in new[] { ("GpuCem", ours), ("openEMS", theirs) })
        {
            Bench.Print($"{name}: million cell updates a second", Bench.Rate(summary) / 1e6);
            Bench.Print($"{name}: seconds of set-up", Number(summary, "setup_seconds"));
            Bench.Print($"{name}: bytes a cell, whole process", Number(summary, "peak_memory_bytes") / Number(summary, "cells"));
        }

        Bench.Print("speed against openEMS", Bench.Rate(ours) / Bench.Rate(theirs), "target at least 3");
        Bench.Print("set-up time against openEMS", Number(ours, "setup_seconds") / Number(theirs, "setup_seconds"), "target at most 0.2");
    }
}
