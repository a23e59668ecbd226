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
        // A method that has not opted in is never shown a problem with such parts, so it need not know of them.
        var wireParts = WireParts(problem).ToList();
        bool MaySee(IMethod candidate) => wireParts.Count == 0 || candidate is IWireMethod;
        foreach (var (origin, what) in MaySee(method) ? method.Unsupported(problem, band) : wireParts)
        {
            string[] able = [.. All.Where(other => MaySee(other) && other.Unsupported(problem, band).All(part => part.Origin != origin)).Select(other => other.Name)];
            findings.Refuse(origin, $"The method {method.Name} cannot honour {what}. "
                + (able.Length > 0 ? $"Change it, or use a method that can: {string.Join(", ", able)}." : "No other method can either, so change or remove it."));
        }

        findings.ThrowIfRefused();
    }

    /// <summary>The parts that only an <see cref="IWireMethod"/> can honour.</summary>
    private static IEnumerable<(Origin? Origin, string What)> WireParts(Problem problem) =>
    [
        .. problem.Objects.Where(body => body.Shape is Wire { Segments: not null }).Take(1).Select(body => (body.Where("segments"), "wires with a given number of segments")),
        .. problem.Sources.OfType<WireFeed>().Select(feed => (feed.Origin, $"a {(feed.IsCurrent ? "current" : "voltage")} source on a wire")),
        .. problem.Ports.OfType<LumpedPort>().Where(port => port.HasLevel).Select(port => (port.Origin, "a port with a given voltage or current")),
        .. problem.Elements.Where(element => element.Reactance is not null).Select(element => (element.Where("reactance"), "a fixed reactance")),
        .. problem.Networks.Select(network => (network.Origin, network is TransmissionLine ? "a transmission line between wires" : "an admittance network between wires")),
        .. new[] { problem.Ground }.OfType<Ground>().Select(ground => (ground.Origin, "a [ground]")),
        .. problem.Monitors.OfType<FieldGridMonitor>().Select(grid => (grid.Origin, $"the near field '{grid.Name}' on given points")),
        .. problem.LaterRuns.Take(1).Select(run => (run.Origin, "a deck of several runs")),
    ];
}

/// <summary>A method that knows the parts of wire antennas: segments, feeds, fixed reactances, networks, grounds and grids of field points.</summary>
internal interface IWireMethod : IMethod;
