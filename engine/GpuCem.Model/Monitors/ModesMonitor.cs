using static System.FormattableString;

namespace GpuCem.Model;

/// <summary>
/// The modes of the guide that runs through a flat rectangle, as if it were endless. It needs no source, and is solved
/// in the same way whatever the problem's method.
/// </summary>
public sealed record ModesMonitor(string Name, Box Region) : Observer(Name)
{
    private const int MostModes = 40,
        MostSamples = 1001,
        MostFrequencies = 2001;

    private const double MostValues = 1e8;

    /// <summary>How many modes to find at each frequency.</summary>
    public int Count { get; init; } = 1;

    /// <summary>The effective index to look near. The default finds the modes of the highest β.</summary>
    public double? Near { get; init; }

    /// <summary>The way that the modes travel, square to the rectangle. The default is up its axis.</summary>
    public Vec3? Direction { get; init; }

    /// <summary>
    /// What the sides of the rectangle are. By default a side on a face of the domain is that face, and others are
    /// open.
    /// </summary>
    public Faces<Boundary>? Boundaries { get; init; }

    /// <summary>
    /// The error of an effective index that the mesh is refined to, as a share of it if it is above 1. The default is
    /// 1e-6, or 1e-4 if the section has a sharp metal edge.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>The points along each side at which the fields are given.</summary>
    public int Samples { get; init; } = 81;

    internal override Box Bounds => Region;

    /// <summary>The complex numbers in its tables of E and H.</summary>
    internal double FieldValues(int frequencies) => 6.0 * frequencies * Count * Samples * Samples;

    internal override void Check(MonitorCheck check)
    {
        const double Slenderest = 1e-5;
        check.RequireRegion(Region);
        int[] flat = Region.FlatAxes();
        bool isRectangle =
            flat.Length == 1
            && Enumerable.Range(0, 3).Count(axis => Region.Size[axis] > Slenderest * Region.Size.Largest) == 2;
        check.Require(
            isRectangle || !ProblemRules.IsOrdered(Region),
            "max",
            "min and max must be the corners of a flat rectangle across the guide: equal along one axis, and apart along the others"
        );
        check.Require(
            !isRectangle || Direction is not { } way || way.AlignedAxis() == flat[0],
            "direction",
            $"direction must be square to the rectangle, along {Si.AxisName(flat.FirstOrDefault())} or against it"
        );
        check.Require(Count is >= 1 and <= MostModes, "count", $"count must be from 1 to {MostModes}");
        check.Require(
            Near is null or > 0 and <= 1e6,
            "near",
            "near is an effective index, β/k₀: give a number above zero, up to 1e6"
        );
        check.Require(Tolerance is null or >= 1e-10 and <= 0.01, "tolerance", "tolerance must be from 1e-10 to 0.01");
        check.Require(Samples is >= 2 and <= MostSamples, "samples", $"samples must be from 2 to {MostSamples}");
        check.Require(
            Frequencies.Count <= MostFrequencies,
            "frequencies",
            $"give at most {MostFrequencies} frequencies"
        );
        check.Require(
            FieldValues(Math.Max(1, Frequencies.Count)) <= MostValues,
            "frequencies",
            Invariant(
                $"its fields would have more than {MostValues:N0} values. Use fewer samples, modes or frequencies"
            )
        );
    }
}
