using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Nystrom;

/// <summary>The best controls of one frequency.</summary>
/// <param name="PassiveMismatch">The RMS over the sphere.</param>
/// <param name="Mismatch">For each cost, over the passive one.</param>
/// <param name="Effort">For each cost, the RMS of ℓψ/c.</param>
/// <param name="Control">At the lowest cost, as unknowns of the surface.</param>
/// <param name="Density">That which it leads to.</param>
internal sealed record Controlled(
    double PassiveMismatch,
    double[] Mismatch,
    double[] Effort,
    Complex[] Control,
    Complex[] Density
);

/// <summary>
/// Minimises Fatone's equation 7 at one frequency. If B takes a control z to its field on the sphere, and r is the
/// ghost's field there less the passive one, the best control has cost·z = Bᴴ(r − B·z).
/// </summary>
internal sealed class GhostControl
{
    /// <summary>The default sphere, and the smallest, over the one that just holds the bodies and the ghost.</summary>
    private const double UsualRoom = 2,
        LeastRoom = 1.1;

    /// <summary>
    /// The rule on the sphere follows the evanescent harmonics until they have fallen by so many nepers.
    /// </summary>
    private const double Nepers = 5;

    private readonly SoundModel _model;
    private readonly Ghost _ghost;
    private readonly Vec3 _center;
    private readonly double _reach;
    private readonly double _radius;

    public GhostControl(SoundModel model, SoundMonitor monitor)
    {
        (_model, _ghost) = (model, monitor.Ghost!);
        double unit = model.Surface.Frame.Unit;
        Shift = _ghost.Shift / unit;
        _center = 0.5 * (Shift ?? default);
        var points = model.Surface.Cells.SelectMany(cell => cell.Facets(3)).SelectMany(facet => facet);
        _reach = points.Max(point => Math.Max((point - _center).Length, (point + _center).Length));
        _radius = _ghost.Radius / unit ?? UsualRoom * _reach;
        model.Job.Findings.Require(
            _radius >= LeastRoom * _reach,
            monitor.Where("radius"),
            $"Monitor '{monitor.Name}': the sphere must clear the bodies and their ghost. "
                + $"Give a radius above {Si.Metres(1.001 * LeastRoom * _reach * unit)}."
        );
    }

    /// <summary>In the surface's frame. Null if the bodies are to vanish.</summary>
    public Vec3? Shift { get; }

    /// <summary>The points of the rule on the sphere.</summary>
    public double Points(double wavenumber) => 2 * Math.Pow(Circles(wavenumber), 2);

    /// <summary>A body that is moved meets a plane wave later, and scatters as before.</summary>
    public Complex Delay(double wavenumber) =>
        Shift is { } shift ? Complex.FromPolarCoordinates(1, -wavenumber * _model.Direction.Dot(shift)) : 0;

    public Controlled Solve(SoundSystem system)
    {
        using var scope = system.Device.Scope();
        var rows = Sphere(system.Wavenumber);
        var reading = system.Matrix(rows);
        var passive = CreateVector.Dense(SoundSystem.Times(reading, system.Passive));
        var wanted = Shift is { } shift
            ? Delay(system.Wavenumber)
                * CreateVector.Dense(system.Read(rows.Select(row => row with { At = row.At - shift }), system.Passive))
            : 0 * passive;
        var factors = CreateVector.Dense(_model.ControlFactors(system.Wavenumber));
        Complex[] Density(MathNet.Numerics.LinearAlgebra.Vector<Complex> control) =>
            system.Solve([.. factors.PointwiseMultiply(control)]);
        var adjoint = new AdjointField(system, reading, rows);
        var space = new ControlSpace(
            wanted - passive,
            control => CreateVector.Dense(SoundSystem.Times(reading, Density(control))),
            field => CreateVector.Dense(adjoint.Of([.. field]))
        );
        _model.Job.Findings.WarnIf(
            !space.Grow(_ghost.Costs.Min()),
            _model.Settings.Origin,
            $"The search for the control ended after {ControlSpace.MostSteps} steps, so a better one may exist. Raise the lowest cost."
        );
        var optima = _ghost.Costs.Select(space.Optimum).ToList();
        var best = space.Optimum(_ghost.Costs.Min()).Control;
        double mismatch = (wanted - passive).L2Norm();
        double rootOfAngle = Math.Sqrt(4 * Math.PI);
        return new(
            mismatch / (rootOfAngle * _radius),
            [.. optima.Select(each => mismatch > 0 ? each.Mismatch / mismatch : 0)],
            [.. optima.Select(each => each.Control.L2Norm() / (rootOfAngle * _model.Radius))],
            [.. best],
            [.. system.Passive.Zip(Density(best), Complex.Add)]
        );
    }

    private double Circles(double wavenumber) =>
        Math.Ceiling(wavenumber * _reach + 2 * Math.Cbrt(wavenumber * _reach) + Nepers / Math.Log(_radius / _reach))
        + 1;

    /// <summary>Each row carries the root of its weight, so that a sum of squares is the integral.</summary>
    private Row[] Sphere(double wavenumber)
    {
        int circles = (int)Circles(wavenumber);
        var rule = new GaussLegendreRule(-1, 1, circles);
        return
        [
            .. from circle in rule.Abscissas.Zip(rule.Weights)
            from step in Enumerable.Range(0, 2 * circles)
            let outwards = Vec3.Spherical(180 * double.AcosPi(circle.First), 180.0 * step / circles).Radial
            select SoundSystem.Reading(
                _center + _radius * outwards,
                _radius * Math.Sqrt(circle.Second * Math.PI / circles)
            ),
        ];
    }
}
