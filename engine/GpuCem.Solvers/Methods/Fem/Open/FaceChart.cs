namespace GpuCem.Solvers.Fem;

/// <summary>A point of a face, with the derivatives of its place by the face's two coordinates.</summary>
internal readonly record struct ChartPoint(Vec3 At, Vec3 AlongU, Vec3 AlongV)
{
    /// <summary>The area for a unit of the coordinates.</summary>
    public double Jacobian => AlongU.Cross(AlongV).Length;

    /// <summary>Out of the cell.</summary>
    public Vec3 Normal => AlongU.Cross(AlongV).Normalized();

    /// <summary>The tangential vector that has the given products with the two derivatives.</summary>
    public Vec3 Vector(double u, double v) => (u * AlongV - v * AlongU).Cross(Normal) / Jacobian;
}

/// <summary>
/// A face of a cell over the unit triangle or square, whose coordinates u and v are the first two components of a
/// point. It gives the place and the face's edge functions anywhere on it.
/// </summary>
internal sealed class FaceChart
{
    private static readonly Vec3[] Triangle = [(0, 0, 0), (1, 0, 0), (0, 1, 0)],
        Square = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)];

    private readonly CellMap _map;
    private readonly EdgeBasis _basis;
    private readonly Vec3 _origin,
        _along,
        _across;

    /// <summary>With the functions that have unknowns.</summary>
    public FaceChart(EdgeSpace space, Side side)
        : this(space.Mesh, side, space.Basis(side.Cell))
    {
        Functions = Array.FindAll(Functions, i => space.Unknowns(side.Cell)[i] != EdgeSpace.OnMetal);
    }

    /// <summary>With all the functions that a basis has on the face.</summary>
    public FaceChart(FemMesh mesh, Side side, EdgeBasis basis)
    {
        int[] pattern = mesh.Volume.Pattern(side);
        int mask = pattern.Sum(corner => 1 << corner);
        (Side, Ring, _map, _basis) = (side, mesh.Volume.Ring(side), mesh.Map(side.Cell), basis);
        _origin = basis.Cell.Corners[pattern[0]];
        (_along, _across) = (basis.Cell.Corners[pattern[1]] - _origin, basis.Cell.Corners[pattern[^1]] - _origin);
        Functions =
        [
            .. Enumerable.Range(0, basis.Functions.Length).Where(i => (basis.Functions[i].Corners & ~mask) == 0),
        ];
    }

    public Side Side { get; }

    /// <summary>The nodes at its corners.</summary>
    public int[] Ring { get; }

    /// <summary>The coordinates of its corners.</summary>
    public Vec3[] Corners => Ring.Length == 3 ? Triangle : Square;

    public Vec3 Middle => Corners.Aggregate((a, b) => a + b) / Ring.Length;

    /// <summary>The places of its functions in the cell's basis.</summary>
    public int[] Functions { get; }

    public ChartPoint At(Vec3 point)
    {
        var mapped = _map.At(Reference(point));
        return new(mapped.At, mapped.Tangent(_along), mapped.Tangent(_across));
    }

    /// <summary>
    /// For each function, its products with the two derivatives of the place, and its normal curl times the Jacobian.
    /// These are polynomials, whatever the face's shape.
    /// </summary>
    public Vec3[] Components(Vec3 point)
    {
        var (values, area) = (_basis.At(Reference(point)), _along.Cross(_across));
        return Array.ConvertAll(Functions, i => new Vec3(
            values[i].Value.Dot(_along),
            values[i].Value.Dot(_across),
            values[i].Curl.Dot(area)
        ));
    }

    /// <summary>The tangential parts and normal curls of the functions at a point of a rule.</summary>
    public FacePoint Sample(WeightedPoint point)
    {
        var (place, parts) = (At(point.At), Components(point.At));
        return new(
            place.At,
            place.Normal,
            point.Weight * place.Jacobian,
            Array.ConvertAll(parts, part => place.Vector(part.X, part.Y)),
            Array.ConvertAll(parts, part => part.Z / place.Jacobian)
        );
    }

    /// <summary>The linear or bilinear function that is 1 at one corner, and its derivatives by u and v.</summary>
    public (double Value, double ByU, double ByV) Hat(int corner, Vec3 point)
    {
        var (u, v, _) = point;
        if (Ring.Length == 3)
        {
            return corner == 0 ? (1 - u - v, -1, -1)
                : corner == 1 ? (u, 1, 0)
                : (v, 0, 1);
        }

        var (signU, signV) = (2 * Square[corner].X - 1, 2 * Square[corner].Y - 1);
        var (ofU, ofV) = (signU > 0 ? u : 1 - u, signV > 0 ? v : 1 - v);
        return (ofU * ofV, signU * ofV, signV * ofU);
    }

    private Vec3 Reference(Vec3 point) => _origin + point.X * _along + point.Y * _across;
}
