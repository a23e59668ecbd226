using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// What Chatterjee and Volakis's second-order condition adds to the first-order one. With the principal curvatures κ,
/// their mean m and difference Δ, and η = 1/(2jk + 3m − κ₁κ₂/m), it is
/// ∫ v·[m − κᵢ + η(Δ²/4 ± mΔ)]E + η·(curlₙv·curlₙE − (1 + Δ²/4jkm)·div v·div E). The last factor is the mean of its two
/// principal values, which keeps the system symmetric. On a plane it is exact at normal incidence and, with other
/// factors on the curl and the divergence, at a second angle too.
/// </summary>
internal sealed class ConformalCondition
{
    /// <summary>Faces share a term where their values of 1/η differ by less than about half of this share.</summary>
    private const double Step = 0.05;

    private readonly FemModel _model;
    private readonly List<FaceChart> _faces;
    private readonly SurfaceShape _shape;
    private readonly Curvature[] _curvatures;
    private readonly HashSet<(int, int)> _walled;
    private readonly double _ofCurl,
        _ofDivergence;

    public ConformalCondition(FemModel model)
    {
        var (mesh, volume) = (model.Mesh, model.Mesh.Volume);
        double cosine = double.CosPi(model.Settings.AbsorberAngle / 180);
        (_model, _ofCurl, _ofDivergence) = (model, 2 / (1 + cosine), 2 / (cosine * (1 + cosine)));
        _faces =
        [
            .. OpenRules
                .RequireOpenSides(model)
                .Where(side => volume.Material(side.Cell).IsIsotropic)
                .Select(side => new FaceChart(model.Space, side)),
        ];
        _shape = new(_faces, (a, b) => Medium(a) == Medium(b));
        _curvatures = [.. _faces.Select((_, face) => _shape.CurvatureOf(face))];
        WarnOfHollows();
        _curvatures = Array.ConvertAll(_curvatures, curvature =>
            curvature with
            {
                First = Math.Max(0, curvature.First),
                Second = Math.Max(0, curvature.Second),
            }
        );
        var marked = mesh.Faces.Select(face => face.Side).ToHashSet();
        _walled =
        [
            .. volume
                .Sides()
                .Where(side => mesh.IsLive(side.Cell) && volume.Across(side) is null && !marked.Contains(side))
                .SelectMany(side => HuygensSurface.Edges(volume.Ring(side))),
        ];
        Cliques = Array.ConvertAll(_shape.Patches, patch =>
            patch.SelectMany(each => Unknowns(each.Face)).Distinct().ToArray()
        );
    }

    /// <summary>The unknowns round each node, which the divergence couples.</summary>
    public int[][] Cliques { get; }

    public IEnumerable<Term> Terms()
    {
        double lowest = Term.Wavenumber(_model.Frequencies.DefaultIfEmpty(_model.Job.Band.High).Min());
        (Material Medium, double Offset) Group(int face)
        {
            var curvature = _curvatures[face];
            double offset = curvature.Mean > 0 ? 2 * curvature.Mean + Anisotropy(curvature) : 0;
            return (
                Medium(_faces[face]),
                2 * lowest * Math.Sinh(Step * Math.Round(Math.Asinh(offset / 2 / lowest) / Step))
            );
        }

        var faces = Enumerable.Range(0, _faces.Count).ToLookup(Group);
        var patches = Enumerable.Range(0, Cliques.Length).ToLookup(patch => Group(_shape.Patches[patch][0].Face));
        foreach (var group in faces)
        {
            var (medium, offset) = group.Key;
            var sums = new Sums(
                SparsePattern.Of(
                    _model.Space.Count,
                    [.. group.Select(Unknowns), .. patches[group.Key].Select(patch => Cliques[patch])]
                )
            );
            group.ToList().ForEach(face => AddFace(sums, face));
            patches[group.Key].ToList().ForEach(patch => AddDivergence(sums, patch));
            Complex Gamma(double f) => WaveMedium.Of(medium, f).Gamma;
            Complex Eta(double f) => 1 / (medium.Permeability(f) * (2 * Gamma(f) + offset));
            SparseTerm[] terms =
            [
                new(sums.Pattern, sums.Plain, f => 1 / medium.Permeability(f), IsOutside: true),
                new(sums.Pattern, sums.ByEta, Eta, IsOutside: true),
                new(sums.Pattern, sums.ByEtaOverGamma, f => Eta(f) / Gamma(f), IsOutside: true),
            ];
            foreach (var term in terms.Where(term => term.Values.AsSpan().ContainsAnyExcept(0)))
            {
                yield return term;
            }
        }
    }

    /// <summary>Δ²/4m, which is also m − κ₁κ₂/m.</summary>
    private static double Anisotropy(Curvature curvature) =>
        curvature.Mean > 0 ? Math.Pow(curvature.Difference, 2) / (4 * curvature.Mean) : 0;

    private Material Medium(FaceChart face) =>
        _model.Mesh.Volume.Material(face.Side.Cell) is { IsVacuum: false } medium ? medium : Material.Vacuum;

    private int[] Unknowns(int face) =>
        Array.ConvertAll(_faces[face].Functions, i => _model.Space.Unknowns(_faces[face].Side.Cell)[i]);

    private WeightedPoint[] Rule(FaceChart face) =>
        ReferenceCell.FaceRule(face.Ring.Length, _model.Space.OrderOf(face.Side));

    /// <summary>A rule along the edge from a corner to the next, whose areas are lengths.</summary>
    private IEnumerable<(Vec3 Coordinates, FacePoint Point, Vec3 Tangent)> AlongEdge(FaceChart face, int edge)
    {
        var rule = new GaussLegendreRule(0, 1, _model.Space.OrderOf(face.Side) + 1);
        var step = face.Corners[(edge + 1) % face.Ring.Length] - face.Corners[edge];
        foreach (var (share, weight) in rule.Abscissas.Zip(rule.Weights))
        {
            var at = face.Corners[edge] + share * step;
            var tangent = step.X * face.At(at).AlongU + step.Y * face.At(at).AlongV;
            yield return (at, face.Sample(new(at, 0)) with { Area = weight * tangent.Length }, tangent.Normalized());
        }
    }

    /// <summary>
    /// A crease is curvature in a line. Its term is exact for a wave that leaves along the mean of the two normals.
    /// </summary>
    private void AddFace(Sums sums, int index)
    {
        var (face, curvature, unknowns) = (_faces[index], _curvatures[index], Unknowns(index));
        var (mean, difference) = (curvature.Mean, curvature.Difference);
        foreach (var point in Rule(face).Select(face.Sample))
        {
            var second = point.Normal.Cross(curvature.Direction).Normalized();
            sums.Add(unknowns, point.Curls, 0, _ofCurl * point.Area);
            foreach (var (direction, sign) in new[] { (second.Cross(point.Normal), 1), (second, -1) })
            {
                sums.Add(
                    unknowns,
                    Array.ConvertAll(point.Values, direction.Dot),
                    -point.Area * sign * difference / 2,
                    point.Area * difference * (difference / 4 + sign * mean)
                );
            }
        }

        for (int edge = 0; edge < face.Ring.Length; edge++)
        {
            if (_shape.Border(index, edge)?.Turn is not { } turn)
            {
                continue;
            }

            foreach (var (_, point, tangent) in AlongEdge(face, edge))
            {
                double weight = point.Area * Math.Sin(turn / 2) / 2;
                sums.Add(unknowns, Array.ConvertAll(point.Values, tangent.Dot), _ofCurl * weight, 0);
                sums.Add(
                    unknowns,
                    Array.ConvertAll(point.Values, tangent.Cross(point.Normal).Dot),
                    -_ofDivergence * weight,
                    0
                );
            }
        }
    }

    /// <summary>
    /// Edge functions have no divergence across their edges, so it is taken weakly. Round each node it is projected on
    /// the polynomials q, with the node's hat function ψ as the weight: ∫ψq·div E = −∫∇(ψq)·E + ∮ψq·E·ν. The hats sum
    /// to one, so these shares sum to ∫ div v·div E, to the order of the elements. A magnetic wall has E·ν = 0.
    /// </summary>
    private void AddDivergence(Sums sums, int index)
    {
        var (patch, unknowns) = (_shape.Patches[index], Cliques[index]);
        if (unknowns.Length == 0)
        {
            return;
        }

        var powers = new PatchPowers(
            _faces[patch[0].Face].At(_faces[patch[0].Face].Corners[patch[0].Corner]),
            patch.Min(each => _model.Space.OrderOf(_faces[each.Face].Side)) - 1
        );
        var gram = CreateMatrix.Dense<double>(powers.Count, powers.Count);
        var moments = CreateMatrix.Dense<double>(powers.Count, unknowns.Length);
        foreach (var (f, corner) in patch)
        {
            var (face, columns) = (
                _faces[f],
                Array.ConvertAll(Unknowns(f), unknown => Array.IndexOf(unknowns, unknown))
            );
            void Test(int power, Vec3 test, FacePoint point)
            {
                for (int i = 0; i < columns.Length; i++)
                {
                    moments[power, columns[i]] += point.Area * test.Dot(point.Values[i]);
                }
            }

            foreach (var at in Rule(face))
            {
                var (point, (hat, byU, byV)) = (face.Sample(at), face.Hat(corner, at.At));
                var (slope, values) = (face.At(at.At).Vector(byU, byV), powers.At(point.At));
                foreach (var (n, (value, gradient)) in values.Index())
                {
                    Test(n, -value * slope - hat * gradient, point);
                    for (int other = 0; other < values.Length; other++)
                    {
                        gram[n, other] += point.Area * hat * value * values[other].Value;
                    }
                }
            }

            var ends = HuygensSurface
                .Edges(face.Ring)
                .Index()
                .Where(edge =>
                    _shape.Border(f, edge.Index) is { } border
                    && (border.Turn is not null || !_walled.Contains(edge.Item))
                );
            foreach (var (at, point, tangent) in ends.SelectMany(edge => AlongEdge(face, edge.Index)))
            {
                foreach (var (n, (value, _)) in powers.At(point.At).Index())
                {
                    Test(n, face.Hat(corner, at).Value * value * tangent.Cross(point.Normal), point);
                }
            }
        }

        double anisotropy = patch.Average(each => Anisotropy(_curvatures[each.Face]));
        foreach (double[] row in gram.Cholesky().Factor.Solve(moments).ToRowArrays())
        {
            sums.Add(unknowns, row, 0, -_ofDivergence, -anisotropy);
        }
    }

    private void WarnOfHollows()
    {
        // A hollow counts where its radius is under about three wavelengths.
        const double Slight = 0.05;
        double least = -Slight * Term.Wavenumber(_model.Job.Band.High);
        bool IsHollow(int face) =>
            _curvatures[face].Second < least
            || _faces[face].Ring.Where((_, edge) => _shape.Border(face, edge)?.Turn < -Slight).Any();
        foreach (int face in Enumerable.Range(0, _faces.Count).Where(IsHollow).Take(1))
        {
            _model.Job.Findings.Warn(
                _model.Settings.Where("open_boundary"),
                $"The open boundary is concave at {Si.Point(_faces[face].At(_faces[face].Middle).At)}, "
                    + "so waves that leave it would come back in, which no local condition can model. "
                    + "Make it convex, or use open_boundary = \"robin\"."
            );
        }
    }

    /// <summary>The three matrices of a group of faces, by what multiplies them.</summary>
    private sealed record Sums(SparsePattern Pattern)
    {
        public double[] Plain { get; } = new double[Pattern.Count];

        public double[] ByEta { get; } = new double[Pattern.Count];

        public double[] ByEtaOverGamma { get; } = new double[Pattern.Count];

        /// <summary>Adds multiples of the product of a vector with itself.</summary>
        public void Add(int[] unknowns, double[] vector, double plain, double byEta, double byEtaOverGamma = 0)
        {
            for (int i = 0; i < unknowns.Length && (plain, byEta) != (0, 0); i++)
            {
                for (int j = 0; j < unknowns.Length; j++)
                {
                    var (slot, product) = (Pattern.Slot(unknowns[i], unknowns[j]), vector[i] * vector[j]);
                    Plain[slot] += plain * product;
                    ByEta[slot] += byEta * product;
                    ByEtaOverGamma[slot] += byEtaOverGamma * product;
                }
            }
        }
    }

    /// <summary>The monomials up to a degree in the plane that touches the surface at a node.</summary>
    private sealed class PatchPowers(ChartPoint node, int degree)
    {
        private readonly Vec3 _x = node.Vector(1, 0),
            _y = node.Vector(0, 1);

        public int Count => (degree + 1) * (degree + 2) / 2;

        public (double Value, Vec3 Gradient)[] At(Vec3 point)
        {
            var (x, y) = ((point - node.At).Dot(_x), (point - node.At).Dot(_y));
            static double Slope(double at, int power) => power == 0 ? 0 : power * Math.Pow(at, power - 1);
            return
            [
                .. from a in Enumerable.Range(0, degree + 1)
                from b in Enumerable.Range(0, degree + 1 - a)
                select (
                    Math.Pow(x, a) * Math.Pow(y, b),
                    Slope(x, a) * Math.Pow(y, b) * _x + Math.Pow(x, a) * Slope(y, b) * _y
                ),
            ];
        }
    }
}
