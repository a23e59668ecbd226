using System.Collections.Concurrent;

namespace GpuCem.Solvers.Cylinders;

/// <summary>
/// The field along the axis under one wave, anywhere, from its values on the contours by Green's theorem.
/// </summary>
/// <param name="from">The unit vector that the wave comes from.</param>
internal sealed class SectionField(
    CylinderModel model,
    double frequency,
    AxialField axial,
    Complex from,
    BoundaryValues values
)
{
    /// <summary>The trapezoidal rule holds this many nodes from a contour.</summary>
    private const double Clear = 4.5;

    /// <summary>
    /// Nodes are interpolated up to so many times as close. Nearer points are extrapolated along the normal.
    /// </summary>
    private const int Finest = 128,
        Extrapolated = 7;

    private readonly ConcurrentDictionary<int, RadialGreen> _greens = new();
    private readonly ConcurrentDictionary<
        (int Layer, int Factor),
        (ContourNode Node, Complex Field, Complex Slope)[]
    > _refined = new();

    private double Wavenumber => 2 * Math.PI * frequency / Physics.C0;

    /// <summary>√ρ·exp(+jkρ) times the scattered field, far away in a direction.</summary>
    public Complex Far(Complex towards)
    {
        var sum = Complex.Zero;
        foreach (var (layer, _) in model.Nest.Bounds(0))
        {
            foreach (var (i, node) in model.Nodes[layer].Index())
            {
                var (field, slope) = (values.Field[model.Starts[layer] + i], values.Slope[model.Starts[layer] + i]);
                var strength = new Complex(0, Wavenumber * (node.Normal / towards).Real) * field - slope;
                sum += strength * Complex.FromPolarCoordinates(node.Arc, Wavenumber * (node.At / towards).Real);
            }
        }

        return sum * Complex.FromPolarCoordinates(1 / Math.Sqrt(8 * Math.PI * Wavenumber), -Math.PI / 4);
    }

    /// <summary>
    /// The total E and η₀H, where the wave has a unit E or η₀H along the axis. In metal there are none.
    /// </summary>
    public FieldPair At(Vec3 point)
    {
        var plane = model.Nest.Plane;
        var place = plane.Place(point);
        int region = model.Nest.RegionAt(place);
        if (model.Nest.IsMetal(region))
        {
            return default;
        }

        // The field and its two derivatives.
        var sum = model
            .Nest.Bounds(region)
            .Aggregate(region == 0 ? Wave(place) : default, (others, bound) =>
                others + OfContour(region, bound.Layer, bound.Sign, place)
            );
        var gradient = sum.Y * (ComplexVec3)plane.Frame.X + sum.Z * (ComplexVec3)plane.Frame.Y;
        var weight = new Complex(0, Wavenumber) * LayerSystem.Weight(model.Nest.MaterialOf(region), frequency, axial);
        var (along, across) = (sum.X * (ComplexVec3)plane.Axis, 1 / weight * gradient.Cross(plane.Axis));
        return axial == AxialField.Electric ? new(along, -1 * across) : new(across, along);
    }

    private ComplexVec3 Wave(Complex place) =>
        Complex.FromPolarCoordinates(1, Wavenumber * (place / from).Real)
        * new ComplexVec3(1, new(0, Wavenumber * from.Real), new(0, Wavenumber * from.Imaginary));

    private ComplexVec3 OfContour(int region, int layer, int sign, Complex place)
    {
        var contour = model.Nest.Layers[layer].Contour;
        var (foot, normal, height) = contour.Nearest(place);
        double clear = Clear * 2 * Math.PI * contour.Speeds.Max() / model.Nodes[layer].Length;
        double steps = Math.Abs(height) / clear * Finest;
        if (steps >= 1)
        {
            return Sum(
                region,
                layer,
                sign,
                place,
                (int)BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(Finest / steps))
            );
        }

        var known = Enumerable.Range(1, Extrapolated).ToList();
        return known.Aggregate(default(ComplexVec3), (sum, i) =>
            sum
            + known.Where(j => j != i).Aggregate(1.0, (weight, j) => weight * (steps - j) / (i - j))
                * Sum(region, layer, sign, foot + sign * i * clear / Finest * normal, Finest)
        );
    }

    private ComplexVec3 Sum(int region, int layer, int sign, Complex place, int factor)
    {
        var wavenumber = -Complex.ImaginaryOne * model.Medium(region, frequency).Gamma;
        var green = _greens.GetOrAdd(region, _ =>
            new(wavenumber, 1e-7 * model.Size, RadialGreen.AsymptoticFrom / wavenumber.Magnitude)
        );
        Complex WeightOf(int side) => LayerSystem.Weight(model.Nest.MaterialOf(side), frequency, axial);
        var contrast = WeightOf(region) / WeightOf(model.Nest.Layers[layer].Outside);
        var (sum, square) = (default(ComplexVec3), wavenumber * wavenumber);
        foreach (var (node, field, slope) in _refined.GetOrAdd((layer, factor), Refined))
        {
            double distance = (place - node.At).Magnitude;
            var (way, (value, first)) = ((place - node.At) / distance, green.At(distance));
            double cosine = way.Real * node.Normal.Real + way.Imaginary * node.Normal.Imaginary;
            var (bend, charge) = (first / distance, contrast * slope);
            var radial = field * cosine * (square * value + 2 * bend) - charge * first;
            sum +=
                sign
                * node.Arc
                * new ComplexVec3(
                    -field * cosine * first - charge * value,
                    radial * way.Real - field * bend * node.Normal.Real,
                    radial * way.Imaginary - field * bend * node.Normal.Imaginary
                );
        }

        return sum;
    }

    private (ContourNode, Complex, Complex)[] Refined((int Layer, int Factor) key)
    {
        var (own, count) = (
            model.Starts[key.Layer]..model.Starts[key.Layer + 1],
            key.Factor * model.Nodes[key.Layer].Length
        );
        Complex[] Between(Complex[] all) => Periodic.Through(all[own]).Sample(count);
        return [.. model.Nest.Layers[key.Layer].Contour.Nodes(count).Zip(Between(values.Field), Between(values.Slope))];
    }
}
