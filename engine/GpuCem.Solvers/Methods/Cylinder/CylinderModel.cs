namespace GpuCem.Solvers.Cylinders;

/// <summary>The nodes on the contours of a cross-section.</summary>
internal sealed class CylinderModel
{
    public const int MostNodes = 20_000;

    /// <summary>The default nodes in a wavelength, and in the distance to the next contour.</summary>
    private const double NodesPerWavelength = 6,
        NodesInGap = 4;

    /// <summary>The default nodes besides, and the least share of the arc's harmonics that they follow.</summary>
    private const double SpareNodes = 32,
        Faintest = 1e-6;

    /// <summary>
    /// Where Kress's weights are windowed: the nodes in a wavelength and in a skin depth, and the fewest.
    /// </summary>
    private const double WindowedPerWavelength = 14,
        NodesInSkinDepth = 4,
        FewestWindowed = 101;

    /// <summary>The nepers across a contour from which Kress's weights are windowed.</summary>
    private const double MostNepers = 7;

    private const int Probes = 128,
        FewestNodes = 5;

    /// <exception cref="BadInputException">It cannot be meshed.</exception>
    public CylinderModel(Job job)
    {
        (Job, Nest) = (job, new(job));
        Frequencies =
        [
            .. job.Problem.Monitors.SelectMany(monitor => monitor.FrequenciesIn(job.Band)).Distinct().Order(),
        ];
        var places = Nest.Layers.SelectMany(layer => layer.Contour.Samples).ToList();
        var box = Box.Around(places.Select(place => new Vec3(place.Real, place.Imaginary, 0)));
        (Middle, Size) = (new(box.Center.X, box.Center.Y), box.Size.Length);
        int[] counts = job.Mesh<int[]>(
            "nodes",
            () => [.. Nest.Layers.Select((_, layer) => Count(layer))],
            (archive, made) => archive.Array(made)
        );
        Nodes = [.. Nest.Layers.Zip(counts, (layer, count) => layer.Contour.Nodes(count))];
        Starts = [.. Enumerable.Range(0, counts.Length + 1).Select(layer => counts[..layer].Sum())];
    }

    public Job Job { get; }

    public Nest Nest { get; }

    public double[] Frequencies { get; }

    /// <summary>The middle and the diagonal of the box round the contours.</summary>
    public Complex Middle { get; }

    public double Size { get; }

    /// <summary>Those of each layer's contour.</summary>
    public ContourNode[][] Nodes { get; }

    /// <summary>The number of each layer's first node, and then the number of all.</summary>
    public int[] Starts { get; }

    public int Unknowns => Starts[^1];

    public WaveMedium Medium(int region, double frequency) => WaveMedium.Of(Nest.MaterialOf(region), frequency);

    /// <summary>
    /// Whether a medium is so lossy that J₀, which grows as G falls, must be kept to the neighbours of each node.
    /// </summary>
    public bool IsWindowed(int layer, WaveMedium medium) =>
        medium.Gamma.Real * 2 * Nest.Layers[layer].Contour.Speeds.Max() > MostNepers;

    /// <summary>An odd number, so that the derivative along the contour loses no harmonic.</summary>
    private int Count(int index)
    {
        var (layer, mesh) = (Nest.Layers[index], Job.Problem.Mesh);
        var media = (
            from region in new[] { layer.Outside, index + 1 }
            where !Nest.IsMetal(region)
            from frequency in Frequencies
            select Medium(region, frequency)
        ).ToList();
        double speed = layer.Contour.Speeds.Max();
        double wavelengths = speed * media.Max(medium => medium.Gamma.Magnitude);
        double usual = NodesPerWavelength * wavelengths + SpareNodes + 2 * HarmonicsOfArc(layer.Contour);
        double lossy = media.Exists(medium => IsWindowed(index, medium))
            ? Math.Max(
                FewestWindowed + WindowedPerWavelength * wavelengths,
                NodesInSkinDepth * 2 * Math.PI * speed * media.Max(medium => medium.Gamma.Real)
            )
            : 0;
        double near = NodesInGap * 2 * Math.PI * Crowding(index);
        double?[] given =
        [
            2 * Math.PI * speed / mesh.Cell?.Smallest,
            2 * Math.PI * speed / layer.Owner.Cell,
            wavelengths * mesh.CellsPerWavelength,
        ];
        double count = Math.Max(lossy, given.Max() ?? Math.Max(usual, near) * mesh.Fineness);
        Job.Findings.WarnIf(
            given.Max() is not null && count < Math.Max(usual, near) / 2,
            mesh.WhereSize ?? layer.Owner.Origin,
            FormattableString.Invariant(
                $"The given size puts {count:F0} nodes on '{layer.Owner.Name}', where the default is "
            ) + FormattableString.Invariant($"{Math.Max(usual, near):F0}. Remove it to have all the method's digits.")
        );
        return count <= MostNodes
            ? Math.Max(FewestNodes, (int)Math.Ceiling(count - 1e-6)) | 1
            : throw new BadInputException(
                layer.Owner.Origin,
                $"The outline of '{layer.Owner.Name}' needs more than the limit of {MostNodes} nodes. "
                    + (
                        near > Math.Max(usual, lossy)
                            ? "It comes too close to itself or to another: widen the gap."
                            : "Check length_unit and band."
                    )
            );
    }

    /// <summary>Sharp bends show as high harmonics in the inverse of the speed.</summary>
    private static int HarmonicsOfArc(Contour contour)
    {
        var slowness = Periodic.Through(contour.Speeds.Select(speed => new Complex(1 / speed, 0)));
        return Math.Max(contour.Curve.Highest, slowness.Reach(Faintest * slowness[0].Magnitude));
    }

    /// <summary>The largest speed over the distance to any other boundary of the two regions.</summary>
    private double Crowding(int index)
    {
        var (layer, contour) = (Nest.Layers[index], Nest.Layers[index].Contour);
        var others = Nest.Bounds(layer.Outside)
            .Concat(Nest.Bounds(index + 1))
            .Where(bound => bound.Layer != index)
            .Select(bound => Nest.Layers[bound.Layer].Contour)
            .ToList();
        double Gap(int sample) =>
            others
                .Select(other => Math.Abs(other.Nearest(contour.Samples[sample]).Height))
                .Append(contour.Neck(sample))
                .Min();
        return Enumerable
            .Range(0, Probes)
            .Select(i => i * contour.Samples.Length / Probes)
            .Max(i => contour.Speeds[i] / Gap(i));
    }
}
