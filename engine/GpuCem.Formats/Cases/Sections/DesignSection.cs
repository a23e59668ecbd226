namespace GpuCem.Formats;

/// <summary>The <c>[design]</c> table.</summary>
internal sealed class DesignSection : IMethodSection
{
    private static readonly DesignSettings Defaults = new("", []);

    private static readonly Kind<int> Axis = Kinds.Word(("x", 0), ("y", 1), ("z", 2));

    private static readonly Kind<DesignMeasure> Measure = Kinds.Word(
        ("value", DesignMeasure.Real),
        ("magnitude", DesignMeasure.Magnitude),
        ("power", DesignMeasure.Power),
        ("decibels", DesignMeasure.Decibels),
        ("real", DesignMeasure.Real),
        ("imaginary", DesignMeasure.Imaginary),
        ("phase", DesignMeasure.Phase)
    );

    public string Name => "design";

    public string Description => "fdtd: a design region and its goals, for gpucem gradient and gpucem optimize.";

    public MethodSettings Read(CaseTable table)
    {
        string region = table.Need("region", Kinds.Text, "The name of a box. Its material is that of density 1.");
        var goals = table.Need(
            "goals",
            Kinds.List(Kinds.Table(ReadGoal, new("", [], default)), "a goal"),
            "What adds up to the objective."
        );
        return new DesignSettings(region, goals)
        {
            Origin = table.Origin,
            Background = table.Get(
                "background",
                MaterialSection.Reference,
                Defaults.Background,
                "The material of density 0. The default is vacuum."
            ),
            Pixel = table.Find(
                "pixel",
                Kinds.PerAxis(Kinds.Length),
                "The largest side of a pixel, or one for each axis. The default gives as many pixels as cells."
            ),
            Extrude = table.Find("extrude", Axis, "The axis along which the design does not vary."),
            Mirror = table.Get("mirror", Kinds.OneOrMore(Axis, "an axis"), [], "Axes along which it is its own image."),
            MinFeature = table.Find(
                "min_feature",
                Kinds.Length,
                "The width of the narrowest part and gap of the result. The default is three pixels."
            ),
            Start = table.Get("start", Kinds.Number, Defaults.Start, "The density at the start. The default is 0.5."),
            Density = ReadDensity(table),
            Iterations = table.Get(
                "iterations",
                Kinds.Count,
                Defaults.Iterations,
                "The designs that are solved. The default is 60."
            ),
        };
    }

    private static float[,,]? ReadDensity(CaseTable table)
    {
        string? file = table.Get<string?>(
            "file",
            Kinds.File!,
            null,
            "In place of start, a .npy or HDF5 file of densities, indexed [z, y, x]."
        );
        string? dataset = table.Get<string?>(
            "dataset",
            Kinds.Text!,
            null,
            "The array in an HDF5 file that has several."
        );
        table.Require(file is not null || dataset is null, "dataset", "dataset names an array of file. Add file.");
        table.Require(file is null || !table.Has("start"), "start", "Give either start or file.");
        return file is null
            ? null
            : table.Make<float[,,]?>("file", () => VoxelFile.Read(file, dataset, table.Where("file")), null);
    }

    private static DesignGoal ReadGoal(CaseTable table)
    {
        string name = table.Need("table", Kinds.Text, "ports/S, or a table of a flux or far-field monitor.");
        int[]? ports = table.Get<int[]?>("at", Kinds.Tuple(Kinds.Count, 2)!, null, "Of ports/S: [to, from].");
        double? theta = table.Find("theta", Kinds.Angle, "Of a far field: the polar angle in degrees.");
        double? phi = table.Find("phi", Kinds.Angle, "Its azimuth. The default is 0.");
        double[] frequencies = table.Need("frequency", Kinds.Series(Kinds.Frequency), "One, or several to average.");
        var minimize = table.Find("minimize", Measure, "The measure to lower.");
        var maximize = table.Find("maximize", Measure, "The measure to raise.");
        double? target = table.Find("equal", Kinds.Number, "The value to bring a measure to, by least squares.");
        var of = table.Find("of", Measure, "With equal: that measure. The default is magnitude.");
        table.Require(
            new object?[] { minimize, maximize, target }.Count(aim => aim is not null) == 1,
            "table",
            "A goal needs exactly one of minimize, maximize and equal, as in maximize = \"power\"."
        );
        table.Require(of is null || target is not null, "of", "of goes with equal. Remove it.");
        table.Require(theta is not null || phi is null, "phi", "A direction needs theta as well.");
        return new(name, frequencies, minimize ?? maximize ?? of ?? DesignMeasure.Magnitude)
        {
            Origin = table.Origin,
            Maximize = maximize is not null,
            Ports = ports is [var to, var from] ? (to, from) : null,
            Direction = theta is { } polar ? (polar, phi ?? 0) : null,
            Target = target,
            Weight = table.Get("weight", Kinds.Number, 1, "Its factor in the objective. The default is 1."),
        };
    }
}
