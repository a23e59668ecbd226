using System.Runtime.InteropServices;
using GpuCem.Kernels.Integral;

namespace GpuCem.Solvers;

/// <summary>The strengths of the field G·a + ∇G·q + ∇G × b.</summary>
internal readonly record struct GreenStrengths(ComplexVec3 A, Complex Q, ComplexVec3 B);

/// <summary>A point that gives E and η₀H. It fades out for a target within a few radii of a centre.</summary>
internal readonly record struct GreenSource(Vec3 At, Vec3 Center, double Radius, GreenStrengths E, GreenStrengths H);

/// <summary>The fields of many points in one medium, summed on a device.</summary>
internal static class PointSums
{
    /// <param name="bounds">The size and place of the model, which keep the sums within single precision.</param>
    /// <param name="weight">Of every source.</param>
    public static FieldPair[] Fields(
        Device device,
        Complex gamma,
        Box bounds,
        IReadOnlyList<GreenSource> sources,
        IReadOnlyList<Vec3> points,
        double weight = 1
    )
    {
        var (origin, unit) = (bounds.Center, bounds.Size.Largest);
        List<double> places = [],
            strengths = [];
        foreach (var source in sources)
        {
            var (place, center) = ((source.At - origin) / unit, (source.Center - origin) / unit);
            places.AddRange(place.X, place.Y, place.Z, center.X, center.Y, center.Z, unit / source.Radius);
        }

        void Append(ComplexVec3 vector) =>
            strengths.AddRange(
                vector.X.Real,
                vector.Y.Real,
                vector.Z.Real,
                vector.X.Imaginary,
                vector.Y.Imaginary,
                vector.Z.Imaginary
            );
        foreach (var (a, q, b) in sources.Select(source => source.E).Concat(sources.Select(source => source.H)))
        {
            Append(unit * a);
            strengths.AddRange(q.Real, q.Imaginary);
            Append(b);
        }

        int pitch = Lanes.Pad(points.Count);
        double largest = strengths.Select(Math.Abs).DefaultIfEmpty().Max() + 1e-300;
        using var scope = device.Scope();
        var targets = device.Upload([
            .. Enumerable
                .Range(0, 3 * pitch)
                .Select(i => i % pitch < points.Count ? (points[i % pitch] - origin)[i / pitch] / unit : 0),
        ]);
        var scaled = device.Upload([.. strengths.Select(value => value / largest)]);
        var positions = device.Upload(CollectionsMarshal.AsSpan(places));
        double[] sums = SourceSum.Of(
            device,
            (2, sources.Count, points.Count),
            NearFieldKernel.Operations,
            (shares, output) =>
                new NearFieldKernel(new(gamma * unit), positions, scaled, targets, output, shares, pitch)
        );
        ComplexVec3 Field(int set, int point) =>
            weight
            * largest
            / (4 * Math.PI * unit * unit)
            * ComplexVec3.Of(axis =>
                new(sums[(6 * set + axis) * pitch + point], sums[(6 * set + 3 + axis) * pitch + point])
            );
        return [.. points.Select((_, point) => new FieldPair(Field(0, point), Field(1, point)))];
    }
}
