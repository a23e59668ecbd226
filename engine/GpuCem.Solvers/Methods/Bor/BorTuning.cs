namespace GpuCem.Solvers.Bor;

/// <summary>A model's media, surface impedances and loads at one frequency.</summary>
internal sealed class BorTuning
{
    private readonly Dictionary<(int Row, int Column), Complex> _resistive = [];

    public BorTuning(BorModel model, double frequency)
    {
        (Model, Frequency) = (model, frequency);
        Media = [.. model.Regions.Select(medium => WaveMedium.Of(medium, frequency))];
        Loads = [.. model.Drawing.Gaps.Select(gap => gap.Impedance(frequency))];
        Gaps = [.. Loads.Select((_, gap) => model.Basis.Tested(GapMoments(gap)))];
        AddSurfaceImpedances();
    }

    public BorModel Model { get; }

    public double Frequency { get; }

    /// <summary>That of vacuum.</summary>
    public double Wavenumber => Media[0].Gamma.Imaginary;

    public WaveMedium[] Media { get; }

    /// <summary>The ohms in series with each gap.</summary>
    public Complex[] Loads { get; }

    /// <summary>
    /// For each gap, the right-hand side of one volt in mode 0. Its product with a solution is η₀ times the current.
    /// </summary>
    public Complex[][] Gaps { get; }

    /// <summary>That of a panel, over η₀. The two faces of a sheet in one medium are in parallel.</summary>
    public Complex SurfaceImpedance(int panel)
    {
        var (metal, border) = (Model.MaterialOf(panel), Model.Panels[panel].Border);
        return border.IsDamper ? 1
            : !border.IsMetal || metal.IsPec ? 0
            : metal.SheetResistance is { } ohms ? ohms / Physics.Eta0
            : WaveMedium.Of(metal, Frequency).Impedance / (border.Left == border.Right ? 2 : 1);
    }

    /// <summary>The field that one volt across a gap impresses along a panel of it, in V/m along the axis.</summary>
    public double GapField(int gap) =>
        Math.Sign(Model.Drawing.Gaps[gap].Direction.Dot(Model.Axis.Z)) / Model.Drawing.Gaps[gap].Length;

    /// <summary>What the surface impedances and the loads add to a mode's matrix.</summary>
    public Dictionary<(int Row, int Column), Complex> LocalEntries(int mode)
    {
        var entries = new Dictionary<(int, int), Complex>(_resistive);
        foreach (var (load, gap) in Loads.Zip(mode == 0 ? Gaps : []))
        {
            int[] own = [.. Enumerable.Range(0, gap.Length).Where(i => gap[i] != 0)];
            foreach (var (i, j) in own.SelectMany(i => own.Select(j => (i, j))))
            {
                entries[(i, j)] = entries.GetValueOrDefault((i, j)) + load / Physics.Eta0 * gap[i] * gap[j];
            }
        }

        return entries;
    }

    /// <summary>∮|current|² for each dξ, of a unit u or v.</summary>
    public static double SquareOf(RingPoint point, int component) =>
        2 * Math.PI * Math.Pow(point.Tangent.Magnitude / point.At.Real, component == BorFunction.Along ? 1 : -1);

    private Complex[] GapMoments(int gap)
    {
        var basis = Model.Basis;
        var moments = new Complex[basis.TableLength];
        foreach (
            var (side, (panel, _)) in basis.Sides.Index().Where(side => Model.Panels[side.Item.Panel].Border.Gap == gap)
        )
        {
            double rise = (Model.Panels[panel].At(1) - Model.Panels[panel].At(-1)).Imaginary;
            moments[basis.Place(side, isMagnetic: false, BorFunction.Along)] = 2 * Math.PI * rise * GapField(gap);
        }

        return moments;
    }

    private void AddSurfaceImpedances()
    {
        var shares =
            from function in Model.Basis.Functions.Index()
            from term in function.Item.Terms
            group (Unknown: function.Index, Term: term) by (Model.Basis.Sides[term.Side], term.Component);
        foreach (var group in shares)
        {
            var ((panel, _), component) = group.Key;
            var impedance = SurfaceImpedance(panel);
            foreach (var (test, source) in impedance == 0 ? [] : group.SelectMany(a => group.Select(b => (a, b))))
            {
                double overlap = Model
                    .Points[panel]
                    .Sum(point =>
                        point.Weight
                        * SquareOf(point, component)
                        * point.Polynomials[test.Term.Degree]
                        * point.Polynomials[source.Term.Degree]
                    );
                _resistive[(test.Unknown, source.Unknown)] =
                    _resistive.GetValueOrDefault((test.Unknown, source.Unknown))
                    + impedance * test.Term.Weight * source.Term.Weight * overlap;
            }
        }
    }
}
