using GpuCem.Formats;

namespace GpuCem.Tests.Designs;

/// <summary>Small models with a design region called <c>block</c>, on default settings but for their cells.</summary>
internal static class DesignCases
{
    /// <summary>
    /// A flat metal guide on a graded grid, with a region whose faces and pixels are off the grid's lines.
    /// </summary>
    public const string Guide = """
        length_unit = "mm"
        band = ["9 GHz", "12 GHz"]
        materials.stuff = { epsilon = 4 }
        domain = { min = [0, 0, 0], max = [22, 0.5, 40], boundary = "pec" }
        mesh = { cell = 1.5, lines = { x = [8.6, 9.3], z = [19.1, 19.8] } }
        objects = [{ name = "block", shape = "box", min = [5, 0, 12], max = [16, 0.5, 25], material = "stuff" }]
        ports = [
            { type = "waveguide", from = [0, 0, 0], to = [22, 0.5, 0], direction = "z", reference_plane = 4 },
            { type = "waveguide", from = [0, 0, 40], to = [22, 0.5, 40], direction = "-z" },
        ]
        monitors = [{ name = "half", type = "flux", min = [0, 0, 31.3], max = [10, 0.5, 31.3] }]
        [design]
        region = "block"
        goals = [{ table = "ports/S", at = [2, 1], frequency = "10.5 GHz", maximize = "power" }]
        """;

    /// <summary>A line source with E in the plane, beside a lossy region in a lossy background.</summary>
    public const string Lens = """
        length_unit = "mm"
        band = ["8 GHz", "12 GHz"]
        materials.stuff = { epsilon = 4, loss_tangent = 0.05, conductivity = 0.1 }
        materials.foam = { epsilon = 1.2, conductivity = 0.02 }
        domain = { min = [-15, -15, 0], max = [21, 15, 0.5], boundary = { x = "pml", y = "pml", z = "pmc" } }
        mesh = { cell = 1.5 }
        objects = [{ name = "block", shape = "box", min = [-3, -9, 0], max = [9, 9, 0.5], material = "stuff" }]
        sources = [{ type = "dipole", at = [-9, 0, 0.25], direction = "y" }]
        monitors = [{ name = "spot", type = "flux", min = [15.4, -5, 0], max = [15.4, 5, 0.5] }]
        [design]
        region = "block"
        background = "foam"
        goals = [{ table = "spot/power", frequency = ["9 GHz", "10 GHz", "11.5 GHz"], maximize = "decibels" }]
        """;

    /// <summary>A monopole that stands in its design region, on a ground plane.</summary>
    public const string Antenna = """
        length_unit = "mm"
        band = ["4 GHz", "6 GHz"]
        materials.stuff = { epsilon = 3, conductivity = 0.02 }
        domain = { min = [-18, -18, 0], max = [18, 18, 24], pml_cells = 6, boundary = { x = "pml", y = "pml", z = ["pec", "pml"] } }
        mesh = { cell = 3, uniform = true }
        objects = [
            { name = "block", shape = "box", min = [-3, -6, 0], max = [9, 6, 15], material = "stuff" },
            { shape = "wire", from = [0, 0, 3], to = [0, 0, 12], radius = 0.3, material = "pec" },
        ]
        ports = [{ type = "lumped", from = [0, 0, 0], to = [0, 0, 3] }]
        monitors = [{ name = "far", type = "far_field", theta = [0, 90], phi = [0] }]
        [design]
        region = "block"
        goals = [{ table = "far/realized_gain", theta = 70, phi = 20, frequency = "5 GHz", maximize = "value" }]
        """;

    /// <summary>A block under a plane wave, of which a quarter is solved.</summary>
    public const string Scatterer = """
        length_unit = "mm"
        band = ["4 GHz", "6 GHz"]
        materials.stuff = { epsilon = 3 }
        domain = { min = [-15, -15, -12], max = [15, 15, 12], pml_cells = 6, symmetry = { x = "pec", y = "pmc" } }
        mesh = { cell = 3, uniform = true }
        objects = [{ name = "block", shape = "box", min = [-9, -9, -6], max = [9, 9, 6], material = "stuff" }]
        sources = [{ type = "plane_wave", direction = "-z", polarization = "x", amplitude = 2 }]
        monitors = [{ name = "far", type = "far_field", theta = [0], phi = [0] }]
        [design]
        region = "block"
        goals = [{ table = "far/rcs", theta = 30, phi = 40, frequency = ["4.5 GHz", "5.5 GHz"], minimize = "decibels" }]
        """;

    /// <summary>One period of a grating, which the region spans.</summary>
    public const string Grating = """
        length_unit = "mm"
        band = ["8 GHz", "11 GHz"]
        materials.stuff = { epsilon = 4 }
        domain = { min = [0, 0, -15], max = [9, 0.5, 15], boundary = { x = "periodic", y = "periodic", z = "pml" } }
        mesh = { cell = 1 }
        objects = [{ name = "block", shape = "box", min = [0, 0, -3], max = [9, 0.5, 3], material = "stuff" }]
        sources = [{ type = "plane_wave", direction = "z", polarization = "y" }]
        monitors = [{ name = "beyond", type = "flux", min = [0, 0, 10], max = [9, 0.5, 10] }]
        [design]
        region = "block"
        goals = [{ table = "beyond/power", frequency = "9 GHz", minimize = "decibels" }]
        """;

    /// <summary>
    /// A microstrip along y, far from the origin and halved by a mirror. Its region holds the strip's sharp edges and a
    /// round lossy ball, and is of a material with a resonance.
    /// </summary>
    public const string Microstrip = """
        length_unit = "mm"
        band = ["6 GHz", "12 GHz"]
        materials.board = { epsilon = 2.2, loss_tangent = 0.01 }
        materials.stuff = { epsilon = [5, 6, 7], lorentz = [{ delta = 1, resonance = "20 GHz", damping = "1 GHz" }] }
        domain = { min = [92, 50, -3], max = [108, 68, 5], pml_cells = 6, symmetry = { x = "pmc" }, boundary = { x = "pml", y = "pml", z = ["pec", "pml"] } }
        mesh = { cells_per_wavelength = 10 }
        objects = [
            { shape = "box", min = [92, 50, -3], max = [108, 68, -2], material = "board" },
            { name = "block", shape = "box", min = [96, 56, -3], max = [104, 62, 1.5], material = "stuff" },
            { shape = "box", min = [98.5, 50, -2], max = [101.5, 68, -2], material = "pec" },
            { shape = "sphere", center = [100, 59, 0.4], radius = 1.7, material = "copper" },
        ]
        ports = [
            { type = "microstrip", from = [92, 50, -3], to = [108, 50, 5], direction = "y" },
            { type = "microstrip", from = [92, 68, -3], to = [108, 68, 5], direction = "-y" },
        ]
        [design]
        region = "block"
        pixel = 1.3
        goals = [{ table = "ports/S", at = [2, 2], frequency = ["8 GHz", "11 GHz"], minimize = "power" }]
        """;

    public static Problem Parse(string text, params string[] settings) => CaseFile.Parse(text, "case.toml", settings);

    public static string Named(string name) => (string)typeof(DesignCases).GetField(name).GetValue(null);

    /// <summary>The setting that replaces a case's goals.</summary>
    public static string Goals(params string[] goals) =>
        $"design.goals=[{string.Join(", ", goals.Select(goal => $"{{ {goal} }}"))}]";
}
