namespace GpuCem.Solvers.Fem;

/// <summary>
/// A real symmetric matrix and its weight. The system is the sum of such terms, A(f) = Σ weight(f)·matrix.
/// </summary>
/// <param name="IsOutside">Whether it belongs to an absorbing layer or condition.</param>
internal abstract record Term(Func<double, Complex> Weight, bool IsOutside = false)
{
    public static double Wavenumber(double frequency) => 2 * Math.PI * frequency / Physics.C0;

    /// <summary>jωμ₀, which turns a current or an admittance into a part of the wave equation.</summary>
    public static Complex Reactance(double frequency) => new(0, 2 * Math.PI * frequency * Physics.Mu0);

    /// <summary>
    /// ∫ u·scale·v over some faces, of the tangential fields with a scale for each axis, or else of the normal curls.
    /// </summary>
    public static double[] OnFaces(
        SparsePattern pattern,
        IEnumerable<FaceElement> faces,
        Func<FaceElement, Vec3>? scale = null,
        bool curls = false
    )
    {
        var values = new double[pattern.Count];
        foreach (var face in faces)
        {
            var factor = scale?.Invoke(face) ?? (1, 1, 1);
            for (int i = 0; i < face.Unknowns.Length; i++)
            {
                for (int j = 0; j < face.Unknowns.Length; j++)
                {
                    int slot = pattern.Slot(face.Unknowns[i], face.Unknowns[j]);
                    foreach (var point in face.Points)
                    {
                        var (u, v) = (point.Values[i], point.Values[j]);
                        values[slot] +=
                            point.Area
                            * (
                                curls
                                    ? factor.X * point.Curls[i] * point.Curls[j]
                                    : factor.Dot((u.X * v.X, u.Y * v.Y, u.Z * v.Z))
                            );
                    }
                }
            }
        }

        return values;
    }

    /// <summary>The weight at a complex frequency, by its Taylor series to second order about the real part.</summary>
    public Complex At(Complex frequency)
    {
        double f = frequency.Real,
            step = 1e-3 * f,
            ratio = frequency.Imaginary / step;
        if (ratio == 0)
        {
            return Weight(f);
        }

        var (below, here, above) = (Weight(f - step), Weight(f), Weight(f + step));
        return here + new Complex(0, ratio / 2) * (above - below) - ratio * ratio / 2 * (above - 2 * here + below);
    }

    /// <summary>The weight's derivative by frequency.</summary>
    public Complex Slope(Complex frequency) =>
        (At(frequency + 1e-4 * frequency.Real) - At(frequency - 1e-4 * frequency.Real)) / (2e-4 * frequency.Real);

    public Complex[] Times(Complex[] vector)
    {
        var product = new Complex[vector.Length];
        AddProduct(1, vector, product);
        return product;
    }

    /// <summary>result += factor·matrix·vector.</summary>
    public abstract void AddProduct(Complex factor, Complex[] vector, Complex[] result);
}

/// <summary>A term that is stored entry by entry.</summary>
internal sealed record SparseTerm(
    SparsePattern Pattern,
    double[] Values,
    Func<double, Complex> Weight,
    bool IsOutside = false
) : Term(Weight, IsOutside)
{
    /// <summary>The team among which its rows are divided, if they are. All members then multiply together.</summary>
    public Team? Holders { get; init; }

    public override void AddProduct(Complex factor, Complex[] vector, Complex[] result)
    {
        var product = Holders is null ? result : new Complex[result.Length];
        Pattern.AddProduct(Values, factor, vector, product);
        if (Holders is not null)
        {
            Holders.Add(product);
            Vectors.Add(result, 1, product);
        }
    }
}

/// <summary>The load c·cᵀ of a mode port.</summary>
internal sealed record PortTerm(Terminal Port) : Term(Port.Drive)
{
    public override void AddProduct(Complex factor, Complex[] vector, Complex[] result)
    {
        var current = factor * Port.Voltage(vector);
        foreach (var (unknown, weight) in Port.Column)
        {
            result[unknown] += weight * current;
        }
    }
}
