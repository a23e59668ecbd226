namespace GpuCem.Solvers.Fem;

/// <summary>
/// A dipole. An electric moment p drives the equation by −jωμ₀·p·v, and a magnetic one m by −m·μ⁻¹∇×v. A point current
/// leaves a false field in the cells round it, so where that would be felt it is a <see cref="CurrentCloud"/>.
/// </summary>
internal sealed class PointSource
{
    /// <summary>A ball with fewer steps along its radius is too coarse. A cell of second order is two steps.</summary>
    private const double FewestSteps = 3;

    /// <summary>How many cells the false field of an unresolved dipole reaches.</summary>
    private const double Reach = 4;

    private readonly Dipole _dipole;
    private readonly PointSample _sample;
    private readonly Material _medium;
    private readonly Vec3 _moment;
    private readonly SpreadDipole? _spread;

    public PointSource(FemModel model, Dipole dipole)
    {
        const double Shorted = 1e-6;
        var (mesh, findings, origin) = (model.Mesh, model.Job.Findings, dipole.Where("at"));
        (_dipole, _sample) = (dipole, model.RequireSample(dipole.At, origin, "The dipole"));
        _medium = mesh.Volume.Material(_sample.Cell);

        // As in the other methods, a dipole on a wall of the domain is its own image, and counts once.
        var (min, max) = mesh.Volume.Extent(_sample.Cell);
        var walls = Enumerable
            .Range(0, 6)
            .Select(side => (Axis: side / 2, End: side % 2))
            .Where(side =>
                mesh.LiesOnWall(dipole.At, side.Axis, side.End)
                && (max - min)[side.Axis] < mesh.Volume.Bounds.Size[side.Axis] - mesh.Volume.Tolerance
            )
            .ToList();
        _moment = dipole.Amplitude / (1 << walls.Count) * dipole.Direction.Normalized();
        if (walls.Exists(wall => model.Job.Problem.Domain.Boundaries[wall.Axis, wall.End] == Boundary.Pec))
        {
            findings.Warn(
                origin,
                "The dipole lies on a pec face, and is taken as its own image there: "
                    + "its field is that of the same dipole in the mirrored model. "
                    + "For a current that stands on a ground plane, double the amplitude."
            );
        }

        var fields = Array.ConvertAll(_sample.Functions, function =>
            dipole.IsMagnetic ? function.Curl : function.Value
        );
        double edge = mesh.Volume.MeanEdge(_sample.Cell);
        findings.Require(
            fields.Any(field =>
                Math.Abs(field.Dot(dipole.Direction.Normalized())) * edge * (dipole.IsMagnetic ? edge : 1) > Shorted
            ),
            origin,
            "The dipole lies along metal or a wall, which shorts it. Move it away from the surface, or turn it."
        );

        // Across a mesh that is one cell thick the dipole is a line or a sheet of current, which needs no spreading.
        bool isPoint = (mesh.Volume.Bounds.Size - (max - min)).Smallest > mesh.Volume.Tolerance;
        if (isPoint && DipoleGrading.IsNearFieldFelt(model.Job.Problem))
        {
            var ball = new ClearBall(model, dipole.At, _sample.Cell);
            bool isSpread = model.Job.Rules.SpreadsDipoles && _medium.IsIsotropic && ball.Radius >= ball.CellSize;
            _spread = isSpread ? new(model.Space, new(dipole.At, _moment, dipole.IsMagnetic, ball.Radius), ball) : null;
            if (!isSpread || ball.Radius < FewestSteps * ball.CellSize / model.Settings.Order)
            {
                WarnOfFalseField(model, ball);
            }
            else
            {
                WarnOfCoarseProbes(model, ball);
                WarnOfCloseSums(model.Job, ball);
            }
        }
    }

    /// <summary>The cell that holds it.</summary>
    public int Cell => _sample.Cell;

    /// <summary>What the elements' field lacks of the dipole's at a point.</summary>
    public FieldPair Remainder(Vec3 point, double frequency) => _spread?.Remainder(point, frequency) ?? default;

    public void AddTo(Complex[] side, double frequency)
    {
        if (_spread is not null)
        {
            _spread.AddTo(side, frequency);
            return;
        }

        var magnetic = ComplexVec3.Of(axis => _moment[axis] / _medium.Permeability(frequency, axis));
        foreach (var (unknown, value, curl) in _sample.Functions)
        {
            side[unknown] -= _dipole.IsMagnetic ? magnetic.Dot(curl) : Term.Reactance(frequency) * _moment.Dot(value);
        }
    }

    private void WarnOfCoarseProbes(FemModel model, ClearBall ball)
    {
        const double FewestStepsAtProbes = 5;
        foreach (var probe in model.Job.Problem.Monitors.OfType<Probe>())
        {
            double scale = model.Settings.Order * Math.Max(ball.Radius, (probe.At - _dipole.At).Length);
            double cell = model.Space.CellAt(probe.At) is { } home ? ball.Size(home) : 0;
            double wanted = scale / (DipoleGrading.FinerAtProbes * DipoleGrading.StepsInRadius);
            model.Job.Findings.WarnIf(
                cell > scale / FewestStepsAtProbes,
                probe.Origin,
                $"Monitor '{probe.Name}' lies in the near field of the dipole at {Si.Point(_dipole.At)}, "
                    + $"among cells of {Si.Metres(cell)}, and may be off by 10% or more. "
                    + $"Use cells of {Si.Metres(wanted)} there."
            );
        }
    }

    /// <summary>
    /// A path or a plane has a few points in each cell, which miss the peak of a closer dipole's field.
    /// </summary>
    private void WarnOfCloseSums(Job job, ClearBall ball)
    {
        var near = NearMonitors.Within(job.Problem, _dipole.At, ball.CellSize);
        foreach (var monitor in near.Where(monitor => Output.Relies(monitor, Reliance.SparseSum)))
        {
            job.Findings.Warn(
                monitor.Origin,
                $"Monitor '{monitor.Name}' passes within a cell of the dipole at {Si.Point(_dipole.At)}, "
                    + $"where its sum may be far off. Keep it {Si.Metres(ball.CellSize)} away, or use smaller cells."
            );
        }
    }

    private void WarnOfFalseField(FemModel model, ClearBall ball)
    {
        var (job, reach) = (model.Job, Reach * ball.CellSize);
        var spoilt = NearMonitors
            .Within(job.Problem, _dipole.At, reach)
            .Select(monitor => $"monitor '{monitor.Name}'")
            .Concat(ball.ToLoss < reach ? ["the power absorbed near it, and so the gain"] : [])
            .ToList();
        double cell = model.Settings.Order * ball.Radius / DipoleGrading.StepsInRadius;
        string cure =
            !_medium.IsIsotropic ? "Put it in a small isotropic object"
            : ball.Radius <= model.Mesh.Volume.Tolerance ? "Move it off the surface that it lies on"
            : !job.Rules.SpreadsDipoles ? "Run the case afresh"
            : $"It has {Si.Metres(ball.Radius)} of clear room: give it more, or cells of {Si.Metres(cell)} within that";
        job.Findings.WarnIf(
            spoilt.Count > 0,
            _dipole.Where("at"),
            $"Cells of {Si.Metres(ball.CellSize)} do not resolve the near field of the dipole "
                + $"at {Si.Point(_dipole.At)}. "
                + $"These may be wrong many times over: {string.Join("; ", spoilt)}. {cure}, or use a lumped port."
        );
    }
}
