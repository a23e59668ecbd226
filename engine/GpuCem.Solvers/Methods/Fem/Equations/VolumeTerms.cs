using System.Runtime.CompilerServices;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// The terms of ∫ (∇×v)·μ⁻¹(∇×E) − k²v·εE over the cells of one material and one part of the absorbing layers. Where
/// the tensors differ between the axes, each axis has its own terms.
/// </summary>
internal sealed class VolumeTerms
{
    private readonly EdgeSpace _space;
    private readonly SparsePattern _pattern;
    private readonly double[][] _stiffness,
        _mass;

    /// <param name="holds">The rows to integrate, if other members of a team have the rest.</param>
    private VolumeTerms(EdgeSpace space, int[] cells, int parts, bool[]? holds)
    {
        cells = Array.FindAll(cells, cell => holds is null || space.Unknowns(cell).Any(row => row >= 0 && holds[row]));
        (_space, _pattern) = (space, SparsePattern.Of(space.Count, Array.ConvertAll(cells, space.Unknowns), holds));
        double[][] Zeros() => [.. Enumerable.Range(0, parts).Select(_ => new double[_pattern.Count])];
        (_stiffness, _mass) = (Zeros(), Zeros());
        Array.ForEach(cells, Integrate);
    }

    public static List<Term> Of(FemModel model)
    {
        var zones = CellMedia.Of(model);
        var share = model.Share is { Team.Size: > 1 } divided ? divided : null;
        var terms = new List<SparseTerm>[zones.Count];
        Parallel.For(0, zones.Count, model.Job.Parallelism, zone =>
        {
            var (medium, cells) = zones[zone];
            var sums = new VolumeTerms(model.Space, cells, medium.IsIsotropic ? 1 : 3, share?.Holds);
            bool isOutside = model.Mesh.IsAbsorber(cells[0]);
            terms[zone] =
            [
                .. sums._stiffness.Select(
                    (values, axis) =>
                        new SparseTerm(sums._pattern, values, f => 1 / medium.Permeability(f, axis), isOutside)
                ),
                .. sums._mass.Select(
                    (values, axis) =>
                        new SparseTerm(
                            sums._pattern,
                            values,
                            f => -Math.Pow(Term.Wavenumber(f), 2) * medium.Permittivity(f, axis),
                            isOutside
                        )
                ),
            ];
        });
        return [.. terms.SelectMany(zone => zone).Select(term => term with { Holders = share?.Team })];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(double[] table, int first, int second, int length)
    {
        Vector<double> sum = default;
        for (int i = 0; i < length; i += Vector<double>.Count)
        {
            sum += new Vector<double>(table, first + i) * new Vector<double>(table, second + i);
        }

        return Vector.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Integrate(int cell)
    {
        var (basis, map, unknowns) = (_space.Basis(cell), _space.Mesh.Map(cell), _space.Unknowns(cell));
        int pitch = Lanes.Pad(basis.Cell.Rule.Length),
            length = 3 * pitch / _mass.Length;

        // [function, axis, point], times the root of the point's volume.
        var (values, curls) = (new double[unknowns.Length * 3 * pitch], new double[unknowns.Length * 3 * pitch]);
        var atRule = basis.AtRule;
        for (int point = 0; point < basis.Cell.Rule.Length; point++)
        {
            var mapped = map.At(basis.Cell.RuleWeights[point]);
            double root = Math.Sqrt(basis.Cell.Rule[point].Weight * Math.Abs(mapped.Determinant));
            for (int i = 0, at = point; i < unknowns.Length; i++, at += 3 * pitch)
            {
                (values[at], values[at + pitch], values[at + 2 * pitch]) = root * mapped.Field(atRule[point][i].Value);
                (curls[at], curls[at + pitch], curls[at + 2 * pitch]) = root * mapped.Curl(atRule[point][i].Curl);
            }
        }

        int[] sorted = [.. unknowns],
            functions = [.. Enumerable.Range(0, unknowns.Length)];
        Array.Sort(sorted, functions);
        for (int i = sorted.AsSpan().Count(EdgeSpace.OnMetal), first = i; i < sorted.Length; i++)
        {
            int end = _pattern.Row(sorted[i]).IsEmpty ? 0 : sorted.Length;
            for (int j = first, slot = _pattern.Starts[sorted[i]]; j < end; j++)
            {
                while (_pattern.Columns[slot] != sorted[j])
                {
                    slot++;
                }

                for (int part = 0; part < _mass.Length; part++)
                {
                    var (row, column) = ((3 * functions[i] + part) * pitch, (3 * functions[j] + part) * pitch);
                    _stiffness[part][slot] += Dot(curls, row, column, length);
                    _mass[part][slot] += Dot(values, row, column, length);
                }
            }
        }
    }
}
