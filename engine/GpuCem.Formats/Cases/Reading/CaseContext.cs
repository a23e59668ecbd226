namespace GpuCem.Formats;

/// <summary>What the parts of a case share while it is read: its unit, parameters, materials and mistakes.</summary>
internal sealed class CaseContext(string folder)
{
    private readonly Dictionary<string, Quantity> _values = [];
    private readonly HashSet<string> _evaluating = [];
    private (string Name, Quantity Value)? _variable;
    private double _objectCount;
    private double _vertexCount;

    public Findings Findings { get; } = new();

    public double LengthUnit { get; set; } = 1;

    public Band? Band { get; set; }

    public IReadOnlyDictionary<string, Node> Parameters { get; set; } = new Dictionary<string, Node>();

    public Dictionary<string, Material> Materials { get; } =
        new[] { Material.Vacuum, Material.Pec, Material.Copper }.ToDictionary(
            material => material.Name,
            StringComparer.OrdinalIgnoreCase
        );

    /// <summary>The case's board, once it is read.</summary>
    public Board? Board { get; set; }

    /// <summary>The circuits that have been read or fitted, by their file and settings.</summary>
    public Dictionary<object, Netlist> Circuits { get; } = [];

    /// <summary>The parameters that some number is worked out from.</summary>
    public HashSet<string> InArithmetic { get; } = [];

    /// <summary>The data and mesh files that the case names.</summary>
    public List<string> Files { get; } = [];

    /// <summary>
    /// Adds bodies and their copies to the case's counts, or refuses them if that would pass a limit.
    /// </summary>
    public void Count(CaseTable table, IReadOnlyList<Body> bodies, double copies = 1)
    {
        static double Vertices(Shape part) =>
            (part as TriangleMesh)?.Vertices.Count ?? (part as Polygon)?.Loops().Sum(loop => loop.Count) ?? 0;
        var parts = bodies.SelectMany(body => body.Shape.Parts()).ToList();
        var (objects, vertices) = (_objectCount + copies * parts.Count, _vertexCount + copies * parts.Sum(Vertices));
        table.Require(
            objects <= Limits.Objects && vertices <= Limits.Vertices,
            "array",
            $"The case would pass the limit of {Limits.Objects} objects or {Limits.Vertices} vertices. "
                + "Use fewer copies, or periodic faces."
        );
        (_objectCount, _vertexCount) = table.IsSound ? (objects, vertices) : (_objectCount, _vertexCount);
    }

    /// <summary>Works something out while a name stands for a value, in place of any parameter of that name.</summary>
    public T With<T>(string name, Quantity value, Func<T> evaluate)
    {
        _variable = (name, value);
        try
        {
            return evaluate();
        }
        finally
        {
            _variable = null;
        }
    }

    /// <summary>The full path of a file that the case names, with either kind of slash.</summary>
    public string Locate(string path)
    {
        Files.Add(Path.Combine(folder, path.Replace('\\', '/')));
        return Files[^1];
    }

    /// <summary>The value of a number or an expression.</summary>
    /// <exception cref="FormatException">It has none.</exception>
    public Quantity Evaluate(Node node) =>
        node switch
        {
            ScalarNode { Value: double number } when double.IsFinite(number) => new(number),
            ScalarNode { Value: string text } => Expression.Evaluate(text, LengthUnit, Operand),
            _ => throw new FormatException("a finite number is needed here"),
        };

    public Quantity Parameter(string name)
    {
        if (_variable is { } variable && variable.Name == name && _evaluating.Count == 0)
        {
            return variable.Value;
        }

        if (_values.TryGetValue(name, out var known))
        {
            return known;
        }

        if (!Parameters.TryGetValue(name, out var node))
        {
            return Expression.Constant(name)
                ?? throw new FormatException(
                    $"there is no parameter '{InputFile.Excerpt(name)}'. "
                        + $"{(Parameters.Count > 0 ? $"Did you mean '{Spelling.Nearest(name, Parameters.Keys)}'? " : "")}Define "
                        + "it under [parameters]"
                );
        }

        if (_evaluating.Count >= Limits.Nesting || !_evaluating.Add(name))
        {
            throw new FormatException(
                $"the parameter '{InputFile.Excerpt(name)}' depends on itself, "
                    + $"or on a chain of more than {Limits.Nesting} others. Give it a value"
            );
        }

        try
        {
            return _values[name] = Evaluate(node);
        }
        finally
        {
            _evaluating.Remove(name);
        }
    }

    private Quantity Operand(string name)
    {
        InArithmetic.Add(name);
        return Parameter(name);
    }
}
