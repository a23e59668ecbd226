namespace GpuCem.Solvers.Inversion;

/// <summary>The equal pixels of an inversion's region, numbered along x and then along y.</summary>
internal sealed class PixelGrid
{
    private const double PerWavelength = 20,
        FewestAlong = 20;

    /// <summary>The points along each side of a pixel at which the objects are sampled.</summary>
    private const int Samples = 8;

    private readonly double _wavelength;

    public PixelGrid(InversionSettings settings)
    {
        _wavelength = settings.Wavelength;
        var (region, (across, up)) = (settings.Region, Counts(settings));
        (Width, Height) = (region.Size.X / across, region.Size.Y / up);
        X = [.. Enumerable.Range(0, (int)across).Select(i => region.Min.X + (i + 0.5) * Width)];
        Y = [.. Enumerable.Range(0, (int)up).Select(j => region.Min.Y + (j + 0.5) * Height)];
    }

    public double[] X { get; }

    public double[] Y { get; }

    public double Width { get; }

    public double Height { get; }

    public int Count => X.Length * Y.Length;

    public Vec3 this[int pixel] => new(X[pixel % X.Length], Y[pixel / X.Length], 0);

    /// <summary>The pixels along x and y, which may be far beyond the limit.</summary>
    public static (double X, double Y) Counts(InversionSettings settings)
    {
        var size = settings.Region.Size;
        double side = Math.Min(settings.Wavelength / PerWavelength, Math.Max(size.X, size.Y) / FewestAlong);
        side = Math.Min(side, Math.Min(size.X, size.Y) / 3);
        return settings.Pixels is var (x, y) ? (x, y) : (Math.Round(size.X / side), Math.Round(size.Y / side));
    }

    /// <summary>The pixels to a wavelength where a contrast is densest.</summary>
    public double ToWavelength(Complex[] contrast) =>
        _wavelength / Math.Sqrt(contrast.Max(value => (1 + value).Magnitude)) / Math.Max(Width, Height);

    public Complex[,] Table(Complex[] values) => Arrays.Of(Y.Length, X.Length, (j, i) => values[j * X.Length + i]);

    /// <summary>
    /// The mean contrast of a problem's objects over each pixel. Null if there is none, or they have no such thing.
    /// </summary>
    public Complex[]? ContrastOf(Job job, InversionSettings settings)
    {
        var objects = job.Problem.Objects;
        if (
            objects.Count == 0
            || objects.Any(body => body.Material.CarriesSurfaceCurrent(job.Band) || body.Material.IsMagnetic)
        )
        {
            return null;
        }

        var (low, high) = Survey.CommonStretch(job.Problem);
        var bodies = objects
            .Reverse()
            .Select(body =>
                (
                    Solid: Solid.Of(body.Shape, 1e-9 * Width, mesh => new(mesh)),
                    Contrast: body.Material.Permittivity(settings.Frequency, axis: 2) / settings.Background - 1
                )
            )
            .ToList();
        Complex Mean(int pixel)
        {
            var centre = this[pixel].With(2, (low + high) / 2);
            var near = bodies.FindAll(body => body.Solid.Bounds.DistanceTo(centre) < Width + Height);
            double Offset(int step) => (step + 0.5) / Samples - 0.5;
            Complex sum = 0;
            for (int sample = 0; sample < Samples * Samples && near.Count > 0; sample++)
            {
                var at = centre + new Vec3(Offset(sample % Samples) * Width, Offset(sample / Samples) * Height, 0);
                sum += near.Find(body => body.Solid.Bounds.Contains(at) && body.Solid.Holds(at)).Contrast;
            }

            return sum / (Samples * Samples);
        }

        Complex[] contrast = [.. Enumerable.Range(0, Count).Select(Mean)];
        return contrast.Any(value => value != 0) ? contrast : null;
    }
}
