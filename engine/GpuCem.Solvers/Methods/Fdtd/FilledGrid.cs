namespace GpuCem.Solvers.Fdtd;

/// <summary>A problem's grid with its objects in it, before any port or time step.</summary>
/// <param name="Media">Null for a grid that cannot fit the device: its size is all that the user needs to hear.</param>
internal sealed record FilledGrid(GridLayout Layout, SceneBuilder Scene, MediumBuilder? Media)
{
    /// <summary>The grid of the run's checkpoint, or else one that is connected as the objects are.</summary>
    public static FilledGrid Of(Job job)
    {
        var surfaces = new ObjectSurfaces(job);
        var slotted = new SlottedProblem(job.Problem, ThinSlotFinder.Find(job, surfaces.Weld));
        FilledGrid? made = null;
        GridLines Make()
        {
            var moved = new MovedLines(job);
            made = FaithfulGrid.Find<FilledGrid>(job, (trial, refinements) =>
            {
                var closed = trial with { Problem = slotted.Closed() };
                var mesh = CheapRefinement.Of(closed, surfaces.Weld);
                var mesher = new GridMesher(
                    closed with
                    {
                        Problem = closed.Problem with { Mesh = mesh },
                    },
                    surfaces.Weld
                );
                double fineness = mesh == job.Problem.Mesh ? 1 : mesher.Resolution.Refinement;
                var lines = new GridLines(
                    mesher.Domain,
                    moved.For(mesher.Lines(6.0 * job.RealSize, slotted.Refined(refinements, fineness)))
                );
                var filled = On(trial, lines, thin: null, surfaces, slotted);
                var widened = trial with { Problem = slotted.Widened(filled.Layout.Grid) };
                bool isCompared =
                    filled.Media is not null && job.Rules.KeepsConnections && trial.Findings.Mistakes.Count == 0;
                var differences = isCompared ? MapEdges.Differences(widened, filled.Media!.Map, surfaces.Weld) : [];
                return new(filled, lines.Nodes, mesher.Resolution.Nominal, differences);
            });
            return made.Layout.Lines;
        }

        var lines = job.Mesh<GridLines>("grid", Make, GridLines.Keep);
        var thin = job.Mesh<ThinCells>("thin cells", () => made?.Layout.Grid.Thin ?? ThinCells.None, ThinCells.Keep);
        return made ?? On(job, lines, thin, surfaces, slotted);
    }

    private static FilledGrid On(
        Job job,
        GridLines lines,
        ThinCells? thin,
        ObjectSurfaces surfaces,
        SlottedProblem slotted
    )
    {
        var layout = new GridLayout(job, lines, thin);
        var scene = new SceneBuilder(
            job with
            {
                Problem = slotted.Widened(layout.Grid),
            },
            layout.Grid,
            surfaces.Weld
        ).Build();
        job.Findings.ThrowIfRefused();
        bool fits = job.Shortage(Job.ProcessBytes + layout.BaseBytes) is null;
        return new(layout, scene, fits ? new(job, layout.Grid, layout.Library, scene, slotted.Slots) : null);
    }
}
