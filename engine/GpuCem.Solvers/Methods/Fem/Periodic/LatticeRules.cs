namespace GpuCem.Solvers.Fem;

/// <summary>What the finite elements cannot do in a periodic cell.</summary>
internal static class LatticeRules
{
    public static IEnumerable<Use> Limits(Problem problem)
    {
        var groups = Use.Of(problem.Mesh.Regions, region =>
            region.Boundary == Boundary.Periodic
                ? $"the periodic group '{region.Group}' (make the boundary under [domain] periodic)"
                : null
        );
        if (problem.Domain.PeriodicAxes.Length == 0)
        {
            return groups.Concat(
                Use.Of(problem.Monitors.OfType<ReflectionMonitor>(), monitor =>
                    $"monitor '{monitor.Name}' without periodic faces along two axes"
                )
            );
        }

        var waves = problem.Sources.OfType<PlaneWave>().ToList();
        return
        [
            .. groups,
            .. Use.Of(problem.Sources.OfType<Dipole>(), _ => "a point dipole in a periodic cell (use a lumped port)"),
            .. Use.Of(waves, wave => problem.Domain.PeriodicAxes.Length != 2
                    ? "a plane wave in a cell that is not periodic along just two axes"
                : (wave.Direction.Normalized() - waves[0].Direction.Normalized()).Length > 1e-9
                    ? "plane waves from two directions in a periodic cell"
                : null),
            .. Use.Of(problem.Monitors, monitor => monitor switch
                {
                    FarFieldMonitor or MonostaticMonitor =>
                        $"monitor '{monitor.Name}': an endless array has no far field",
                    BandMonitor or ResonanceMonitor when waves.Count + problem.Ports.Count > 0 =>
                        $"monitor '{monitor.Name}': "
                            + "the modes of a periodic cell beside sources or ports (run them apart)",
                    ReflectionMonitor when waves.Count == 0 || problem.Ports.Count > 0 =>
                        $"monitor '{monitor.Name}' without a plane wave, or beside a port",
                    _ => null,
                }),
        ];
    }

    public static void CheckSettings(Job job)
    {
        var settings = job.Problem.Settings<FemSettings>();
        (bool IsSet, string Key)[] keys =
        [
            (settings.BoundaryIntegral, "boundary_integral"),
            (settings.OpenBoundary != FemOpenBoundary.AsGiven, "open_boundary"),
            (settings.Solver == FemSolver.Iterative, "solver"),
            (settings.Sweep == FemSweep.Fast, "sweep"),
        ];
        foreach (var (_, key) in keys.Where(each => each.IsSet && job.Problem.Domain.PeriodicAxes.Length > 0))
        {
            job.Findings.Refuse(
                settings.Where(key),
                $"A periodic cell is solved directly at each frequency, with open ends of its own. Remove {key}."
            );
        }
    }

    public static void CheckMesh(FemModel model)
    {
        var (mesh, volume, findings) = (model.Mesh, model.Mesh.Volume, model.Job.Findings);
        var joined = mesh.Periodic.Twins.Where(pair => mesh.IsLive(pair.Key.Cell) && mesh.IsLive(pair.Value.Cell));
        var edges = joined.SelectMany(pair => HuygensSurface.Edges(volume.Ring(pair.Key))).ToHashSet();
        foreach (
            var face in mesh
                .Faces.Where(face =>
                    face.Kind == FaceKind.Port && HuygensSurface.Edges(volume.Ring(face.Side)).Any(edges.Contains)
                )
                .DistinctBy(face => face.Port)
        )
        {
            findings.Refuse(
                face.Port!.Origin,
                "The port reaches a periodic face, and its mode is that of a "
                    + "guide with walls of its own. Give it walls, or move the cell."
            );
        }

        foreach (
            var face in mesh
                .Faces.Where(face =>
                    face is { Kind: FaceKind.Impedance, Material.SheetResistance: not null }
                    && mesh.Periodic.Shift(face.Side) != default
                )
                .Take(1)
        )
        {
            findings.Refuse(
                face.Material!.Origin,
                $"A film of '{face.Material.Name}' lies in a periodic side of the domain. Move it inside."
            );
        }
    }
}
