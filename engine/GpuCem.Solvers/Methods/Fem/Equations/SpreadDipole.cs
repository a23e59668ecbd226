namespace GpuCem.Solvers.Fem;

/// <summary>
/// A dipole's cloud of current and its images in the walls, integrated over the cells that they reach.
/// </summary>
internal sealed class SpreadDipole
{
    private readonly List<CurrentCloud> _clouds;
    private readonly Material _medium;

    /// <summary>∫ shape·moment·v dV for each unknown's function v, or for its curl if the dipole is magnetic.</summary>
    private readonly Dictionary<int, double> _tested = [];

    /// <summary>The quadrature points. With the images they make up one whole ball.</summary>
    private readonly List<(double Distance, double Weight)> _shells = [];

    public SpreadDipole(EdgeSpace space, CurrentCloud cloud, ClearBall ball)
    {
        (_clouds, _medium) = ([cloud], ball.Medium);
        ball.Mirrors.ForEach(wall => _clouds.AddRange(_clouds.ConvertAll(each => each.Image(wall))));
        Array.ForEach(ball.Cells, cell => Integrate(space, cell));
    }

    public void AddTo(Complex[] side, double frequency)
    {
        // The same rule normalises the cloud, so that its error leaves the moment as it is.
        var gamma = WaveMedium.Of(_medium, frequency).Gamma;
        var strength = _shells
            .Select(shell => shell.Weight * CurrentCloud.FormFactor(gamma, shell.Distance))
            .Aggregate(Complex.Add);
        var drive = _clouds[0].IsMagnetic ? 1 / _medium.Permeability(frequency) : Term.Reactance(frequency);
        foreach (var (unknown, tested) in _tested)
        {
            side[unknown] -= drive / strength * tested;
        }
    }

    /// <summary>What must be added to the elements' field at a point to make it that of the point dipole.</summary>
    public FieldPair Remainder(Vec3 point, double frequency)
    {
        var medium = WaveMedium.Of(_medium, frequency);
        return _clouds.Aggregate(default(FieldPair), (sum, cloud) => sum + cloud.Remainder(point, medium));
    }

    private void Integrate(EdgeSpace space, int cell)
    {
        var (basis, map, unknowns) = (space.Basis(cell), space.Mesh.Map(cell), space.Unknowns(cell));
        var atRule = basis.AtRule;
        foreach (var (point, rule) in basis.Cell.Rule.Index())
        {
            var mapped = map.At(basis.Cell.RuleWeights[point]);
            var moment = default(Vec3);
            foreach (var cloud in _clouds.Where(cloud => (mapped.At - cloud.At).Length < cloud.Radius))
            {
                double distance = (mapped.At - cloud.At).Length;
                double weight = rule.Weight * Math.Abs(mapped.Determinant) * cloud.Shape(distance);
                _shells.Add((distance, weight));
                moment += weight * cloud.Moment;
            }

            foreach (var (unknown, function) in unknowns.Zip(atRule[point]))
            {
                if (unknown != EdgeSpace.OnMetal)
                {
                    var field = _clouds[0].IsMagnetic ? mapped.Curl(function.Curl) : mapped.Field(function.Value);
                    _tested[unknown] = _tested.GetValueOrDefault(unknown) + moment.Dot(field);
                }
            }
        }
    }
}
