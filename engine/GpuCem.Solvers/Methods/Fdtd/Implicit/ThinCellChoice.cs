namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// Chooses the cells to step implicitly, by an estimate of the work that is the same on every device.
/// </summary>
internal sealed class ThinCellChoice(Job job, GridAxis[] axes)
{
    /// <summary>What the implicit step adds to the cost of a thin cell, in explicit updates, as measured.</summary>
    private const double ExtraCost = 1.2;

    /// <summary>Unasked, it must promise this speed-up, since a longer step has a larger error.</summary>
    private const double LeastSpeedUp = 1.3;

    /// <summary>
    /// The step grows by no more than this. The rounding noise of the thin cells grows in proportion.
    /// </summary>
    private const double MostGrowth = 20;

    private readonly YeeGrid _plain = new(axes, ThinCells.None);

    public ThinCells Choose()
    {
        var settings = job.Problem.Settings<FdtdSettings>();
        if (Couplings.AreLikely(job))
        {
            job.Findings.WarnIf(
                settings.Implicit is not (ImplicitAxis.None or ImplicitAxis.Auto),
                settings.Where("implicit"),
                "This model has parts that cannot be stepped implicitly, so all its cells are explicit."
            );
            return ThinCells.None;
        }

        return settings.Implicit switch
        {
            ImplicitAxis.None => ThinCells.None,
            ImplicitAxis.Auto => IsFreeToChoose(settings) ? Fastest() : ThinCells.None,
            var axis => Asked(axis - ImplicitAxis.X, settings),
        };
    }

    /// <summary>A case that counts its steps, or that asks for a classic Yee code, means Courant's own step.</summary>
    private bool IsFreeToChoose(FdtdSettings settings) =>
        job.Rules.ChoosesImplicitAxis
        && job.Problem.Solver.Steps is null
        && settings is { Conformal: true, Courant: <= 1 };

    private ThinCells Fastest() =>
        Enumerable
            .Range(0, 3)
            .SelectMany(Candidates)
            .Where(candidate => candidate.SpeedUp >= LeastSpeedUp)
            .OrderByDescending(candidate => candidate.SpeedUp)
            .Select(candidate => candidate.Cells)
            .FirstOrDefault()
            is { } best
        && CanBeShared(best)
            ? best
            : ThinCells.None;

    private ThinCells Asked(int axis, FdtdSettings settings)
    {
        var candidates = Candidates(axis).ToList();
        if (candidates.Count == 0)
        {
            job.Findings.Warn(
                settings.Where("implicit"),
                $"No cell along {Si.AxisName(axis)} can be stepped implicitly, so all are explicit. "
                    + "It must be thinner than some other, and than those at open or periodic faces."
            );
        }

        return candidates.Count == 0 ? ThinCells.None : candidates.MaxBy(candidate => candidate.SpeedUp).Cells;
    }

    /// <summary>Each width along an axis may be the least that stays explicit.</summary>
    private IEnumerable<(ThinCells Cells, double SpeedUp)> Candidates(int axis)
    {
        var line = axes[axis];
        double[] widths = [.. Enumerable.Range(0, line.Cells).Select(line.Width).Order()];

        // The layers repeat the outermost cells, and a periodic axis is joined there.
        double widest = line.Low.IsWall ? widths[^1] : line.Width(0);
        widest = line.High.IsWall ? widest : Math.Min(widest, line.Width(line.Cells - 1));
        double turning = new YeeGrid(axes, new(axis, 0)).RowCost / _plain.RowCost;
        return from thin in Enumerable.Range(1, widths.Length - 1)
            let cells = new ThinCells(axis, widths[thin])
            where cells.Include(axis, widths[thin - 1]) && !cells.Include(axis, widest)
            let growth = cells.StabilityLimit(axes) / _plain.StabilityLimit
            where growth <= MostGrowth
            select (cells, growth / (turning * (1 + ExtraCost * (thin + 1) / line.Cells)));
    }

    private bool CanBeShared(ThinCells cells) =>
        GridLayout.Divided(job, new(axes, cells), job.Problem.Settings<FdtdSettings>().Split) is not null;
}
