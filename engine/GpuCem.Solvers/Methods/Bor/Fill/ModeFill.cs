using GpuCem.Kernels.Integral;
using GpuCem.Kernels.Rings;

namespace GpuCem.Solvers.Bor;

/// <summary>
/// Fills the matrix of one Fourier mode on a device. Each region adds ηL and K on its own boundary, which gives the
/// EFIE on metal and the PMCHWT equations between dielectrics.
/// </summary>
internal sealed class ModeFill
{
    private readonly Device _device;
    private readonly BorModel _model;
    private readonly RingTables[] _tables;
    private readonly RealBuffer _values;
    private readonly RealBuffer _moments;
    private readonly RealBuffer _degrees;
    private readonly RealBuffer _recurrence;

    public ModeFill(Device device, BorModel model)
    {
        (_device, _model) = (device, model);
        _tables = [.. model.Regions.Select((_, region) => new RingTables(device, model, region))];
        int longest = _tables.SelectMany(table => table.Batches).Max(batch => batch.Count);
        var (degrees, columns) = (model.Order + 1, Enumerable.Range(0, Pitch(model)).ToList());
        _values = device.Allocate((long)longest * RingKernel.ValueFields);
        _moments = device.Allocate(MomentsLength(model));
        _degrees = device.Upload([
            .. columns.Select(column => (double)(column / degrees)),
            .. columns.Select(column => (double)(column % degrees)),
        ]);
        _recurrence = device.Upload([
            .. Enumerable
                .Range(0, model.Order)
                .SelectMany(n => new[] { n + 0.5, (2.0 * n + 1) / (n + 1), -n / (n + 1.0) }),
        ]);
    }

    public static long MomentsLength(BorModel model) =>
        model.Basis.PanelsOf.Select((own, region) => own.Length * (own.Length + 1L) * Operators(model, region)).Max()
        * RingKernel.Reactions
        * Pitch(model);

    /// <summary>Overwrites the matrix. The mode is not negative.</summary>
    public void Fill(DenseMatrix matrix, BorTuning tuning, int mode)
    {
        matrix.Clear();
        for (int region = 0; region < _tables.Length; region++)
        {
            using var scope = _device.Scope();
            Integrate(region, tuning.Media[region].Gamma * _model.Size, mode);
            Assemble(matrix, region, tuning.Media[region].Impedance, mode);
        }

        AddEntries(matrix, tuning.LocalEntries(mode));
    }

    private static int Pitch(BorModel model) => Lanes.Pad((model.Order + 1) * (model.Order + 1));

    /// <summary>K acts only where there are magnetic currents.</summary>
    private static int Operators(BorModel model, int region) =>
        model.Basis.PanelsOf[region].All(panel => model.Panels[panel].Border.IsMetal) ? 1 : 2;

    private void Integrate(int region, Complex gamma, int mode)
    {
        const double OperationsOfNode = 150;
        var rules = _tables[region]
            .Classes.Select(each =>
                RoundRule.Of(
                    gamma.Magnitude * Math.Pow(2, -each.Narrowness / 4.0) + mode + 2,
                    Math.Pow(2, -each.Closeness)
                )
            )
            .ToList();
        var firsts = new List<int> { 0 };
        rules.ForEach(rule => firsts.Add(firsts[^1] + rule.Length));
        var starts = _device.Upload(firsts.ToArray());
        var nodes = _device.Upload([.. rules.SelectMany(rule => rule).SelectMany(node => Weights(node, mode))]);
        var (operators, degrees) = (Operators(_model, region), _model.Order + 1);
        foreach (var batch in _tables[region].Batches)
        {
            _model.Job.Options.Cancellation.ThrowIfCancellationRequested();
            _device.Launch(
                new RingKernel(batch.Points, batch.Classes, starts, nodes, new(gamma), operators - 1, _values),
                1,
                batch.Count,
                OperationsOfNode * rules.Max(rule => rule.Length)
            );
            _device.Launch(
                new RingMomentKernel(
                    batch.Points,
                    _values,
                    batch.Starts,
                    _degrees,
                    _recurrence,
                    _model.Order,
                    operators,
                    batch.FirstPair,
                    Pitch(_model),
                    _moments
                ),
                batch.Pairs * operators,
                degrees * degrees,
                OperationsOfNode * batch.Count / batch.Pairs
            );
        }
    }

    private static double[] Weights((double Angle, double Weight) node, int mode) =>
        [
            2 * Math.Pow(Math.Sin(node.Angle / 2), 2),
            node.Weight * Math.Cos(mode * node.Angle),
            node.Weight * Math.Sin(node.Angle) * Math.Sin(mode * node.Angle),
        ];

    private void Assemble(DenseMatrix matrix, int region, Complex impedance, int mode)
    {
        var basis = _model.Basis;
        var (functions, terms, weights) = (new List<int>(), new List<int>(), new List<double>());
        foreach (var (unknown, function) in basis.Functions.Index())
        {
            int first = weights.Count;
            foreach (var term in function.WithCharges(mode).Where(term => basis.Sides[term.Side].Region == region))
            {
                int panel = Array.BinarySearch(basis.PanelsOf[region], basis.Sides[term.Side].Panel);
                terms.AddRange(panel, term.Component, term.Degree);
                weights.Add(term.Weight);
            }

            functions.AddRange(
                weights.Count > first ? [unknown, function.IsMagnetic ? 1 : 0, first, weights.Count] : []
            );
        }

        var kernel = new RingAssembleKernel(
            _device.Upload(functions.ToArray()),
            _device.Upload(terms.ToArray()),
            _device.Upload(weights.ToArray()),
            _moments,
            _model.Order + 1,
            Operators(_model, region),
            Pitch(_model),
            impedance,
            matrix
        );
        _device.LaunchScalar(kernel, functions.Count / 4, functions.Count / 4);
    }

    private void AddEntries(DenseMatrix matrix, Dictionary<(int Row, int Column), Complex> entries)
    {
        using var scope = _device.Scope();
        var places = _device.Upload([.. entries.Keys.SelectMany(place => new[] { place.Row, place.Column })]);
        var values = _device.Upload([.. entries.Values.SelectMany(value => new[] { value.Real, value.Imaginary })]);
        _device.LaunchScalar(new SparseAddKernel(places, values, matrix), 1, entries.Count);
    }
}
