using static System.FormattableString;

namespace GpuCem.Solvers.Fem.Guides;

/// <summary>What a section must not hold.</summary>
internal static class GuideRules
{
    /// <summary>The outline of a monitor's section.</summary>
    /// <exception cref="BadInputException">The mode solver cannot honour it.</exception>
    public static SectionOutline Outline(Job job, ModesMonitor monitor, Band band)
    {
        var check = new MonitorCheck(job.Problem, monitor, job.Findings);
        check.Require(
            job.Problem.Mesh.File is null,
            "type",
            "it cuts the case's objects, and cannot cut a mesh file. Draw the guide with [[objects]]"
        );
        check.Require(
            job.Problem.Ground is null,
            "type",
            "it does not model the ground of wire antennas. Draw the ground as an object"
        );
        var scene = new SectionScene(job.Problem, monitor, band);
        check.Require(
            !scene.Sides.Contains(Boundary.Periodic),
            "min",
            "a side of its rectangle lies on a periodic face, which it does not model. Give the monitor a boundary of "
                + "\"pec\" or \"pmc\" on the cell's mirror planes"
        );
        foreach (var body in scene.Bodies.Where(body => body.Material.Layers.Count > 0).Take(Findings.MostAlike))
        {
            check.Require(
                false,
                "min",
                $"it cuts object '{body.Name}', whose material has layers. Draw each layer as a solid"
            );
        }

        foreach (
            var body in scene.Bodies.Where(body => Solid.WhyItVanishes(body, band) is not null).Take(Findings.MostAlike)
        )
        {
            check.Require(false, "min", $"it cuts object '{body.Name}', {Solid.WhyItVanishes(body, band)}");
        }

        foreach (var body in scene.Flat.Take(Findings.MostAlike))
        {
            job.Findings.Warn(
                body.Origin,
                $"Object '{body.Name}' lies flat in the plane of monitor '{monitor.Name}', which leaves it out. "
                    + $"If it is part of the guide, give it a length along {Si.AxisName(scene.Frame.Normal)}."
            );
        }

        var rectangle = Box.Around(Arc.InSpace(-scene.Frame.Corner), Arc.InSpace(scene.Frame.Corner))
            .Grown(SectionScene.Weld);
        List<Arc> curves =
        [
            .. scene
                .Curves.Where(curve => curve.Chord != 0 && curve.Bounds.Meets(rectangle))
                .Take(SectionOutline.MostCurves + 1),
        ];
        check.Require(
            curves.Count <= SectionOutline.MostCurves,
            "min",
            Invariant(
                $"its section has more than {SectionOutline.MostCurves:N0} lines and arcs. Make the rectangle smaller, or the objects simpler"
            )
        );
        job.Findings.ThrowIfRefused();
        WarnOfLostParts(scene, job.Findings);
        WarnOfMovedWalls(scene, job);
        return new(scene, curves);
    }

    /// <summary>A domain with no given size grows round the rectangle, and takes its ground plane along.</summary>
    private static void WarnOfMovedWalls(SectionScene scene, Job job)
    {
        var (frame, monitor) = (scene.Frame, scene.Monitor);
        if (monitor.Boundaries is not null || job.Problem is { Domain.Region: not null } or { Objects: [] })
        {
            return;
        }

        var drawn = job.Problem.Objects.Select(body => body.Shape.Bounds()).Aggregate((all, next) => all.Union(next));
        foreach (var (axis, end) in Enumerable.Range(0, 4).Where(side => !scene.IsOpen(side)).Select(frame.FaceOf))
        {
            double gap = (end == 0 ? drawn.Min - monitor.Region.Min : monitor.Region.Max - drawn.Max)[axis];
            job.Findings.WarnIf(
                gap > SectionScene.Weld * frame.Unit,
                monitor.Origin,
                $"Monitor '{monitor.Name}' puts the domain's {(end == 0 ? "lower" : "upper")} wall along "
                    + $"{Si.AxisName(axis)} at its own side, {Si.Format(gap, "m")} beyond the objects. End the "
                    + "rectangle at the wall, or give the monitor a boundary if that is meant."
            );
        }
    }

    private static void WarnOfLostParts(SectionScene scene, Findings findings)
    {
        var frame = scene.Frame;
        bool IsLost(Body body) =>
            !body.Shape.HasNoThickness
            && body.Shape.Bounds().Size is var size
            && Math.Min(size[frame.Axes[0]], size[frame.Axes[1]]) < 10 * SectionScene.Weld * frame.Unit;
        foreach (var body in scene.Bodies.Where(IsLost).Take(Findings.MostAlike))
        {
            findings.Warn(
                body.Origin,
                $"Object '{body.Name}' is thinner than a hundred-thousandth of the rectangle of monitor "
                    + $"'{scene.Monitor.Name}', which may lose it. Make the rectangle smaller, or the object a sheet."
            );
        }
    }
}
