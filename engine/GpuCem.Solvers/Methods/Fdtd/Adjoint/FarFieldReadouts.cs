namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// The far field of a finished run at one frequency, with its sensitivity to the fields on its surface.
/// </summary>
internal sealed class FarFieldReadouts
{
    private readonly FdtdRun _run;
    private readonly HuygensBox _box;
    private readonly LatticeSampler _sampler;
    private readonly Complex[] _values;
    private readonly double _frequency;
    private readonly Radiator _radiator;

    public FarFieldReadouts(FdtdRun run, HuygensBox box, LatticeSampler sampler, Complex[] values, double frequency)
    {
        (_run, _box, _sampler, _values, _frequency) = (run, box, sampler, values, frequency);
        Complex Value(int point, int component) =>
            box.Index(sampler, point, component) is { } place ? values[place] : 0;
        var currents = box.Points.Select(
            (point, p) =>
                CurrentElement.OnSurface(
                    point.Patch.At,
                    point.Patch.Area,
                    ComplexVec3.Of(axis => Value(p, axis)),
                    ComplexVec3.Of(axis => Value(p, Site.Magnetic + axis))
                )
        );
        _radiator = Imaged(currents) with { Layers = box.Layers?.At(frequency), Surroundings = box.Around(frequency) };
    }

    /// <summary>The entry of a goal's table.</summary>
    public Sensitive Entry(DesignGoal goal)
    {
        if (goal.Direction is not var (theta, phi))
        {
            return RadiatedPower();
        }

        var (radial, alongTheta, alongPhi) = Vec3.Spherical(theta, phi);
        if (goal.IsOfPhasor)
        {
            return Field(radial, goal.Quantity == "E_theta" ? alongTheta : alongPhi);
        }

        var squared = Field(radial, alongTheta).Squared() + Field(radial, alongPhi).Squared();
        var allRound = 4 * Math.PI / (2 * Physics.Eta0 * _radiator.Impedance(radial)) * squared;
        var ports = new PortReadouts(_run, _frequency);
        return goal.Quantity switch
        {
            "rcs" => 1 / IncidentIntensity() * allRound,
            "directivity" => allRound / RadiatedPower(),
            "gain" => allRound / (_radiator.Copies * ports.Accepted()),
            _ => allRound / (_radiator.Copies * ports.Offered()),
        };
    }

    private Radiator Imaged(IEnumerable<CurrentElement> currents) =>
        DomainWall.Imaged(currents, _box.Walls, _box.Layers?.Axis ?? -1);

    private double IncidentIntensity()
    {
        var wave = _run.Excitation.Incident!;
        var from = -((wave as PlaneWave)?.Direction ?? ((GaussianBeam)wave).Direction);
        return wave.Amplitude * wave.Amplitude / (2 * Physics.Eta0 * _radiator.Impedance(from));
    }

    /// <summary>One component of r·E·exp(+jkr).</summary>
    private Sensitive Field(Vec3 direction, Vec3 polarization) =>
        Sensitive.Of(
            _radiator.Layers is { } layers
                ? AmongLayers(layers, direction, polarization)
                : Sum([(direction, polarization)])
        );

    /// <summary>P = Σ w·|E|², which changes by twice the real part of Σ w·E*·δE.</summary>
    private Sensitive RadiatedPower()
    {
        var (directions, solidAngles) = FarFieldPattern.Sphere(_radiator, _frequency);
        var fields = FarFieldTransform.Radiate(_run.Device, _radiator, _frequency, directions);
        double factor = 1 / (2 * Physics.Eta0 * _radiator.Surroundings.Impedance) / (1 << _radiator.Grounds.Count);
        var power = Sum([.. directions.Select((each, d) => (each, factor * solidAngles[d] * fields[d].Conjugate()))]);
        return new(power.Value.Real, [(2, power)]);
    }

    /// <summary>
    /// Σ u·E over some directions, each with its vector u. With E = (jk/4π)·Σ r̂ × (r̂ × ηJ + M)·exp(jk·r̂·r), each
    /// current is weighted by the field of plane waves that come from those directions.
    /// </summary>
    private Readout Sum(List<(Vec3 Direction, ComplexVec3 Vector)> looks)
    {
        var (index, impedance) = _radiator.Surroundings;
        double wavenumber = 2 * Math.PI * _frequency * index / Physics.C0;
        var factor = new Complex(0, wavenumber / (4 * Math.PI));
        var waves = looks.ConvertAll(look =>
        {
            var onMagnetic = factor * look.Vector.Cross(look.Direction);
            return (
                look.Direction,
                Electric: Physics.Eta0 * impedance * onMagnetic.Cross(look.Direction),
                Magnetic: onMagnetic
            );
        });

        // The images of currents of 1 along each axis are the signs that the walls give to each component.
        var ones = new ComplexVec3(1, 1, 1);
        var images = Imaged(_box.Points.Select(point => new CurrentElement(point.Patch.At, ones, ones))).Currents;
        return OverPoints(
            (point, area) =>
            {
                ComplexVec3 onElectric = default,
                    onMagnetic = default;
                for (int copy = point; copy < images.Count; copy += _box.Points.Count)
                {
                    var image = images[copy];
                    ComplexVec3 electric = default,
                        magnetic = default;
                    foreach (var wave in waves)
                    {
                        var phase = Complex.FromPolarCoordinates(1, wavenumber * wave.Direction.Dot(image.At));
                        electric += phase * wave.Electric;
                        magnetic += phase * wave.Magnetic;
                    }

                    onElectric += Signed(electric, image.Electric);
                    onMagnetic += Signed(magnetic, image.Magnetic);
                }

                // J = n̂ × H and M = E × n̂.
                var (onE, onH) = (((ComplexVec3)area).Cross(onMagnetic), onElectric.Cross(area));
                return component => component < Site.Magnetic ? onE[component] : onH[component - Site.Magnetic];
            }
        );
    }

    private static ComplexVec3 Signed(ComplexVec3 vector, ComplexVec3 signs) =>
        new(vector.X * signs.X, vector.Y * signs.Y, vector.Z * signs.Z);

    /// <summary>Among layers, a value's weight is the far field of the currents that it makes alone.</summary>
    private Readout AmongLayers(ILayers layers, Vec3 direction, Vec3 polarization) =>
        OverPoints(
            (point, area) =>
                component =>
                {
                    var unit = Vec3.Unit(component % 3);
                    var (e, h) = component < Site.Magnetic ? (unit, default(Vec3)) : (default, unit);
                    var current = CurrentElement.OnSurface(_box.Points[point].Patch.At, area, e, h);
                    return layers.Radiate(Imaged([current]).Currents, [direction])[0].Dot(polarization);
                }
        );

    /// <param name="weigh">Given a point and its outward area, gives the weight of each component there.</param>
    private Readout OverPoints(Func<int, Vec3, Func<int, Complex>> weigh)
    {
        var weights = new Complex[_values.Length];
        Parallel.For(0, _box.Points.Count, _run.Job.Parallelism, point =>
        {
            var weightOf = weigh(point, _box.Points[point].Patch.Area);
            for (int component = 0; component < 6; component++)
            {
                if (_box.Index(_sampler, point, component) is { } place)
                {
                    weights[place] = weightOf(component);
                }
            }
        });
        return Readout.Of(_run.Model.Grid, _sampler, _values, weights);
    }
}
