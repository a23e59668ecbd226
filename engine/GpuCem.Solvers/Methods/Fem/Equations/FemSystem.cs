using System.Runtime.CompilerServices;

namespace GpuCem.Solvers.Fem;

/// <summary>
/// The assembled system. It is integrated once, and only the weights of its terms depend on the frequency.
/// </summary>
internal sealed class FemSystem
{
    private readonly FemModel _model;
    private readonly Dictionary<SparsePattern, int[]> _slots = [];

    /// <summary>The terms of the model itself, without its ports and its open boundary.</summary>
    private readonly HashSet<Term> _own;

    public FemSystem(FemModel model)
    {
        _model = model;
        List<Term> media = [.. VolumeTerms.Of(model), .. FaceTerms()];
        var loads = model.Terminals.ConvertAll(terminal => terminal.Load(model.Space.Count));
        Terms = [.. media, .. loads, .. model.Open.Terms()];
        _own = [.. media.Where(term => !term.IsOutside), .. loads.Skip(model.Job.Problem.Ports.Count)];
    }

    public List<Term> Terms { get; }

    /// <param name="values">The place for the sparse part's entries, if there is one to use again.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LoadedMatrix Matrix(Func<Term, Complex> weight, Complex[]? values = null)
    {
        values ??= new Complex[_model.Pattern.Count];
        Array.Clear(values);
        foreach (var term in Terms.OfType<SparseTerm>())
        {
            var (factor, entries) = (weight(term), term.Values);
            int[] slots = _slots.GetValueOrDefault(term.Pattern)
                ?? (_slots[term.Pattern] = _model.Pattern.SlotsOf(term.Pattern));
            for (int i = 0; i < slots.Length; i++)
            {
                values[slots[i]] += factor * entries[i];
            }
        }

        var ports = Terms.OfType<PortTerm>().ToList();
        return new(
            new(_model.Pattern, values),
            new(_model.Space.Count, [.. ports.Select(term => term.Port.Column)]),
            [.. ports.Select(weight)]
        );
    }

    /// <summary>Σ weight·matrix·vector, without forming the sum.</summary>
    public Complex[] Times(Func<Term, Complex> weight, Complex[] vector)
    {
        var product = new Complex[vector.Length];
        foreach (var term in Terms)
        {
            if (weight(term) is var factor && factor != 0)
            {
                term.AddProduct(factor, vector, product);
            }
        }

        return product;
    }

    /// <summary>The product with the terms of the absorbing layers and conditions alone.</summary>
    public Complex[] Outside(double frequency, Complex[] field) =>
        Times(term => term.IsOutside ? term.Weight(frequency) : 0, field);

    /// <summary>The watts that the model's own terms take from a solution: Σ Im(weight)·xᴴMx/(2ωμ₀).</summary>
    public double Loss(double frequency, Complex[] solution)
    {
        var product = Times(term => _own.Contains(term) ? term.Weight(frequency).Imaginary : 0, solution);
        return Vectors.Dot(solution, product, conjugate: true).Real / (2 * Term.Reactance(frequency).Imaginary);
    }

    /// <summary>
    /// A face that carries the current E/Z adds jωμ₀/Z·∫v·E. The absorbing condition is the wave impedance of the
    /// medium inside.
    /// </summary>
    private IEnumerable<SparseTerm> FaceTerms()
    {
        var mesh = _model.Mesh;
        var crowding = SharpCorners.Crowding(_model);
        var groups = mesh
            .Faces.Where(face =>
                face.Kind == FaceKind.Impedance || face.Kind == FaceKind.Open && !_model.Settings.BoundaryIntegral
            )
            .GroupBy(face =>
                (
                    Material: face.Material ?? mesh.Volume.Material(face.Side.Cell),
                    Share: face.Sides / crowding.GetValueOrDefault(face.Side, 1),
                    IsOutside: face.Kind == FaceKind.Open || mesh.IsAbsorber(face.Side.Cell)
                )
            );
        foreach (var group in groups)
        {
            var (material, share, isOutside) = group.Key;
            var faces = group.Select(face => _model.Space.Face(face.Side)).ToList();
            var pattern = SparsePattern.Of(_model.Space.Count, faces.ConvertAll(face => face.Unknowns));
            Complex Admittance(double f) =>
                1 / material.SheetResistance
                ?? share * Complex.Sqrt(material.Permittivity(f) / material.Permeability(f)) / Physics.Eta0;
            yield return new(pattern, Term.OnFaces(pattern, faces), f => Term.Reactance(f) * Admittance(f), isOutside);
        }
    }
}
