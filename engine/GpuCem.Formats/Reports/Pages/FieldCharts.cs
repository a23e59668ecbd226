namespace GpuCem.Formats;

/// <summary>Magnitudes over planes and volumes, which a page shows as maps and on the model.</summary>
internal static class FieldCharts
{
    /// <summary>A page holds about this many values of its phasors, and as many of its films.</summary>
    public const int MostValues = 1_000_000;

    /// <summary>The mantissa of a film's values, which is good to 0.1%.</summary>
    public const int FilmBits = 9;

    private const int PhasorBits = 15;

    public static bool IsField(Result result) => result is FieldResult or RawFieldResult or SarResult or ModesResult;

    public static Chart? Of(Result result, double share)
    {
        Chart? Phasors(LatticeMesh mesh, double[] frequency, params Quantity[] quantities) =>
            Lattice(result.Name, mesh, Array.ConvertAll(frequency, Si.Hertz), quantities, share, false, 0);
        return result switch
        {
            FieldResult field => Phasors(
                new(field.X, field.Y, field.Z),
                field.Frequency,
                [
                    Length("|E|", "V/m", field.E),
                    .. field.H.Length > 0 ? [Length("|H|", "A/m", field.H)] : Array.Empty<Quantity>(),
                    .. Enumerable.Range(0, 3).Select(axis => Component(field.E, axis)),
                ]
            ),
            ModesResult { E.Length: > 0 } modes => Of(modes, share),
            SarResult sar => Phasors(
                new(sar.X, sar.Y, sar.Z),
                sar.Frequency,
                Sar("SAR", sar.Local),
                Sar("SAR over 1 g", sar.OneGram),
                Sar("SAR over 10 g", sar.TenGrams)
            ),
            RawFieldResult { Frequency.Length: > 0 } raw
                when ResultFigures.StrongestOf(raw, 0) is var (name, phasors, _) => Phasors(
                raw.Mesh.Of(name),
                raw.Frequency,
                new Quantity($"|{name}|", "V/m", (f, x, y, z) => phasors[f, z, y, x].Magnitude)
            ),
            _ => null,
        };
    }

    /// <summary>A film of a plane, at the points of its lattice if they were kept, or else as pixels.</summary>
    public static Chart? Of(Film film, int first, double share)
    {
        var (raster, frames) = (film.Raster, film.Frames);
        var own = frames[0].Values is null ? null : film.Mesh as LatticeMesh;
        var mesh = own ?? LatticeMesh.Of(axis => PixelCentres(raster, axis));
        var (nx, ny) = (mesh.X.Length, mesh.Y.Length);
        double Pixel(int f, int x, int y, int z)
        {
            var (column, row) = (raster.Across == 0 ? x : y, raster.Up == 1 ? y : z);
            return frames[f].Pixels[(raster.Height - 1 - row) * raster.Width + column];
        }

        var quantity = new Quantity(
            $"|{film.Field}|",
            film.Unit,
            own is null ? Pixel : (f, x, y, z) => frames[f].Values![x + nx * (y + ny * z)]
        );
        string[] labels = [.. frames.Select(frame => film.Instant(frame.Time))];
        return Lattice(film.Name, mesh, labels, [quantity], share, !film.IsOfPhasors, first);
    }

    /// <summary>Each mode at each frequency is one frame.</summary>
    private static Chart? Of(ModesResult modes, double share)
    {
        (int F, int Mode)[] frames =
        [
            .. from f in Enumerable.Range(0, modes.Frequency.Length)
            from mode in Enumerable.Range(0, modes.Count)
            where modes.IsFound(f, mode)
            select (f, mode),
        ];
        Quantity Along(int axis) =>
            new($"|E{Si.AxisName(axis)}|", "V/m", (i, x, y, z) =>
                modes.E[frames[i].F, frames[i].Mode, z, y, x, axis].Magnitude
            );
        Quantity[] quantities =
        [
            new("|E|", "V/m", (i, x, y, z) => ModeFigures.Magnitude(modes.E, frames[i], x, y, z)),
            new("|H|", "A/m", (i, x, y, z) => ModeFigures.Magnitude(modes.H, frames[i], x, y, z)),
            .. Enumerable.Range(0, 3).Select(Along),
        ];
        string[] labels = Array.ConvertAll(frames, frame =>
            $"mode {frame.Mode + 1}, {Si.Hertz(modes.Frequency[frame.F])}"
        );
        return Lattice($"{modes.Name} fields", new(modes.X, modes.Y, modes.Z), labels, quantities, share, false, 0);
    }

    private static double[] PixelCentres(Raster raster, int axis)
    {
        int count = axis == raster.Across ? raster.Width : raster.Height;
        var (low, high) = (raster.Bounds.Min[axis], raster.Bounds.Max[axis]);
        double half = (high - low) / count / 2;
        return axis == raster.Normal ? [raster.Cut] : Spacing.Linear(low + half, high - half, count);
    }

    private static Quantity Length(string label, string unit, Complex[,,,,] vectors) =>
        new(label, unit, (f, x, y, z) =>
            Math.Sqrt(
                new ComplexVec3(vectors[f, z, y, x, 0], vectors[f, z, y, x, 1], vectors[f, z, y, x, 2]).SquaredLength()
            )
        );

    private static Quantity Component(Complex[,,,,] e, int axis) =>
        new($"|E{Si.AxisName(axis)}|", "V/m", (f, x, y, z) => e[f, z, y, x, axis].Magnitude);

    private static Quantity Sar(string label, double[,,,] table) =>
        new(label, "W/kg", (f, x, y, z) => table.Length > 0 ? table[f, z, y, x] : double.NaN) { IsPower = true };

    /// <summary>A field that is too large loses quantities, then frames down to a few, then points.</summary>
    private static Chart? Lattice(
        string name,
        LatticeMesh mesh,
        string[] labels,
        Quantity[] all,
        double share,
        bool isInTime,
        int first
    )
    {
        int dimensions = mesh.Lines.Count(line => line.Length > 1);
        if (dimensions < 2 || labels.Length == 0)
        {
            return null;
        }

        double room = share * MostValues;
        double points = (double)mesh.X.Length * mesh.Y.Length * mesh.Z.Length;
        int fewest = Math.Min(labels.Length, isInTime ? 32 : 4);
        var quantities = all[..(int)Math.Clamp(room / points / fewest, Math.Min(2, all.Length), all.Length)];
        int[] frames = Charts.Spread(labels.Length, Math.Max(fewest, room / points / quantities.Length));
        double fineness = Math.Pow(Math.Min(1, room / points / quantities.Length / frames.Length), 1.0 / dimensions);
        int[][] kept = Array.ConvertAll(mesh.Lines, line =>
            Charts.Spread(line.Length, Math.Max(2, fineness * line.Length))
        );
        int count = kept[0].Length * kept[1].Length * kept[2].Length;
        float[] Values(Quantity quantity)
        {
            float[] values = new float[frames.Length * count];
            int next = 0;
            foreach (int f in frames)
            {
                foreach (int z in kept[2])
                {
                    foreach (int y in kept[1])
                    {
                        foreach (int x in kept[0])
                        {
                            values[next++] = Pack.Rounded(
                                (float)quantity.At(f, x, y, z),
                                isInTime ? FilmBits : PhasorBits
                            );
                        }
                    }
                }
            }

            return values;
        }

        var content = new
        {
            Lines = kept.Select((indices, axis) => Array.ConvertAll(indices, i => mesh.Lines[axis][i])),
            Frames = frames.Select(f => labels[f]),
            First = Array.IndexOf(frames, frames.MinBy(f => Math.Abs(f - first))),
            isInTime,
            Quantities = quantities.Select(each => new
            {
                each.Label,
                each.Unit,
                each.IsPower,
                Values = Values(each),
            }),
        };
        return new("field", isInTime ? $"{name} in time" : name, isInTime ? $"{name} in time" : name, content)
        {
            Note = isInTime
                ? null
                : Charts.Shortfall((frames.Length, labels.Length, "frequencies"), (count, points, "points")),
        };
    }

    /// <param name="At">The magnitude by the indices of the frame, x, y and z.</param>
    private sealed record Quantity(string Label, string Unit, Func<int, int, int, int, double> At)
    {
        public bool IsPower { get; init; }
    }
}
