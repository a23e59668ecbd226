namespace GpuCem.Solvers.Bor;

/// <summary>
/// Divides an outline into panels. Their size follows the wavelength, the curvature and the distance from small
/// features. The panel at a tip or an edge is then graded as in Hill and Van (2004), with nodes at (i/n)^q.
/// </summary>
internal sealed class ProfileMesher
{
    public const int MostPanels = 10_000;

    /// <summary>The order for which the shares below are stated. Panels grow with the order.</summary>
    private const double UsualOrder = 4;

    /// <summary>The radians by which a panel may turn, and the turn of a corner that is graded in full.</summary>
    private const double MostTurn = 0.6,
        SharpTurn = Math.PI / 4;

    /// <summary>A corner that turns by a smaller share of that is not graded.</summary>
    private const double Faint = 0.02;

    /// <summary>A panel's length over its distance from a dipole.</summary>
    private const double NearDipole = 0.5;

    private const int StepsInPanel = 8;

    private readonly Job _job;
    private readonly Drawing _drawing;
    private readonly Outline _outline;
    private readonly BorSettings _settings;
    private readonly double[] _wavelengths;

    /// <summary>For each corner, from 0 where the outline is smooth to 1 at a tip, an edge or a junction.</summary>
    private readonly double[] _sharpness;

    /// <summary>Places from which panels grow, with their size there and its rise with distance.</summary>
    private readonly List<(Complex At, double Size, double Rise)> _spots;

    /// <param name="wavelengths">The shortest in each region.</param>
    public ProfileMesher(Job job, Drawing drawing, Outline outline, double[] wavelengths)
    {
        (_job, _drawing, _outline, _wavelengths) = (job, drawing, outline, wavelengths);
        _settings = job.Problem.Settings<BorSettings>();
        _sharpness = [.. outline.Corners.Select((_, corner) => Sharpness(corner))];
        _spots =
        [
            .. outline.Corners.Select((at, corner) => (at, FeatureSize(corner), 1.0)),
            .. job
                .Problem.Sources.OfType<Dipole>()
                .Select(dipole => (drawing.Axis.Frame.Place(dipole.At), drawing.Axis.Tolerance, NearDipole)),
        ];
    }

    /// <summary>
    /// The default panels in a wavelength. They are never as long as half of one, since the errors of equal panels
    /// would then add up in an echo, as those of a grating do.
    /// </summary>
    private int PanelsPerWavelength =>
        _settings.Order switch
        {
            1 => 24,
            2 => 8,
            3 => 4,
            _ => 3,
        };

    /// <exception cref="BadInputException">There would be too many.</exception>
    public Panel[] Panels()
    {
        RequireFew(_outline.Stretches.Sum(stretch => stretch.Length / Longest(stretch.Border)));
        var (panels, nodes) = (new List<Panel>(), _outline.Corners.Count);
        int Number(int corner) => _outline.Corners[corner].Real == 0 ? ~corner : corner;
        foreach (var stretch in _outline.Stretches)
        {
            double[] cuts = Cuts(stretch);
            for (int i = 1; i < cuts.Length; i++)
            {
                var (low, high) = (cuts[i - 1], cuts[i]);
                int start = i == 1 ? Number(stretch.Start) : panels[^1].End;
                int end = i == cuts.Length - 1 ? Number(stretch.End) : nodes++;
                panels.Add(new(xi => stretch.At(double.Lerp(low, high, (xi + 1) / 2)), start, end, stretch.Border));
            }

            RequireFew(panels.Count / _job.Problem.Mesh.Fineness);
        }

        return [.. panels];
    }

    private void RequireFew(double unrefined)
    {
        _job.Findings.Require(
            unrefined * _job.Problem.Mesh.Fineness <= MostPanels,
            _job.Problem.Mesh.WhereSize ?? _job.Problem.Origin,
            $"The profile needs more than the limit of {MostPanels} panels. "
                + "Check length_unit and band, or use a coarser mesh."
        );
        _job.Findings.ThrowIfRefused();
    }

    /// <summary>The stretches that leave a corner, with their directions.</summary>
    private List<(Stretch Stretch, Complex Way)> Arms(int corner) =>
        [
            .. _outline.Stretches.Where(each => each.Start == corner).Select(each => (each, each.Tangent(0))),
            .. _outline.Stretches.Where(each => each.End == corner).Select(each => (each, -each.Tangent(1))),
        ];

    private double Sharpness(int corner)
    {
        bool isOnAxis = _outline.Corners[corner].Real == 0;
        double turn = Arms(corner) switch
        {
            [var only] when isOnAxis => 2 * Math.Abs(only.Way.Phase),
            [var one, var other] when !isOnAxis && one.Stretch.Border.Gap == other.Stretch.Border.Gap => IsAlike(
                one.Stretch.Border,
                other.Stretch.Border
            )
                ? Math.Abs((-one.Way / other.Way).Phase)
                : Math.PI,
            _ => Math.PI,
        };
        return turn < Faint * SharpTurn ? 0 : Math.Min(1, turn / SharpTurn);
    }

    private bool IsAlike(Border one, Border other) =>
        one.IsMetal == other.IsMetal
        && (!one.IsMetal || _drawing.Layers[one.Layer].Body.Material == _drawing.Layers[other.Layer].Body.Material);

    /// <summary>
    /// A corner's field changes over the distance to whatever is next. Between two smooth faces it changes over the
    /// geometric mean of their gap and their size.
    /// </summary>
    private double FeatureSize(int corner)
    {
        var at = _outline.Corners[corner];
        double arm = Arms(corner).Min(each => each.Stretch.Length);
        double clearance = _outline
            .Stretches.Where(each => each.Start != corner && each.End != corner)
            .Select(each => each.DistanceTo(at))
            .Append(at.Real > 0 ? at.Real : double.PositiveInfinity)
            .Min();
        double size =
            _sharpness[corner] > 0 ? Math.Min(arm, clearance) / _sharpness[corner] : Math.Sqrt(arm * clearance);
        return Math.Max(size, 100 * _drawing.Axis.Tolerance);
    }

    /// <summary>The longest panel before <c>refine</c>, which the given sizes have already been divided by.</summary>
    private double Longest(Border border)
    {
        var mesh = _job.Problem.Mesh;
        double wavelength = border.Regions.Min(region => _wavelengths[region]);
        double?[] given = [mesh.Cell?.Smallest, wavelength / mesh.CellsPerWavelength];
        double cell = given.Min() * mesh.Fineness ?? wavelength / (PanelsPerWavelength * _settings.Order);
        double own = _drawing.Layers[border.Layer].Body.Cell * mesh.Fineness ?? cell;
        return _settings.Order * Math.Min(cell, own);
    }

    /// <summary>Shares of a stretch, each with the number of ungraded panels that lie before it.</summary>
    private (double[] Shares, double[] Counts) Measure(Stretch stretch)
    {
        const double Nudge = 1e-3;
        double longest = Longest(stretch.Border);
        double Size(double share)
        {
            var (at, tangent) = (stretch.At(share), stretch.Tangent(share));
            double turn = Math.Abs((stretch.Tangent(share + Nudge) / stretch.Tangent(share - Nudge)).Phase);
            double bend = MostTurn * 2 * Nudge * tangent.Magnitude / turn;
            double near = _spots.Min(spot => spot.Size + spot.Rise * (at - spot.At).Magnitude);
            double size = Math.Min(longest, Math.Min(bend, near) * Math.Min(1, _settings.Order / UsualOrder));
            return Math.Max(size, _drawing.Axis.Tolerance) / tangent.Magnitude;
        }

        var (shares, counts) = (new List<double> { 0 }, new List<double> { 0 });
        while (shares[^1] < 1)
        {
            double step = Math.Min(1 - shares[^1], Math.Min(Size(shares[^1]), 0.5) / StepsInPanel);
            counts.Add(counts[^1] + step / Size(shares[^1] + step / 2));
            shares.Add(shares[^1] + step > 1 - 1e-12 ? 1 : shares[^1] + step);
            RequireFew(counts[^1]);
        }

        return ([.. shares], [.. counts]);
    }

    /// <summary>Hill's β(x) at even x: a power at each end, joined with its slope to a line.</summary>
    private double[] Cuts(Stretch stretch)
    {
        var (shares, counts) = Measure(stretch);
        var shareAt = MathNet.Numerics.Interpolation.LinearSpline.InterpolateSorted(counts, shares);
        double Exponent(int corner) => 1 + (_settings.Grading - 1) * _sharpness[corner];
        var (first, last, total) = (Exponent(stretch.Start), Exponent(stretch.End), counts[^1]);
        double zone = Math.Min(1, total / (first > 1 && last > 1 ? 2 : 1));
        double span = total + zone * (first + last - 2);
        double Graded(double x, double exponent) => zone * Math.Pow(x / (exponent * zone), exponent);
        double Beta(double x) =>
            first > 1 && x < first * zone ? Graded(x, first)
            : last > 1 && span - x < last * zone ? total - Graded(span - x, last)
            : x - zone * (first - 1);

        // A panel far shorter than the tolerance of the drawing would be lost in its rounding.
        double least = 0.1 * _drawing.Axis.Tolerance / stretch.Length;
        int count = (int)Math.Ceiling(span * _job.Problem.Mesh.Fineness - 1e-6);
        count = Math.Max(count, stretch.Start == stretch.End ? 3 : 1);
        var inner = Enumerable.Range(1, count - 1).Select(i => shareAt.Interpolate(Beta(span * i / count)));
        return [0, .. inner.Where(share => share > least && share < 1 - least), 1];
    }
}
