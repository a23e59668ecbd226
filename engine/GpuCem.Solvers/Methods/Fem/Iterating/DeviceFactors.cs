namespace GpuCem.Solvers.Fem;

/// <summary>
/// The factors of a complex symmetric matrix, kept and applied on the devices of a team in their precision. This is
/// substructuring: each member eliminates its subdomains, and only the values on their interfaces are exchanged.
/// </summary>
internal sealed class DeviceFactors
{
    /// <summary>The indices that go with each column of a block.</summary>
    private const int ColumnBytes = 16;

    private readonly FrontTree _tree;
    private readonly Team _team;
    private readonly List<FactorLevel>[] _stages;

    /// <summary>[front][step]: its level, and its place there. Other members' fronts have none.</summary>
    private readonly (int Level, int Place)[][] _places;

    private readonly int[] _interface;
    private readonly bool[] _isOwn;
    private readonly DenseMatrix _vector;
    private readonly RealBuffer _picked,
        _partial;

    public DeviceFactors(Device device, FrontTree tree, Team team)
    {
        (_tree, _team, _places) = (tree, team, new (int, int)[tree.Fronts.Count][]);
        _stages = [.. Enumerable.Range(0, tree.LastStage + 1).Select(stage => Levels(device, stage))];
        long work = _stages.SelectMany(levels => levels).Select(level => level.WorkLength).DefaultIfEmpty().Max();
        (_picked, _partial) = (device.Allocate(work), device.Allocate(work));
        _isOwn = new bool[tree.Fronts.Sum(front => front.Pivots)];
        _vector = new(device, 1, _isOwn.Length);
        foreach (int unknown in tree.Of(team.Rank).SelectMany(Pivots))
        {
            _isOwn[unknown] = true;
        }

        _interface = [.. Enumerable.Range(0, tree.Fronts.Count).Where(i => tree.Stages[i] > 0).SelectMany(Pivots)];
    }

    /// <summary>What one member's device holds.</summary>
    public static double Bytes(FrontTree tree, int member, int realSize) =>
        tree.Of(member)
            .SelectMany(i => FrontTree.Steps(tree.Fronts[i]))
            .Sum(step => (2.0 * realSize * step.Rows + ColumnBytes) * Lanes.Pad(step.Columns));

    /// <summary>Takes a block from an <see cref="Elimination"/>.</summary>
    public void Write(int front, int step, double[] block)
    {
        var (level, place) = _places[front][step];
        _stages[_tree.Stages[front]][level].Write(place, block);
    }

    /// <summary>Every member gives the whole right-hand side, and gets the whole solution.</summary>
    public Complex[] Solve(Complex[] side)
    {
        _vector.Write((_, i) => _isOwn[i] ? side[i] : 0);
        for (int stage = 0; stage < _stages.Length; stage++)
        {
            _stages[stage].ForEach(level => level.Forward(_vector, _picked, _partial));
            if (stage < _tree.LastStage)
            {
                SumOntoOwners();
            }
        }

        for (int stage = _tree.LastStage; stage >= 0; stage--)
        {
            foreach (var level in Enumerable.Reverse(_stages[stage]))
            {
                level.Backward(_vector, _picked, _partial);
            }

            if (stage > 0)
            {
                SpreadFromOwners();
            }
        }

        var solution = new Complex[side.Length];
        _vector.Read((_, i, value) => solution[i] = _isOwn[i] ? value : 0);
        _team.Merge<Complex>(solution);
        return solution;
    }

    private int[] Pivots(int front) => _tree.Fronts[front].Unknowns[.._tree.Fronts[front].Pivots];

    /// <summary>A step comes one level after the last one of its stage that it depends on.</summary>
    private List<FactorLevel> Levels(Device device, int stage)
    {
        var (levels, heights) = (new List<List<FactorStep>>(), new int[_tree.Fronts.Count]);
        foreach (int i in _tree.Of(_team.Rank).Where(i => _tree.Stages[i] == stage))
        {
            var (front, places) = (_tree.Fronts[i], new List<(int, int)>());
            heights[i] = _tree.Children[i].Select(child => heights[child]).DefaultIfEmpty().Max();
            foreach (var (first, rows, columns) in FrontTree.Steps(front))
            {
                int level = heights[i]++;
                if (level == levels.Count)
                {
                    levels.Add([]);
                }

                places.Add((level, levels[level].Count));
                levels[level].Add(new(new(front.Unknowns, first, columns), rows));
            }

            _places[i] = [.. places];
        }

        return levels.ConvertAll(steps => new FactorLevel(device, steps));
    }

    private void SumOntoOwners() =>
        OnInterface(values =>
        {
            _team.Add(values);
            ClearOthers(values);
        });

    private void SpreadFromOwners() =>
        OnInterface(values =>
        {
            ClearOthers(values);
            _team.Merge<Complex>(values);
        });

    private void ClearOthers(Complex[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = _isOwn[_interface[i]] ? values[i] : 0;
        }
    }

    private void OnInterface(Action<Complex[]> change)
    {
        var whole = _vector.ReadRow();
        var values = Array.ConvertAll(_interface, unknown => whole[unknown]);
        change(values);
        foreach (var (unknown, value) in _interface.Zip(values))
        {
            whole[unknown] = value;
        }

        _vector.Write((_, i) => whole[i]);
    }
}
