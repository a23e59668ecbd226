namespace GpuCem.Solvers.Fem;

/// <summary>
/// Chooses the mesh and the orders of the next pass. It refines where a forecast gains most for its unknowns, again and
/// again, until the errors that it expects add up to a goal. That evens out the jumps. A smooth cell has its order
/// raised, and is split only at the highest. One at a singular edge is split towards that edge.
/// </summary>
internal sealed class RefinementPlanner
{
    private const int MostRounds = 60;

    /// <summary>Steps that together gain less than this share of the error are not worth taking.</summary>
    private const double Futile = 0.05;

    /// <summary>
    /// A round takes the steps that gain at least this share of what the best gains for each unknown.
    /// </summary>
    private const double Worthwhile = 0.2;

    /// <summary>A cell is lowered if it then still has less than this share of its part of the goal.</summary>
    private const double Idle = 0.1;

    /// <summary>No edge under this many of the mesh's tolerances is halved.</summary>
    private const double Shortest = 30;

    /// <summary>
    /// The shares of an error that are left by halving towards an edge, and by halving a smooth cell.
    /// </summary>
    private const double LeftAtEdge = 0.5,
        LeftInside = 0.1;

    private readonly FemSettings _settings;
    private readonly int _highest;
    private readonly double _present;
    private FemMesh _mesh;
    private SingularEdges _singular;
    private CellForecast[] _cells;

    public RefinementPlanner(EdgeSpace space, CellError[] errors, FemSettings settings)
    {
        (_settings, _highest, _mesh, _singular) = (
            settings,
            AdaptRules.HighestOrder(settings),
            space.Mesh,
            new(space.Mesh)
        );
        _cells = [.. errors.Select((error, cell) => CellForecast.Of(space.OrderOf(cell), error))];
        _present = Expected;
    }

    /// <summary>
    /// A singular edge raises its cells no further, since all the parts cut from them would inherit that.
    /// </summary>
    private int OrderAtEdge => _mesh.IsSection ? 2 : 3;

    /// <summary>How many cells are added for each that is split towards an edge, and for each that is halved.</summary>
    private (double Graded, double Halved) AddedCells => _mesh.IsSection ? (2, 5) : (5, 15);

    private double Expected => _cells.Sum(cell => cell.Error);

    /// <summary>
    /// The space that is expected to reach a goal, or come nearest it. Null if nothing can be refined.
    /// </summary>
    public EdgeSpace? Reach(double goal)
    {
        Lower(goal);
        for (int round = 0; round < MostRounds && HasRoom() && Choose(Expected - goal) is { Count: > 0 } steps; round++)
        {
            Take(steps);
            Lower(goal);
        }

        return Expected < (1 - Futile) * _present ? new(_mesh, Array.ConvertAll(_cells, cell => cell.Order)) : null;
    }

    /// <summary>
    /// A cell keeps to the order of an aperture that it touches. At a higher one it would follow the aperture's wrong
    /// field smoothly, and no jump would show the error.
    /// </summary>
    private int HighestOf(int cell) =>
        _mesh.TouchesAperture(cell) ? Math.Min(_highest, MixedOrders.HighestOnAperture) : _highest;

    /// <summary>
    /// Gives back the orders that cells do not need for a goal, down to the one that the case began with.
    /// </summary>
    private void Lower(double goal)
    {
        foreach (
            int cell in _mesh.Cells.Where(cell =>
                _cells[cell].Order > _settings.Order && _singular.NodesOf(cell).Length == 0
            )
        )
        {
            var lowered = _cells[cell].Lowered();
            _cells[cell] = lowered.Error < Idle * goal / _mesh.Cells.Length ? lowered : _cells[cell];
        }
    }

    /// <summary>About how many unknowns a cell of an order brings.</summary>
    private double Unknowns(int cell, int order) =>
        _mesh.IsSection ? order * (order + 0.5)
        : _mesh.Volume.Shape(cell) == ElementShape.Tetrahedron ? order * (order * order + order + 0.4) / 2
        : order * order * order * (_mesh.Volume.Shape(cell) == ElementShape.Prism ? 1.5 : 3);

    private bool HasRoom() =>
        _mesh.Cells.Sum(cell => Unknowns(cell, _cells[cell].Order)) < 2.0 * AdaptRules.MostUnknowns(_settings);

    /// <summary>The best steps, and no more of them than gain what is wanted.</summary>
    private List<Step> Choose(double wanted)
    {
        var steps = _mesh.Cells.Select(BestStep).OfType<Step>().OrderByDescending(step => step.Merit).ToList();
        var chosen = new List<Step>();
        wanted = steps.Sum(step => step.Gain) < Futile * Expected ? 0 : wanted;
        foreach (var step in steps.TakeWhile(step => wanted > 0 && step.Merit >= Worthwhile * steps[0].Merit))
        {
            chosen.Add(step);
            wanted -= step.Gain;
        }

        return chosen;
    }

    private Step? BestStep(int cell)
    {
        var (now, isSingular) = (_cells[cell], _singular.NodesOf(cell).Length > 0);
        double size = Unknowns(cell, now.Order);
        bool canSplit =
            !_settings.KeepMesh
            && _mesh.FreeEdgesOf(cell).Min(edge => edge.Length) >= Shortest * _mesh.Volume.Tolerance;
        bool isGraded = canSplit && isSingular && now.Jumps > now.Wave;
        Step? raise =
            now.Order < (isGraded ? Math.Min(HighestOf(cell), OrderAtEdge) : HighestOf(cell))
                ? new(cell, Move.Raise, now.Error - now.Raised(isSingular).Error, Unknowns(cell, now.Order + 1) - size)
                : null;
        Step? split =
            isGraded ? new(cell, Move.Grade, (1 - LeftAtEdge) * now.Jumps, AddedCells.Graded * size)
            : canSplit && raise is null ? new(cell, Move.Halve, (1 - LeftInside) * now.Error, AddedCells.Halved * size)
            : null;
        return new[] { raise, split }.Where(step => step?.Gain > 0).MaxBy(step => step!.Merit);
    }

    private void Take(List<Step> steps)
    {
        var cells = steps.ToLookup(step => step.Move, step => step.Cell);
        foreach (int cell in cells[Move.Raise])
        {
            _cells[cell] = _cells[cell].Raised(_singular.NodesOf(cell).Length > 0);
        }

        List<CellEdge> edges =
        [
            .. _singular.Spokes([.. cells[Move.Grade].SelectMany(_singular.NodesOf)]),
            .. cells[Move.Grade]
                .Where(cell => _singular.NodesOf(cell).Length == _mesh.Volume.Corners(cell).Length)
                .SelectMany(_mesh.FreeEdgesOf),
            .. cells[Move.Halve].SelectMany(_mesh.FreeEdgesOf),
        ];
        if (edges.Count > 0)
        {
            Follow(EdgeSplitter.Halve(_mesh, edges));
        }
    }

    /// <summary>Moves on to a split mesh, whose cells inherit their parents' forecasts.</summary>
    private void Follow(SplitMesh split)
    {
        var mesh = new FemMesh(_mesh, split);
        var (singular, cells) = (new SingularEdges(mesh), new CellForecast[mesh.Volume.Count]);
        foreach (var family in Enumerable.Range(0, cells.Length).GroupBy(cell => split.Parents[cell]))
        {
            double whole = family.Sum(cell => mesh.Volume.Volumes[cell]);
            double Share(int cell) => mesh.Volume.Volumes[cell] / whole;
            bool Touches(int cell) => singular.NodesOf(cell).Length > 0;
            var (parent, touching) = (_cells[family.Key], family.Where(Touches).Sum(Share));
            foreach (int cell in family)
            {
                double length = mesh.Length(cell) / _mesh.Length(family.Key);
                cells[cell] =
                    touching > 0
                        ? parent.PartAtEdge(Share(cell), length, touching, Touches(cell))
                        : parent.Part(Share(cell), length);
            }
        }

        (_mesh, _singular, _cells) = (mesh, singular, cells);
    }

    private enum Move
    {
        Raise,

        /// <summary>Halve the edges that leave a singular one.</summary>
        Grade,

        /// <summary>Halve all the cell's edges.</summary>
        Halve,
    }

    /// <param name="Gain">By how much the error is expected to fall.</param>
    /// <param name="Cost">In unknowns.</param>
    private sealed record Step(int Cell, Move Move, double Gain, double Cost)
    {
        public double Merit => Gain / Cost;
    }
}
