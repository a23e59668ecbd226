namespace GpuCem.Solvers.Inversion;

/// <summary>The arithmetic of the vectors that stay on the host: one entry for each pixel or each field.</summary>
internal static class HostVectors
{
    public static double Norm(this Complex[] vector) => Math.Sqrt(vector.Dot(vector).Real);

    /// <summary>The first is conjugated.</summary>
    public static Complex Dot(this Complex[] first, Complex[] second)
    {
        Complex sum = 0;
        for (int i = 0; i < first.Length; i++)
        {
            sum += Complex.Conjugate(first[i]) * second[i];
        }

        return sum;
    }

    public static void Add(this Complex[] vector, Complex scale, Complex[] other)
    {
        for (int i = 0; i < vector.Length; i++)
        {
            vector[i] += scale * other[i];
        }
    }

    public static Complex[] Plus(this Complex[] vector, double scale, Complex[] other)
    {
        Complex[] sum = [.. vector];
        sum.Add(scale, other);
        return sum;
    }
}
