namespace GpuCem.Solvers;

/// <summary>The methods of the engine.</summary>
internal static class Methods
{
    public static IReadOnlyList<IMethod> All { get; } = [.. typeof(Methods).Assembly.GetTypes()
        .Where(type => type is { IsClass: true, IsAbstract: false } && type.IsAssignableTo(typeof(IMethod)))
        .Select(type => (IMethod)Activator.CreateInstance(type)!)
        .OrderBy(method => method.Name, StringComparer.Ordinal)];

    public static IMethod Named(SolverSettings solver) => All.FirstOrDefault(method => method.Name.Equals(solver.Method, StringComparison.OrdinalIgnoreCase))
        ?? throw new BadInputException(solver.Where("method"), $"This release has no method '{solver.Method}'. {Spelling.Suggest(solver.Method, [.. All.Select(method => method.Name)])}");

    /// <summary>Refuses the parts that a method cannot honour, and names the methods that can.</summary>
    public static void RequireSupport(IMethod method, Problem problem, Band band, Findings findings)
    {
        foreach (var (origin, what) in method.Unsupported(problem, band))
        {
            string[] able = [.. All.Where(other => other.Unsupported(problem, band).All(part => part.Origin != origin)).Select(other => other.Name)];
            findings.Refuse(origin, $"The method {method.Name} cannot honour {what}. "
                + (able.Length > 0 ? $"Change it, or use a method that can: {string.Join(", ", able)}." : "No other method can either, so change or remove it."));
        }

        findings.ThrowIfRefused();
    }
}
