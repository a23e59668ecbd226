using static System.FormattableString;

namespace GpuCem.Solvers.Fem.Guides;

/// <summary>A meshed section, which is refined wherever the error of its modes asks.</summary>
internal sealed class AdaptiveSection
{
    public const int MostTriangles = 16_000;

    private const int MostPasses = 8;

    /// <summary>The default errors of an index: of a section with a sharp metal edge, and of any other.</summary>
    private const double WithEdges = 1e-4,
        WithoutEdges = 1e-6;

    /// <summary>The share of the frequency over which the index is differenced.</summary>
    private const double Step = 2e-3;

    private readonly Job _job;
    private readonly ModesMonitor _monitor;
    private readonly double[] _frequencies;
    private readonly SectionOutline _outline;
    private readonly double _tolerance;
    private readonly double[] _layers;
    private SectionSizes _sizes;
    private SectionSpace _space;

    /// <param name="frequencies">Those that it will be solved at.</param>
    public AdaptiveSection(Job job, ModesMonitor monitor, double[] frequencies)
    {
        (_job, _monitor, _frequencies) = (job, monitor, frequencies);
        _outline = GuideRules.Outline(job, monitor, new(_frequencies.Min(), _frequencies.Max()));
        double fineness = job.Problem.Mesh.Fineness;
        _tolerance =
            (monitor.Tolerance ?? (_outline.MetalEdges.Count > 0 ? WithEdges : WithoutEdges)) / (fineness * fineness);
        var wavenumbers = RimWavenumbers();
        _layers = AbsorbingLayers.Thicknesses((wavenumbers.Least, wavenumbers.Greatest), Math.Max(1, fineness));

        // What leaks away is too weak to show in the error, so its waves are resolved from the start.
        const double Coarsest = 0.25,
            RadiansPerEdge = 2.5;
        _sizes = SectionSizes.Of(_outline, Math.Min(Coarsest, RadiansPerEdge / wavenumbers.Leaking), fineness);
        _space = SpaceOf(_sizes)
            ?? throw Refusal(
                Invariant($"its section needs more than {MostTriangles:N0} triangles. Make the rectangle smaller, ")
                    + "halve it by a boundary on a mirror plane, or draw thin metal as sheets. Check length_unit too"
            );
    }

    public int Cells => _space.Mesh.Cells.Count;

    public int Unknowns => _space.Count;

    public double Bytes => BytesOf(_space);

    private SectionScene Scene => _outline.Scene;

    public MeshPicture Picture() => GuidePicture.Of(_space.Mesh);

    /// <summary>Fills the row of one frequency, and gives the number of modes that it found.</summary>
    public int Solve(ModeTables tables, int f)
    {
        var (equations, modes, errors) = Adapted(tables.Result.Frequency[f]);
        if (modes.Count == 0)
        {
            return 0;
        }

        Tabulate(tables, f, equations, modes, errors);
        _job.Findings.WarnIf(
            errors.Max() > _tolerance,
            _monitor.Origin,
            Invariant($"Monitor '{_monitor.Name}' stopped refining at {Cells:N0} triangles, short of its tolerance of ")
                + Invariant($"{_tolerance:G2}: see its estimated_error. Make the rectangle smaller, halve it by a ")
                + "boundary on a mirror plane, or raise tolerance."
        );
        return modes.Count;
    }

    /// <summary>Travelling modes by falling β, and then the others by rising α.</summary>
    private static (bool, double) Rank(GuideMode mode) =>
        GuideSearch.Travels(mode.Index) ? (false, -mode.Index.Real) : (true, -mode.Index.Imaginary);

    /// <summary>The modes at a frequency and their errors, on a mesh that is refined until those are small.</summary>
    private (GuideEquations, List<GuideMode>, double[]) Adapted(double frequency)
    {
        double[] shifts = _monitor.Near is { } near ? [near] : [.. Descent(frequency)];
        for (int pass = 1; ; pass++)
        {
            var equations = new GuideEquations(_space, frequency, frequency);
            var modes = shifts.Select(shift => Nearest(equations, shift)).FirstOrDefault(found => found.Count > 0, []);
            var parts = modes.ConvertAll(mode => ModeErrors.Of(new(equations, mode)));
            double[] errors = [.. parts.Select(part => part.Sum())];
            if (errors.All(error => error <= _tolerance) || pass == MostPasses || !Refine(parts, errors.Max()))
            {
                return (equations, modes, errors);
            }

            // The same modes are the nearest to the middle of their own range, from where they converge faster.
            if (_monitor.Near is null && modes.Count >= _monitor.Count && GuideSearch.Travels(modes[^1].Index))
            {
                shifts = [(modes[0].Index.Real + modes[^1].Index.Real) / 2, .. shifts];
            }
        }
    }

    private List<GuideMode> Nearest(GuideEquations equations, double index)
    {
        // Symmetry makes up to four modes alike, and lines in one medium as many as there are.
        int block = Math.Clamp(_monitor.Count, 2, Math.Max(4, new SectionLines(_space.Mesh).Count));
        var modes = GuideSearch.Nearest(equations, index, _monitor.Count, block, _tolerance * index, _job.Parallelism);
        return [.. modes.OrderBy(Rank)];
    }

    /// <summary>
    /// The indices to search from in turn, until a mode is found. The PML's own modes crowd round the index of the
    /// medium that it holds, and hide a leaky mode from a search that starts there.
    /// </summary>
    private IEnumerable<double> Descent(double frequency)
    {
        const double FirstRadians = 4,
            Growth = 3;
        const int MostSteps = 5;
        double highest = HighestIndex(frequency);
        double drop = Math.Min(Math.Pow(FirstRadians / Scene.Frame.Wavenumber(frequency) / highest, 2), 0.25);
        var below = Enumerable
            .Range(0, _space.Mesh.Cells.Exists(cell => cell.Layers != 0) ? MostSteps : 0)
            .Select(step => 1 - drop * Math.Pow(Growth, step))
            .TakeWhile(share => share > 0)
            .Prepend(1)
            .Select(share => highest * Math.Sqrt(share));

        // A plasmon is slower than light in any of the media.
        bool hasPlasma = _space.Mesh.Cells.Exists(cell => cell.Material.Permittivity(frequency).Real < 0);
        return hasPlasma ? [2.5 * highest, 1.3 * highest, 1.05 * highest, .. below] : below;
    }

    /// <summary>Makes a finer mesh, unless it would be too large.</summary>
    private bool Refine(List<double[]> errors, double largest)
    {
        // A coarse mesh tells roughly where its error lies, so one pass aims only so far.
        const double Margin = 0.4,
            MostGain = 1000;
        double[] worst = [.. _space.Mesh.Cells.Select((_, cell) => errors.Max(own => own[cell]))];
        double target = Math.Max(Margin * _tolerance / largest, 1 / MostGain) * worst.Sum();
        var sizes = _sizes.With(ModeErrors.Sizes(_space.Mesh, _sizes, worst, target));
        if (SpaceOf(sizes) is not { } finer || _job.Shortage(BytesOf(finer)) is not null)
        {
            return false;
        }

        (_sizes, _space) = (sizes, finer);
        return true;
    }

    private void Tabulate(ModeTables tables, int f, GuideEquations equations, List<GuideMode> modes, double[] errors)
    {
        Complex[] At(double factor) =>
            modes.Exists(mode => GuideSearch.Travels(mode.Index))
                ? GuideSearch.Followed(
                    new(_space, factor * equations.Frequency, equations.Frequency),
                    modes,
                    _job.Parallelism
                )
                : new Complex[modes.Count];
        var (below, above) = (At(1 - Step), At(1 + Step));

        // Indices that differ by less than their errors may well be one.
        double twins = Math.Max(errors.Max(), 1e-9) * Math.Max(1, modes.Max(mode => mode.Index.Magnitude));
        var lines = new SectionLines(_space.Mesh);
        foreach (var (number, mode) in ModeTwins.Parted(equations, modes, twins).Take(_monitor.Count).Index())
        {
            tables.Add(f, number, new(equations, WithoutFalseLoss(mode, equations.Frequency)), lines, errors[number]);
            tables.AddSlopes(f, number, (below[number], mode.Index, above[number]), Step);
        }
    }

    /// <summary>
    /// The error of the PML lends a bound mode a trace of loss or gain, in proportion to its field there. A leaky mode
    /// loses far more for the same field.
    /// </summary>
    private GuideMode WithoutFalseLoss(GuideMode mode, double frequency)
    {
        const double OfAbsorber = 1e-4,
            OfSearch = 1e-8,
            OfRounding = 1e-12;
        var (index, cells) = (mode.Index, _space.Mesh.Cells);
        if (!GuideSearch.Travels(index))
        {
            return Math.Abs(index.Real) < OfSearch * index.Magnitude
                ? mode with
                {
                    Index = new(0, index.Imaginary),
                }
                : mode;
        }

        bool IsLossless(Material medium) =>
            Enumerable
                .Range(0, 3)
                .All(axis =>
                    medium.Permittivity(frequency, axis).Imaginary == 0
                    && medium.Permeability(frequency, axis).Imaginary == 0
                );
        bool isLossless =
            cells.TrueForAll(cell => cell.Walls.All(wall => wall is null or { IsPec: true }))
            && cells.Select(cell => cell.Material).Distinct().All(IsLossless);
        double noise = mode.AbsorberShare > 0 ? OfAbsorber * mode.AbsorberShare + OfRounding : OfSearch;
        bool isFalse = Math.Abs(index.Imaginary) < noise;
        return isLossless && isFalse ? mode with { Index = index.Real } : mode;
    }

    private SectionSpace? SpaceOf(SectionSizes sizes)
    {
        _job.Options.Cancellation.ThrowIfCancellationRequested();
        if (SectionMesher.Mesh(_outline, sizes, MostTriangles) is not { } mesh)
        {
            return null;
        }

        if (mesh.Cells.Count == 0)
        {
            throw Refusal("its whole rectangle lies in metal. Move it onto the guide");
        }

        mesh.AddLayers(_layers);
        if (mesh.Cells.TrueForAll(cell => cell.Walls.All(wall => wall is null)) && mesh.IsEmptySpace(mesh.Cells))
        {
            throw Refusal(
                "its rectangle holds one medium and no metal, and is open, so nothing guides a wave. Check min, max "
                    + "and length_unit. For a hollow guide, add boundary = \"pec\""
            );
        }

        mesh.DropEmptySpace();
        mesh.Slit();
        return new(mesh);
    }

    private double BytesOf(SectionSpace space) =>
        ShiftedGuide.Bytes(space)
        + 2.0 * sizeof(double) * (space.Count + space.TransverseCount) * GuideSearch.MostVectors(_monitor.Count);

    /// <summary>No ordinary mode is slower than light in the densest medium.</summary>
    private double HighestIndex(double frequency) =>
        _space.Mesh.Cells.Select(cell => cell.Material).Distinct().Max(each => SectionMedium.IndexOf(each, frequency))
            is > 0
                and var index
            ? index
            : 1;

    /// <summary>The transverse wavenumbers k₀·√|n² − index²| to expect in the media on the open sides.</summary>
    private (double Least, double Greatest, double Leaking) RimWavenumbers()
    {
        var (frame, top) = (Scene.Frame, _frequencies.Max());
        double[] rim =
        [
            .. from border in _outline.Borders
            let arc = _outline.ArcOf(border)
            let side = frame.SideOf(arc.From, arc.To)
            where side is not null && Scene.IsOpen(side.Value) && !Scene.IsMetal(border.Wall)
            let inside = arc.Middle - 3 * SectionScene.Weld * SectionFrame.Outwards(side.Value)
            select SectionMedium.IndexOf(Scene.MaterialAt(inside), top),
        ];
        rim = rim.Length > 0 ? rim : [0];
        var (low, high) = (frame.Wavenumber(_frequencies.Min()), frame.Wavenumber(top));
        if (_monitor.Near is { } near)
        {
            double Across(double index) => Math.Sqrt(Math.Abs(index * index - near * near));
            return (
                low * rim.Min(Across),
                high * rim.Max(Across),
                high * rim.Max(index => index > near ? Across(index) : 0)
            );
        }

        // The mode's index lies somewhere between that of the rim and the highest.
        const double Loose = 0.3;
        double highest = Scene.Bodies.Select(body => SectionMedium.IndexOf(body.Material, top)).Append(1).Max();
        double contrast = Math.Sqrt(Math.Max(0, highest * highest - rim.Min() * rim.Min()));
        return (Loose * low * (contrast > 0 ? contrast : highest), high * contrast, 0);
    }

    private BadInputException Refusal(string cure) => new(_monitor.Origin, $"Monitor '{_monitor.Name}': {cure}.");
}
