namespace GpuCem.Solvers.Bor;

/// <summary>The power that a body's media, metals and loads take.</summary>
internal static class BorLosses
{
    /// <summary>A lossy region takes what enters it, and that holds the loss of any metal that faces it.</summary>
    public static double Total(BorField field)
    {
        var model = field.Model;
        double OfSide(PanelSide side, int number)
        {
            var border = model.Panels[side.Panel].Border;
            return model.Regions[side.Region].IsLossless ? InMetal(field, side, number)
                : !border.IsMetal ? Entering(field, side, number)
                : border.Gap >= 0 ? FromGap(field, side, number)
                : 0;
        }

        var elements = Enumerable.Range(model.Job.Problem.Ports.Count, model.Job.Problem.Elements.Count);
        return model.Basis.Sides.Select(OfSide).Sum() - elements.Sum(gap => field.Wave(gap).Accepted);
    }

    /// <summary>Modes carry power apart from one another, so their shares add.</summary>
    private static double Sum(
        BorField field,
        PanelSide side,
        int number,
        Func<RingPoint, RingCurrents, double> density
    ) =>
        field
            .Model.Points[side.Panel]
            .Sum(point => point.Weight * field.Harmonics(number, point).Sum(each => density(point, each)))
        / (2 * Physics.Eta0);

    private static double InMetal(BorField field, PanelSide side, int number) =>
        field.Tuning.SurfaceImpedance(side.Panel).Real
        * Sum(field, side, number, (point, currents) =>
            BorTuning.SquareOf(point, BorFunction.Along) * Math.Pow(currents.Electric.X.Magnitude, 2)
            + BorTuning.SquareOf(point, BorFunction.Round) * Math.Pow(currents.Electric.Y.Magnitude, 2)
        );

    /// <summary>n̂·(E × H*) is n̂·(J* × M), and the tangent crossed with φ̂ points to the left.</summary>
    private static double Entering(BorField field, PanelSide side, int number) =>
        (side.Region == field.Model.Panels[side.Panel].Border.Left ? -2 : 2)
        * Math.PI
        * Sum(field, side, number, (_, currents) =>
            (
                currents.Magnetic.X * Complex.Conjugate(currents.Electric.Y)
                + currents.Magnetic.Y * Complex.Conjugate(currents.Electric.X)
            ).Imaginary
        );

    private static double FromGap(BorField field, PanelSide side, int number)
    {
        var (gap, basis) = (field.Model.Panels[side.Panel].Border.Gap, field.Model.Basis);
        var mean = field
            .Tables.Where(each => each.Mode == 0)
            .Select(each => each.Table[basis.Place(number, false, BorFunction.Along)]);
        var panel = field.Model.Panels[side.Panel];
        double share = 2 * Math.PI * (panel.At(1) - panel.At(-1)).Imaginary * field.Tuning.GapField(gap);
        return new PortWave(field.Wave(gap).Voltage, share / Physics.Eta0 * mean.FirstOrDefault()).Accepted;
    }
}
