namespace GpuCem.Model;

/// <summary>The checks on a design region and its goals that need no mesh.</summary>
internal static class DesignRules
{
    private static readonly string[] DirectedTables =
    [
        "E_theta",
        "E_phi",
        "rcs",
        "directivity",
        "gain",
        "realized_gain",
    ];

    public static void Check(Problem problem, Findings findings)
    {
        if (problem.Methods.OfType<DesignSettings>().LastOrDefault() is not { } design)
        {
            return;
        }

        if (problem.Methods.FirstOrDefault(each => each is ScanSettings or InversionSettings) is { } other)
        {
            findings.Refuse(
                design.Origin,
                $"The case has both [design] and [{(other is ScanSettings ? "scan" : "invert")}], which gives no table "
                    + "that a design can follow. Remove one of them."
            );
            return;
        }

        CheckRegion(problem, design, findings);
        CheckNumbers(design, findings);
        MaterialRules.Check(design.Background, findings);
        findings.Require(
            design.Goals.Count is > 0 and <= DesignSettings.MostGoals,
            design.Where("goals"),
            $"Give the design from 1 to {DesignSettings.MostGoals} goals."
        );
        findings.Require(
            design.Goals.SelectMany(goal => goal.Frequencies).Distinct().Count() <= DesignSettings.MostFrequencies,
            design.Where("goals"),
            $"The goals have more frequencies between them than the limit of {DesignSettings.MostFrequencies}. "
                + "A few across the band are enough."
        );
        foreach (var goal in design.Goals.Take(DesignSettings.MostGoals))
        {
            CheckTable(problem, goal, findings);
            CheckMeasure(problem, goal, findings);
        }
    }

    /// <summary>Whether it is a design region that a case asks to have optimised, and not its parameters.</summary>
    /// <exception cref="BadInputException">It asks for both.</exception>
    public static bool IsToBeShaped(Problem problem)
    {
        var design = problem.Methods.OfType<DesignSettings>().LastOrDefault();
        return design is not null && problem.Methods.OfType<OptimizeSettings>().Any()
            ? throw new BadInputException(
                design.Origin,
                "The case has both [design] and [optimize], and one search follows only one. Remove the other."
            )
            : design is not null;
    }

    private static void CheckRegion(Problem problem, DesignSettings design, Findings findings)
    {
        var named = problem.Objects.Where(body => body.Name == design.Region).DistinctBy(body => body.Shape).ToList();
        if (named is not [var body])
        {
            findings.Refuse(
                design.Where("region"),
                named.Count > 1
                    ? $"Several objects are called '{design.Region}'. Give the design region a name of its own."
                    : $"No object is called '{design.Region}'. Add a box of the design's material with that name."
            );
            return;
        }

        if (body.Shape is not Box { HasNoThickness: false } box)
        {
            findings.Refuse(
                design.Where("region"),
                $"The design region '{body.Name}' must be a plain box with a volume, square to the axes."
            );
            return;
        }

        ProblemRules.RequireInside(problem, box, body.Origin, $"The design region '{body.Name}'", findings);
    }

    private static void CheckNumbers(DesignSettings design, Findings findings)
    {
        findings.Require(
            design.Pixel is not { } pixel || pixel.Smallest > 0 && double.IsFinite(pixel.Largest),
            design.Where("pixel"),
            "pixel must be above zero."
        );
        findings.Require(
            ProblemRules.IsPositive(design.MinFeature ?? 1),
            design.Where("min_feature"),
            "min_feature must be above zero."
        );
        findings.Require(
            design.Mirror.Append(design.Extrude ?? 0).All(axis => axis is >= 0 and < 3),
            design.Origin,
            "The axes of a design are 0, 1 and 2."
        );
        findings.Require(design.Start is >= 0 and <= 1, design.Where("start"), "start must be from 0 to 1.");
        findings.Require(
            design.Density is not { } given
                || given.Length > 0 && given.Cast<float>().All(density => density is >= 0 and <= 1),
            design.Where("file"),
            "Every density of the design must be from 0 to 1."
        );
        findings.Require(
            design.Iterations is >= 1 and <= DesignSettings.MostIterations,
            design.Where("iterations"),
            $"iterations must be from 1 to {DesignSettings.MostIterations}."
        );
    }

    private static void CheckTable(Problem problem, DesignGoal goal, Findings findings)
    {
        bool isNetwork = goal.Table == DesignGoal.Network;
        var monitor = goal.MonitorIn(problem);
        bool isDirected = monitor is FarFieldMonitor && DirectedTables.Contains(goal.Quantity);
        bool isPower = (monitor, goal.Quantity) is (FluxMonitor, "power") or (FarFieldMonitor, "radiated_power");
        if (!(isNetwork || isDirected || isPower))
        {
            findings.Refuse(
                goal.Where("table"),
                $"A design cannot follow the table '{goal.Table}'. Name {DesignGoal.Network}, NAME/power of one of "
                    + "the case's flux monitors, or of a far field NAME/ and one of "
                    + $"{string.Join(", ", DirectedTables)} and radiated_power."
            );
            return;
        }

        bool IsPort(int number) => number >= 1 && number <= problem.Ports.Count;
        findings.Require(
            isNetwork ? goal.Ports is var (to, from) && IsPort(to) && IsPort(from) : goal.Ports is null,
            goal.Where("at"),
            isNetwork
                ? $"A goal on {DesignGoal.Network} needs at = [to, from], "
                    + $"two of the case's {problem.Ports.Count} ports."
                : $"Only a goal on {DesignGoal.Network} has ports. Remove at."
        );
        findings.Require(
            isDirected ? goal.Direction is (>= -180 and <= 180, >= -360 and <= 360) : goal.Direction is null,
            goal.Where("theta"),
            isDirected
                ? "A goal on a far field needs a direction in degrees: "
                    + "theta from −180 to 180, and phi from −360 to 360."
                : $"The table '{goal.Table}' has no directions. Remove theta and phi."
        );
    }

    private static void CheckMeasure(Problem problem, DesignGoal goal, Findings findings)
    {
        const double Rounding = 1e-9;
        bool IsInBand(double frequency) =>
            problem.Band is { } band
            && frequency > 0
            && frequency >= band.Low * (1 - Rounding)
            && frequency <= band.High * (1 + Rounding);
        findings.Require(
            goal.Frequencies.Count is > 0 and <= DesignSettings.MostFrequencies && goal.Frequencies.All(IsInBand),
            goal.Where("frequency"),
            $"A goal needs from 1 to {DesignSettings.MostFrequencies} frequencies, all within the case's band. "
                + "Correct them, or give a band that holds them."
        );
        findings.Require(
            goal.IsOfPhasor || goal.Measure is not (DesignMeasure.Imaginary or DesignMeasure.Phase),
            goal.Origin,
            $"The table '{goal.Table}' is real, so it has no phase and no imaginary part. Use \"value\"."
        );
        findings.Require(
            goal.Target is not { } target || double.IsFinite(target) && !goal.Maximize,
            goal.Where("equal"),
            "A goal's target must be finite, and its distance from that cannot be maximised."
        );
        findings.Require(ProblemRules.IsPositive(goal.Weight), goal.Where("weight"), "weight must be above zero.");
    }
}
