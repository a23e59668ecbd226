namespace GpuCem.Formats;

/// <summary>The <c>[bor]</c> table.</summary>
internal sealed class BorSection : IMethodSection
{
    private static readonly BorSettings Defaults = new();

    public string Name => "bor";

    public string Description => "Settings of the method of moments for bodies of revolution.";

    public MethodSettings Read(CaseTable table) =>
        new BorSettings
        {
            Origin = table.Origin,
            Order = table.Get(
                "order",
                Kinds.Count,
                Defaults.Order,
                "The degree of the current along each panel, from 1 to 8. The default is 4."
            ),
            Grading = table.Get(
                "grading",
                Kinds.Number,
                Defaults.Grading,
                "The exponent of the mesh at tips and edges, from 1 (none) to 6. The default is 5."
            ),
            SmoothAngle = table.Get(
                "smooth_angle",
                Kinds.Angle,
                Defaults.SmoothAngle,
                "A profile that turns by less at each point is a smooth curve. The default is 16, and 0 keeps its sides."
            ),
        };
}
