using MathNet.Numerics.IntegralTransforms;

namespace GpuCem.Solvers.Cylinders;

/// <summary>A complex function of an angle t, as a trigonometric polynomial.</summary>
/// <param name="Harmonics">The factors of exp(jmt), from the lowest m to its opposite.</param>
internal sealed record Periodic(Complex[] Harmonics)
{
    public int Highest => Harmonics.Length / 2;

    public Complex this[int m] => Math.Abs(m) <= Highest ? Harmonics[m + Highest] : 0;

    /// <summary>The one through values at even angles from 0.</summary>
    public static Periodic Through(IEnumerable<Complex> values)
    {
        Complex[] spectrum = [.. values];
        Fourier.Forward(spectrum, FourierOptions.NoScaling);
        int count = spectrum.Length;
        return Of(count / 2, m => spectrum[(m + count) % count] / (2 * Math.Abs(m) == count ? 2 * count : count));
    }

    public static Periodic Of(int highest, Func<int, Complex> harmonic) =>
        new([.. Enumerable.Range(-highest, 2 * highest + 1).Select(harmonic)]);

    public Periodic Derivative() => Of(Highest, m => new Complex(0, m) * this[m]);

    /// <summary>The highest harmonic above some size.</summary>
    public int Reach(double floor) =>
        Enumerable.Range(0, Highest + 1).LastOrDefault(m => Math.Max(this[m].Magnitude, this[-m].Magnitude) > floor);

    public Complex At(double t)
    {
        var (turn, sum) = (Complex.FromPolarCoordinates(1, t), Complex.Zero);
        for (int i = Harmonics.Length - 1; i >= 0; i--)
        {
            sum = sum * turn + Harmonics[i];
        }

        return sum * Complex.FromPolarCoordinates(1, -Highest * t);
    }

    /// <summary>Its values at even angles from 0.</summary>
    public Complex[] Sample(int count)
    {
        var values = new Complex[count];
        for (int m = -Highest; m <= Highest; m++)
        {
            values[(m % count + count) % count] += this[m];
        }

        Fourier.Inverse(values, FourierOptions.NoScaling);
        return values;
    }
}
