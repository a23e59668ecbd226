namespace GpuCem.Formats;

/// <summary>The <c>[mom]</c> table.</summary>
internal sealed class MomSection : IMethodSection
{
    private static readonly MomSettings Defaults = new();

    public string Name => "mom";

    public string Description => "Settings of the method of moments.";

    public MethodSettings Read(CaseTable table)
    {
        double[] currents = table.Get("currents", Kinds.Series(Kinds.Frequency), [], "The frequencies at which surface currents are written. The default is those of the monitors.");
        return new MomSettings
        {
            Origin = table.Origin,
            Formulation = table.Get(
                "formulation",
                Kinds.Word(("auto", Formulation.Auto), ("efie", Formulation.Efie), ("cfie", Formulation.Cfie), ("pmchwt", Formulation.Pmchwt)),
                Defaults.Formulation,
                "auto (default) is CFIE on closed metal bodies, EFIE on other metal and PMCHWT on dielectrics. efie puts the EFIE on all metal."),
            Alpha = table.Get("alpha", Kinds.Number, Defaults.Alpha, "The EFIE's share of the CFIE. The default is 0.9."),
            Acceleration = table.Get("acceleration", Kinds.Word(("auto", Acceleration.Auto), ("dense", Acceleration.Dense)), Defaults.Acceleration, "How the matrix is held: auto (default) or dense."),
            Solver = table.Get("solver", Kinds.Word(("lu", LinearSolver.Lu), ("gmres", LinearSolver.Gmres)), Defaults.Solver, "lu (default), or gmres for a large body with few excitations."),
            Tolerance = table.Get("tolerance", Kinds.Number, Defaults.Tolerance, "The relative residual at which GMRES stops. The default is 1e-4."),
            MaxIterations = table.Get("max_iterations", Kinds.Count, Defaults.MaxIterations, "The iterations after which GMRES gives up. The default is 1000."),
            RefineEdges = table.Get("refine_edges", Kinds.Flag, Defaults.RefineEdges, "false leaves out the row of thin triangles along sharp metal edges."),
            Currents = table.Has("currents") ? currents : null,
        };
    }
}
