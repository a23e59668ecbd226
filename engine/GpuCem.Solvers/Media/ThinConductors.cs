namespace GpuCem.Solvers;

/// <summary>A surface impedance lets no field through a conductor, which is right only if it is several skin depths thick.</summary>
internal static class ThinConductors
{
    private const double FewestDepths = 3;

    /// <summary>A film of this many ohms a square passes −65 dB of a plane wave. A better one is still metal to a port or a line.</summary>
    private const double LeastFilmResistance = 0.1;

    /// <summary>The problem with each flat conductor that fields pass through as a resistive sheet. Others that are too thin are warned of.</summary>
    public static Problem AsFilms(Problem problem, Band band, Findings findings)
    {
        Body[] objects = [.. problem.Objects.Select(body => Modelled(body, band, findings))];
        return objects.SequenceEqual(problem.Objects, ReferenceEqualityComparer.Instance) ? problem : problem with { Objects = objects };
    }

    private static Body Modelled(Body body, Band band, Findings findings)
    {
        var material = body.Material;
        if (material.IsPec || !material.IsConductor(band) || body.Shape is Wire || Solid.IsSheet(body.Shape))
        {
            return body;
        }

        double Depth(double frequency) => 1 / Math.Sqrt(Math.PI * frequency * Physics.Mu0 * material.Mu.Largest * material.Conductivity.Smallest);
        double thickness = Thickness(body.Shape);
        double resistance = 1 / (material.Conductivity.Smallest * thickness);
        string size = $"Object '{body.Name}' is {Si.Metres(thickness)} thick";
        if (thickness < Depth(band.High) / 2 && resistance >= LeastFilmResistance && material.Mu == 1 && Flattened(body.Shape, thickness, band) is { } sheet)
        {
            findings.Warn(body.Origin, FormattableString.Invariant($"{size}, less than its skin depth, so it is solved as a sheet of {resistance:G4} ohms a square. Give it no thickness and that sheet_resistance to say so yourself."));
            return body with { Shape = sheet, Material = new(material.Name) { SheetResistance = resistance, Origin = material.Origin } };
        }

        if (thickness < FewestDepths * Depth(band.Lowest))
        {
            findings.Warn(body.Origin, $"{size}, and its skin depth at {Si.Hertz(band.Lowest)} is {Si.Metres(Depth(band.Lowest))}. "
                + "Fields are taken not to pass through it, so its loss and shielding are wrong there. Model it as a sheet with a sheet_resistance, or raise the lowest frequency.");
        }

        return body;
    }

    private static double Thickness(Shape shape) => Math.Min(shape.Bounds().Size.Smallest, shape switch
    {
        Cone cone => Math.Min(cone.FromRadius + cone.ToRadius, (cone.To - cone.From).Length),
        Polygon polygon => polygon.Extrusion.Length,
        _ => double.PositiveInfinity,
    });

    /// <summary>One face of a plate, if its thickness is nothing against its width and the wavelength.</summary>
    private static Shape? Flattened(Shape shape, double thickness, Band band)
    {
        const double Slenderness = 20, LargestShareOfWavelength = 1e-3;
        var size = shape.Bounds().Size;
        int[] axes = [.. Enumerable.Range(0, 3).OrderBy(axis => size[axis])];
        return size[axes[1]] < Slenderness * thickness || thickness > LargestShareOfWavelength * Physics.C0 / band.High ? null : shape switch
        {
            Box box => box with { Max = box.Max.With(axes[0], box.Min[axes[0]]) },
            Polygon polygon when polygon.Extrusion.Length <= thickness * (1 + 1e-6) => polygon with { Extrusion = default },
            _ => null,
        };
    }
}
