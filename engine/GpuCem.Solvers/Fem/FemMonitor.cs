using GpuCem.Solvers.Integral;

namespace GpuCem.Solvers.Fem;

/// <summary>One excitation solved at one frequency.</summary>
/// <param name="Wave">The incident plane waves, if there are any.</param>
/// <param name="Powers">The incident field, or the feed's powers, on a radiator that has no currents yet.</param>
internal sealed record Excited(double Frequency, Complex[] Solution, Func<Vec3, FieldPair>? Wave, Radiator Powers);

/// <summary>Makes the result of a probe, a field monitor or a far field for one excitation.</summary>
internal sealed class FemMonitor
{
    private readonly FemModel _model;
    private readonly Observer _monitor;
    private readonly double[] _frequencies;
    private readonly double[][] _lines;
    private readonly Dictionary<double, FieldPair[]> _fields = [];
    private readonly Dictionary<double, Radiator> _radiators = [];

    public FemMonitor(FemModel model, Observer monitor) => (_model, _monitor, _frequencies, _lines) = (model, monitor, monitor.FrequenciesOrCenter(model.Job.Band), Lines(model, monitor));

    /// <summary>The samples, and the result that is made of them.</summary>
    public double Bytes => 2 * 12 * sizeof(double) * _lines.Aggregate((double)_frequencies.Length, (count, line) => count * line.Length);

    /// <summary>E and η₀H = j∇×E/(kμ).</summary>
    public static FieldPair Fields(FemModel model, PointSample sample, double frequency, Complex[] solution)
    {
        ComplexVec3 field = default, curl = default;
        foreach (var function in sample.Functions)
        {
            field += solution[function.Unknown] * (ComplexVec3)function.Value;
            curl += solution[function.Unknown] * (ComplexVec3)function.Curl;
        }

        var material = model.Mesh.Volume.Material(sample.Cell);
        return new(field, ComplexVec3.Of(axis => Complex.ImaginaryOne * curl[axis] / (Term.Wavenumber(frequency) * material.Permeability(frequency, axis))));
    }

    public bool Wants(double frequency) => _frequencies.Contains(frequency);

    public void Record(FemSystem system, Excited excited)
    {
        var (frequency, solution, wave, powers) = excited;
        if (_monitor is FarFieldMonitor)
        {
            var radiator = _model.Surface.Radiator(system, frequency, solution, wave);
            _radiators[frequency] = powers with { Currents = radiator.Currents, Grounds = radiator.Grounds };
            return;
        }

        Vec3[] points = [.. from z in _lines[2] from y in _lines[1] from x in _lines[0] select new Vec3(x, y, z)];
        var fields = _fields[frequency] = new FieldPair[points.Length];
        Parallel.For(0, points.Length, _model.Job.Parallelism, i =>
        {
            var total = _model.Space.Sample(points[i]) is { } sample && !_model.Mesh.IsAbsorber(sample.Cell) ? Fields(_model, sample, frequency, solution) : default;
            var incident = _monitor is Probe { IsScattered: true } && wave is not null ? wave(points[i]) : default;
            fields[i] = new(total.E - incident.E, total.H - incident.H);
        });
    }

    public Result Finish(Device device)
    {
        if (_monitor is FarFieldMonitor far)
        {
            return FarFieldPattern.Compute(device, far, _frequencies, index => _radiators[_frequencies[index]]);
        }

        Complex[,,,,] Table(Func<FieldPair, ComplexVec3> part)
        {
            var table = new Complex[_frequencies.Length, _lines[2].Length, _lines[1].Length, _lines[0].Length, 3];
            _frequencies.SelectMany(frequency => _fields[frequency]).Select(part).SelectMany(field => new[] { field.X, field.Y, field.Z }).ToArray().CopyTo(Arrays.Flat<Complex>(table));
            return table;
        }

        var (e, h) = (Table(pair => pair.E), Table(pair => 1 / Physics.Eta0 * pair.H));
        Complex[,] Spectrum(Complex[,,,,] table) => Arrays.Of(_frequencies.Length, 3, (f, axis) => table[f, 0, 0, 0, axis]);
        return _monitor is Probe ? new ProbeResult(_monitor.Name, [], new double[0, 3], new double[0, 3], _frequencies, Spectrum(e), Spectrum(h))
            : new FieldResult(_monitor.Name, _frequencies, _lines[0], _lines[1], _lines[2], e, h);
    }

    /// <summary>A field monitor's points are half a typical edge apart.</summary>
    private static double[][] Lines(FemModel model, Observer monitor)
    {
        if (monitor is not FieldMonitor { Region: var region })
        {
            return [.. Enumerable.Range(0, 3).Select(axis => monitor is Probe probe ? new[] { probe.At[axis] } : [])];
        }

        double spacing = model.Mesh.Cells.Select(model.Mesh.Volume.MeanEdge).Order().ElementAt(model.Mesh.Cells.Length / 2) / 2;
        var (min, max) = (model.Mesh.Meshed.Interior.Clamp(region.Min), model.Mesh.Meshed.Interior.Clamp(region.Max));
        return [.. Enumerable.Range(0, 3).Select(axis => Spacing.Linear(min[axis], max[axis], 1 + (int)Math.Ceiling((max[axis] - min[axis]) / spacing)))];
    }
}
