namespace GpuCem.Solvers.Nystrom;

/// <summary>Cuts a problem's surfaces into curved cells, graded towards edges and dipoles.</summary>
internal static class CellMesher
{
    public const int MostCells = 20_000;

    private const int HighestOrder = 12,
        MostEdgeLevels = 5;

    /// <summary>The default side of a cell, in wavelengths.</summary>
    private const double UsualCell = 0.8;

    /// <summary>The width of each row of cells at an edge, over that of the one before.</summary>
    private const double Grading = 0.2;

    /// <summary>With this degree a cell of 90° follows a sphere to five digits.</summary>
    private const int LeastCurvedDegree = 7;

    /// <summary>
    /// A cell is halved, so many times at most, while it is longer than so many distances to a dipole.
    /// </summary>
    private const int MostHalvings = 8,
        DipoleDistances = 2;

    public static CurvedSurface Mesh(Job job, double wavelength)
    {
        var (problem, settings) = (job.Problem, job.Problem.Settings<NystromSettings>());
        Check(settings, job.Findings);
        var mesh = problem.Mesh;

        // The sizes that every method reads are those between points. They come refined already.
        double? spacing = mesh.Cell is { } cell
            ? Math.Min(cell.X, Math.Min(cell.Y, cell.Z))
            : wavelength / mesh.CellsPerWavelength;
        double usual = settings.Cell ?? settings.Order * spacing * mesh.Fineness ?? UsualCell * wavelength;
        CellSize Size(double? own) =>
            new(Math.Min(usual, settings.Order * own * mesh.Fineness ?? usual), mesh.Fineness);
        List<Shell> shells =
        [
            .. problem.Objects.SelectMany(body => BodyShells.Of(body, Size(body.Cell))),
            .. BodyShells.Of(mesh, Size(null), job.Findings),
        ];
        Vec3[] dipoles = [.. problem.Sources.OfType<Dipole>().Select(dipole => dipole.At)];
        var patches = (
            from shell in shells.Index()
            from coarse in shell.Item.Patches
            from near in NearDipoles(coarse, dipoles, MostHalvings)
            from patch in Graded(near, settings.EdgeLevels ?? (shell.Item.IsClosed && !near.IsAtTip ? 0 : 1))
            select (Patch: patch, Shell: shell.Index, IsAtEdge: near.Sharp != Sides.None, near.IsAtTip)
        )
            .Take(MostCells + 1)
            .ToList();
        job.Findings.Require(
            patches.Count > 0,
            problem.Origin,
            "The case has no surface. Add an object, or a mesh file."
        );
        job.Findings.Require(
            patches.Count <= MostCells,
            settings.Cell is null ? problem.Origin : settings.Where("cell"),
            $"The surfaces need more than the limit of {MostCells} cells. Check length_unit and band, or raise cell."
        );
        job.Findings.ThrowIfRefused();

        var bounds = Box.Around(patches.SelectMany(each => Outline(each.Patch)));
        var frame = new ModelFrame(bounds.Center, bounds.Size.Largest / 2);
        int degree = patches.Max(each => each.Patch.Degree ?? Math.Max(LeastCurvedDegree, settings.Order + 1));
        double[,] fit = Cell.Fit(degree);
        var cells = patches.ConvertAll(each => new Cell((s, t) => frame.Inward(each.Patch.At(s, t)), fit)
        {
            Shell = each.Shell,
            IsAtEdge = each.IsAtEdge,
            IsAtTip = each.IsAtTip,
        });
        var surface = new CurvedSurface(frame, shells, cells, degree);
        ShellChecks.Apply(surface, job);
        return surface;
    }

    private static void Check(NystromSettings settings, Findings findings)
    {
        findings.Require(
            settings.Order is >= 2 and <= HighestOrder,
            settings.Where("order"),
            $"order must be from 2 to {HighestOrder}; 6 is the default."
        );
        findings.Require(
            ProblemRules.IsPositive(settings.Cell ?? 1),
            settings.Where("cell"),
            "cell must be above zero. Remove it to have it chosen."
        );
        findings.Require(
            settings.EdgeLevels is null or (>= 0 and <= MostEdgeLevels),
            settings.Where("edge_levels"),
            $"edge_levels must be from 0 to {MostEdgeLevels}."
        );
        findings.ThrowIfRefused();
    }

    private static IEnumerable<Vec3> Outline(Patch patch) =>
        Enumerable.Range(0, 9).Select(node => patch.At(node / 3 / 2.0, node % 3 / 2.0));

    private static IEnumerable<Patch> NearDipoles(Patch patch, Vec3[] dipoles, int halvings)
    {
        if (dipoles.Length == 0 || halvings == 0)
        {
            return [patch];
        }

        double longest = DipoleDistances * Outline(patch).Min(node => dipoles.Min(dipole => (dipole - node).Length));
        int Parts(bool alongFirst) => patch.Length(alongFirst) > longest ? 2 : 1;
        return Parts(true) + Parts(false) == 2
            ? [patch]
            : patch.Cut(Parts(true), Parts(false)).SelectMany(part => NearDipoles(part, dipoles, halvings - 1));
    }

    private static IEnumerable<Patch> Graded(Patch patch, int levels)
    {
        double[] Ends(Sides low, Sides high)
        {
            var widths = Enumerable.Range(1, levels).Select(level => Math.Pow(Grading, level)).ToList();
            var fromLow = patch.Sharp.HasFlag(low) ? widths : [];
            var fromHigh = patch.Sharp.HasFlag(high) ? widths : [];
            return [0, .. fromLow.Concat(fromHigh.Select(width => 1 - width)).Order(), 1];
        }

        return levels == 0
            ? [patch]
            : patch.Cut(Ends(Sides.FirstLow, Sides.FirstHigh), Ends(Sides.SecondLow, Sides.SecondHigh));
    }
}
