namespace GpuCem.Solvers.Fem.Guides;

/// <summary>Fills the tables of a monitor's result, one mode at a time. Those that are not found stay NaN.</summary>
internal sealed class ModeTables
{
    private const double Eta0 = Physics.Mu0 * Physics.C0;

    private readonly SectionFrame _frame;
    private (SectionMesh Mesh, List<Sample> Samples)? _located;

    public ModeTables(ModesMonitor monitor, SectionFrame frame, double[] frequencies)
    {
        _frame = frame;
        var lattice = LatticeMesh.Of(axis => Line(monitor, axis));
        var (rows, count) = (frequencies.Length, monitor.Count);
        double[,] Reals() => Arrays.Of(rows, count, (_, _) => double.NaN);
        Complex[,] Phasors() => Arrays.Of(rows, count, (_, _) => Complex.NaN);
        Complex[,,,,,] Fields() => new Complex[rows, count, lattice.Z.Length, lattice.Y.Length, lattice.X.Length, 3];
        Result = new(monitor.Name, frequencies, Phasors())
        {
            Impedance = Phasors(),
            WaveImpedance = Phasors(),
            GroupIndex = Reals(),
            Dispersion = Reals(),
            Polarization = Reals(),
            EstimatedError = Reals(),
            AbsorberShare = Reals(),
            X = lattice.X,
            Y = lattice.Y,
            Z = lattice.Z,
            E = Fields(),
            H = Fields(),
        };
    }

    public ModesResult Result { get; }

    /// <summary>The group index and the dispersion, from the indices at f·(1 − step), f and f·(1 + step).</summary>
    public void AddSlopes(int f, int mode, (Complex Below, Complex At, Complex Above) index, double step)
    {
        if (!GuideSearch.Travels(index.At))
        {
            return;
        }

        // With b = n·x at the frequency x·f, b² is smooth through a cut-off, and b is not.
        static Complex Squared(Complex value) => value * value;
        var (below, above) = (Squared(index.Below * (1 - step)), Squared(index.Above * (1 + step)));
        var slope = (above - below) / (2 * step) / (2 * index.At);
        var curvature = ((above - 2 * Squared(index.At) + below) / (step * step) - 2 * Squared(slope)) / (2 * index.At);
        Result.GroupIndex[f, mode] = slope.Real;

        // D = d(group index/c)/dλ.
        Result.Dispersion[f, mode] = -curvature.Real * Result.Frequency[f] / (Physics.C0 * Physics.C0);
    }

    public void Add(int f, int mode, ModeField field, SectionLines lines, double error)
    {
        var (power, reaction, magnetic, alongU, electric) = (Complex.Zero, Complex.Zero, 0.0, 0.0, 0.0);
        foreach (var (index, cell) in field.Mesh.Cells.Index())
        {
            foreach (var (_, area, (e, h, _)) in field.Inside(index))
            {
                double own = cell.Layers == 0 ? area : 0;
                reaction += area * e.Cross(h).Z;
                power += own * e.Cross(h.Conjugate()).Z;
                magnetic += own * GuideFields.Across(h);
                electric += own * GuideFields.Across(e);
                alongU += own * Arc.Dot(e.X, e.X);
            }
        }

        // A mode with next to no net current, as the higher ones of a coaxial line, is no mode of the line.
        const double LeastCurrent = 1e-3;
        var (wave, currents) = (Eta0 * power / magnetic, lines.SquaredCurrents(field));
        Result.EffectiveIndex[f, mode] = field.Mode.Index;
        Result.WaveImpedance[f, mode] = wave;
        Result.Impedance[f, mode] = currents.Magnitude > LeastCurrent * magnetic ? Eta0 * reaction / currents : wave;
        Result.Polarization[f, mode] = alongU / electric;
        Result.EstimatedError[f, mode] = error * Math.Max(1, field.Mode.Index.Magnitude);
        Result.AbsorberShare[f, mode] = field.Mode.AbsorberShare;
        AddFields(f, mode, field, Math.Sqrt(2 * Eta0 / power.Magnitude) / _frame.Unit);
    }

    /// <summary>The middles of equal steps across the rectangle, which keeps them off its walls.</summary>
    private static double[] Line(ModesMonitor monitor, int axis)
    {
        var (low, high) = (monitor.Region.Min[axis], monitor.Region.Max[axis]);
        int count = monitor.Region.FlatAxes().Contains(axis) ? 1 : monitor.Samples;
        double half = (high - low) / count / 2;
        return Spacing.Linear(low + half, high - half, count);
    }

    /// <summary>Scales the fields, and turns their phase so that the largest transverse E is positive.</summary>
    private void AddFields(int f, int mode, ModeField field, double scale)
    {
        if (_located?.Mesh != field.Mesh)
        {
            _located = (field.Mesh, [.. Locate(field.Mesh)]);
        }

        var samples = _located.Value.Samples;
        var values = samples.ConvertAll(sample => field.At(sample.Cell, sample.Point, sample.Shapes));
        Complex[] across = [.. values.SelectMany(each => new[] { each.E.X, _frame.Signs[1] * each.E.Y })];

        // An odd mode has two peaks. The first is taken, or else the mesh's error would choose its sign.
        const double Tie = 0.99;
        double largest = across.DefaultIfEmpty().Max(Complex.Abs);
        var peak = across.FirstOrDefault(value => value.Magnitude >= Tie * largest);
        var factor = scale * Arc.Turn(-peak.Phase);
        foreach (var (sample, fields) in samples.Zip(values))
        {
            var (e, h) = (_frame.InModel(factor * fields.E), _frame.InModel(factor / Eta0 * fields.H));
            for (int axis = 0; axis < 3; axis++)
            {
                Result.E[f, mode, sample.Z, sample.Y, sample.X, axis] = e[axis];
                Result.H[f, mode, sample.Z, sample.Y, sample.X, axis] = h[axis];
            }
        }
    }

    /// <summary>The points of the lattice that are not in metal.</summary>
    private IEnumerable<Sample> Locate(SectionMesh mesh)
    {
        var tree = new BoxTree(mesh.Cells.ConvertAll(cell => cell.Bounds));
        return from z in Result.Z.Index()
            from y in Result.Y.Index()
            from x in Result.X.Index()
            let point = _frame.Project((x.Item, y.Item, z.Item))
            from found in tree.Meeting(Box.Around(Arc.InSpace(point)))
                .Select(cell => (Cell: cell, At: mesh.Cells[cell].Locate(point)))
                .Where(each => each.At is not null)
                .Take(1)
            let at = found.At!.Value
            select new Sample(
                x.Index,
                y.Index,
                z.Index,
                found.Cell,
                mesh.Cells[found.Cell].Map(at),
                SectionBasis.At(at)
            );
    }

    private sealed record Sample(int X, int Y, int Z, int Cell, CellPoint Point, Vec3[] Shapes);
}
