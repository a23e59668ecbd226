using GpuCem.Kernels.Contours;
using GpuCem.Kernels.Integral;

namespace GpuCem.Solvers.Cylinders;

/// <summary>Which field lies along the axis: E for TM, and H for TE.</summary>
internal enum AxialField
{
    Electric,
    Magnetic,
}

/// <summary>
/// The field along the axis at every node, and its outward derivative just outside the node's contour.
/// </summary>
internal sealed record BoundaryValues(Complex[] Field, Complex[] Slope);

/// <summary>
/// The equations of Seydou, Duraiswami, Gumerov and Seppänen (2004), with one unknown at each node. Regions at odd
/// depths hold the potential (D + cS)φ. The others, with the outside, obey Green's theorem for the values that this
/// gives on their boundaries. Here c times that theorem is added to its normal derivative, so no frequency is singular.
/// </summary>
internal sealed class LayerSystem
{
    /// <summary>The most square matrices that it holds at once.</summary>
    public const int Matrices = 8;

    private readonly Device _device;
    private readonly CylinderModel _model;
    private readonly double _frequency;
    private readonly AxialField _axial;
    private readonly MatrixProduct _product;

    /// <summary>From the unknowns to the field, and to its derivative into the regions at odd depths.</summary>
    private readonly DenseMatrix _values;
    private readonly DenseMatrix _slopes;
    private readonly DenseLu _factors;

    public LayerSystem(
        Device device,
        CylinderModel model,
        double frequency,
        AxialField axial,
        Action<double> onProgress
    )
    {
        (_device, _model, _frequency, _axial) = (device, model, frequency, axial);
        _product = new(device, model.Unknowns);
        var system = Square();
        (_values, _slopes) = Potentials(parity: 1);
        using (device.Scope())
        {
            onProgress(0.35);
            var (onSlopes, onValues) = Potentials(parity: 0);
            _product.Add(system, 1, onValues, _values);
            _product.Add(system, 1, onSlopes, _slopes);
        }

        _factors = DenseLu.Factor(system, _product, share => onProgress(0.9 + share / 10));
    }

    /// <summary>Solves for waves exp(jk·from·r), each given by the unit vector that it comes from.</summary>
    public BoundaryValues[] Solve(IReadOnlyList<Complex> froms)
    {
        using var scope = _device.Scope();
        var sides = DenseMatrix.OfColumns(_device, _model.Unknowns, [.. froms.Select(Side)]);
        _factors.Solve(sides);
        Complex[][] Mapped(DenseMatrix map)
        {
            var result = new DenseMatrix(_device, sides.Rows, sides.Columns);
            _product.Add(result, 1, map, sides);
            return result.ReadColumns();
        }

        // At an even depth the outside is the region of Green's theorem, and the slope is into the other.
        Complex[] outwards =
        [
            .. _model
                .Nest.Layers.Index()
                .SelectMany(layer =>
                    Enumerable.Repeat(
                        (layer.Item.Depth % 2 == 0 ? -Contrast(layer.Index) : 1) / _model.Size,
                        _model.Nodes[layer.Index].Length
                    )
                ),
        ];
        return
        [
            .. Mapped(_values)
                .Zip(Mapped(_slopes), (field, slope) =>
                    new BoundaryValues(field, [.. slope.Zip(outwards, Complex.Multiply)])
                ),
        ];
    }

    /// <summary>What a normal derivative is divided by to be continuous: μ for TM and ε for TE.</summary>
    public static Complex Weight(Material medium, double frequency, AxialField axial) =>
        axial == AxialField.Electric ? medium.Permeability(frequency) : medium.Permittivity(frequency);

    private DenseMatrix Square() => new(_device, _model.Unknowns, _model.Unknowns);

    /// <summary>In units of the model's size.</summary>
    private Complex Wavenumber(int region) =>
        -Complex.ImaginaryOne * _model.Medium(region, _frequency).Gamma * _model.Size;

    private Complex Coupling(int region) => new(0, Math.Max(1, Wavenumber(region).Magnitude));

    private int Parity(int region) => region == 0 ? 0 : (_model.Nest.Layers[region - 1].Depth + 1) % 2;

    /// <summary>The weight of the even side of a layer's contour over that of the odd one.</summary>
    private Complex Contrast(int index)
    {
        var layer = _model.Nest.Layers[index];
        var (outer, inner) = (_model.Nest.MaterialOf(layer.Outside), layer.Material);
        return layer.IsMetal ? 1
            : layer.Depth % 2 == 0 ? Weight(outer, _frequency, _axial) / Weight(inner, _frequency, _axial)
            : Weight(inner, _frequency, _axial) / Weight(outer, _frequency, _axial);
    }

    private Complex[] Side(Complex from)
    {
        var (side, wavenumber) = (new Complex[_model.Unknowns], _model.Medium(0, _frequency).Gamma.Imaginary);
        foreach (var (layer, _) in _model.Nest.Bounds(0))
        {
            foreach (var (i, node) in _model.Nodes[layer].Index())
            {
                var slope = new Complex(0, wavenumber * _model.Size * (node.Normal / from).Real);
                side[_model.Starts[layer] + i] =
                    -(slope + Coupling(0)) * Complex.FromPolarCoordinates(1, wavenumber * (node.At / from).Real);
            }
        }

        return side;
    }

    /// <summary>The two operators of <see cref="LayerKernel"/>, for all the regions of one parity.</summary>
    private (DenseMatrix Plain, DenseMatrix Steep) Potentials(int parity)
    {
        var (plain, steep) = (Square(), Square());
        using var scope = _device.Scope();
        var single = Square();
        var regions = Enumerable.Range(0, _model.Nest.Regions).Where(region => Parity(region) == parity).ToList();
        var media = regions.FindAll(region => !_model.Nest.IsMetal(region));
        media.ForEach(region => Fill(region, plain, steep, single));
        AddDerivatives(steep, single, [.. media.SelectMany(_model.Nest.Bounds)]);
        regions.FindAll(_model.Nest.IsMetal).ForEach(region => AddMetal(region - 1, plain, steep));
        return (plain, steep);
    }

    private void Fill(int region, DenseMatrix plain, DenseMatrix steep, DenseMatrix single)
    {
        using var scope = _device.Scope();
        var (members, nodes, size, wavenumber) = (new List<int>(), new List<double>(), _model.Size, Wavenumber(region));
        foreach (var (layer, sign) in _model.Nest.Bounds(region))
        {
            var (own, start) = (_model.Nodes[layer], _model.Starts[layer]);
            double[] kress = ContourRules.Logarithm(
                own.Length,
                _model.IsWindowed(layer, _model.Medium(region, _frequency))
            );
            var factor = Parity(region) == 0 ? Contrast(layer) : 1;
            foreach (var (i, node) in own.Index())
            {
                var (at, normal, arc) = ((node.At - _model.Middle) / size, sign * node.Normal, node.Arc / size);
                members.AddRange(start + i, start, own.Length);
                nodes.AddRange(at.Real, at.Imaginary, normal.Real, normal.Imaginary, arc);
                nodes.AddRange(
                    -sign * node.Curvature * size,
                    Math.Log(arc / 2),
                    kress[i],
                    factor.Real,
                    factor.Imaginary
                );
            }
        }

        const double Closest = 1e-3;
        double finest = _model.Nodes.Min(own => own.Min(node => node.Arc)) / size;
        var green = new RadialGreen(wavenumber, Closest * finest, 1.01);
        var kernel = new LayerKernel(
            _device.Upload(members.ToArray()),
            _device.Upload(nodes.ToArray()),
            _device.Upload(green.Edges),
            _device.Upload([.. green.Series.SelectMany(term => new[] { term.Real, term.Imaginary })]),
            green.Edges.Length - 1,
            green.Origin,
            wavenumber * wavenumber,
            Coupling(region),
            1 - Parity(region),
            plain,
            steep,
            single
        );
        _device.LaunchScalar(kernel, members.Count / 3, members.Count / 3);
    }

    /// <summary>Maue's d/ds·S·d/ds, with each contour run so that its region lies on the same hand.</summary>
    private void AddDerivatives(DenseMatrix steep, DenseMatrix single, List<(int Layer, int Sign)> bounds)
    {
        if (bounds.Count == 0)
        {
            return;
        }

        // The arc of the sum cancels the one of the inner derivative.
        var inner = Square();
        var rows = new (int Start, double[] Weights, double Arc)[_model.Unknowns];
        foreach (var (layer, sign) in bounds)
        {
            var (own, start) = (_model.Nodes[layer], _model.Starts[layer]);
            double[] weights = [.. own.Select((_, steps) => sign * ContourRules.Derivative(own.Length, steps))];
            own.Index()
                .ToList()
                .ForEach(node => rows[start + node.Index] = (start, weights, node.Item.Arc / _model.Size));
        }

        double Derivative(int i, int j) =>
            rows[i].Weights is { } weights && j >= rows[i].Start && j < rows[i].Start + weights.Length
                ? weights[(i - j + weights.Length) % weights.Length]
                : 0;
        using (_device.Scope())
        {
            var derivative = Square();
            derivative.Write((i, j) => Derivative(i, j));
            _product.Add(inner, 1, single, derivative);
        }

        single.Write((i, j) => Derivative(i, j) is var weight && weight != 0 ? weight / rows[i].Arc : 0);
        _product.Add(steep, 1, single, inner);
    }

    /// <summary>
    /// On metal the field is a·φ and its slope out of the metal is b·φ. In place of a potential that gives the two, and
    /// in place of Green's theorem it gives the equation a·slope − b·field = 0.
    /// </summary>
    private void AddMetal(int index, DenseMatrix plain, DenseMatrix steep)
    {
        var layer = _model.Nest.Layers[index];
        var (outside, scale) = (_model.Medium(layer.Outside, _frequency).Impedance, Coupling(layer.Outside));
        var surface = layer.Material.IsPec ? 0 : WaveMedium.Of(layer.Material, _frequency).Impedance / outside;
        var jk = Complex.ImaginaryOne * Wavenumber(layer.Outside);
        var (a, b) = _axial == AxialField.Electric ? (surface * scale / jk, scale) : (Complex.One, surface * jk);
        int[] places =
        [
            .. Enumerable.Range(_model.Starts[index], _model.Nodes[index].Length).SelectMany(i => new[] { i, i }),
        ];
        foreach (var (matrix, entry) in new[] { (plain, a), (steep, -b) })
        {
            var values = _device.Upload([.. places.Select((_, i) => i % 2 == 0 ? entry.Real : entry.Imaginary)]);
            _device.LaunchScalar(new SparseAddKernel(_device.Upload(places), values, matrix), 1, places.Length / 2);
        }
    }
}
