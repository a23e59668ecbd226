namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// A problem with a design region on a Yee grid. It is meshed once, and each design only changes the media of the
/// region. The first member of a team chooses the designs, and all solve them together.
/// </summary>
internal sealed class AdjointPlan : IPlan
{
    private readonly Job _job;
    private readonly DesignTask _task;
    private readonly DesignSettings _design;
    private readonly FdtdPlan _plan;
    private readonly List<AdjointPair> _pairs = [];

    /// <summary>Null for a grid that does not fit the device, which is then never solved.</summary>
    private DesignCells? _cells;

    public AdjointPlan(Job job, DesignTask task)
    {
        (_job, _task, _design) = (job, task, DesignSettings.Of(job.Problem));
        _plan = new(job, onFilled: map => _cells = new(map, _design, task.Place));
        if (_cells is null)
        {
            return;
        }

        _cells.Settle(_plan.Model);
        AdjointRules.CheckPlace(_plan.Model, job.Problem.Objects[task.Place]);
        job.Findings.ThrowIfRefused();
        var goals = _design.Goals.Index().ToList();
        foreach (var excitation in Excitation.All(job.Problem, job.Band))
        {
            var own = goals.FindAll(each => Reads(each.Item, excitation));
            _pairs.AddRange(own.Count > 0 ? [new(_plan, _cells, excitation, own)] : []);
            goals.RemoveAll(own.Contains);
        }

        goals.ForEach(each =>
            job.Findings.Refuse(
                each.Item.Where("table"),
                $"No run of the case gives '{each.Item.Group}'. "
                    + "Under the first excitation a monitor has its plain name."
            )
        );
    }

    private enum Order
    {
        Stop,
        Abandon,
        Objective,
        Gradient,
    }

    public RunSummary Summary
    {
        get
        {
            var summary = _plan.Summary;
            double own = (_cells?.Bytes ?? 0) + _pairs.Select(pair => pair.Bytes).DefaultIfEmpty().Max();
            return summary with { EstimatedMemoryBytes = summary.EstimatedMemoryBytes + (long)own };
        }
    }

    public Effort Effort => _plan.Effort;

    public IReadOnlyList<MeshPicture> Pictures() => _plan.Pictures();

    public Results Solve(Device device)
    {
        if (_job.Team.Rank == 0)
        {
            Lead(device);
        }
        else
        {
            Follow(device);
        }

        return new(Summary, []);
    }

    private bool Reads(DesignGoal goal, Excitation excitation) =>
        goal.Ports is var (_, from)
            ? excitation.Port == from - 1
            : excitation.Named(goal.MonitorIn(_job.Problem)!.Name) == goal.Group;

    private void Lead(Device device)
    {
        // A run that fails does so for all the members, who then wait for no further order.
        bool areListening = true;
        DesignGradient Share(double[] density, bool withGradient)
        {
            Agree(withGradient ? Order.Gradient : Order.Objective);
            _job.Team.Merge<double>(density);
            areListening = false;
            var solved = Evaluate(device, density, withGradient);
            areListening = true;
            return solved;
        }

        var ending = Order.Abandon;
        try
        {
            _task.Lead(new(_cells!.Pixels, _cells.Pixels.StartOf(_design), Share));
            ending = Order.Stop;
        }
        finally
        {
            if (areListening)
            {
                Agree(ending);
            }
        }
    }

    private void Follow(Device device)
    {
        Order order;
        while ((order = Agree(default)) is Order.Objective or Order.Gradient)
        {
            var density = new double[_cells!.Pixels.Count];
            _job.Team.Merge<double>(density);
            Evaluate(device, density, order == Order.Gradient);
        }

        // Within one process the first member's own failure is the one that the caller gets.
        if (order == Order.Abandon && _job.Options.Cluster is not null)
        {
            throw new RunFailedException(Failure.Interrupted, "The first rank has given the design up.");
        }
    }

    private Order Agree(Order own)
    {
        Span<Order> order = [own];
        _job.Team.Merge(order);
        return order[0];
    }

    private DesignGradient Evaluate(Device device, double[] density, bool withGradient)
    {
        var model = Filled(density);
        double[][] measures = [.. _design.Goals.Select(goal => new double[goal.Frequencies.Count])];
        double[]? gradient = withGradient ? new double[density.Length] : null;
        int earlierRuns = _pairs.Sum(pair => pair.Runs);
        using (device.Scope())
        {
            var state = new YeeState(device, model);
            _pairs.ForEach(pair => pair.Solve(model, state, measures, gradient));
        }

        var values = _design
            .Goals.SelectMany(
                (goal, g) => goal.Frequencies.Select((at, f) => (Goal: goal, At: at, Value: measures[g][f]))
            )
            .ToList();
        var pixels = _cells!.Pixels;
        return new(
            pixels,
            pixels.Table(density),
            values.Sum(each => each.Goal.Cost(each.Value).Value),
            values.ConvertAll(each => new DesignValue(each.Goal.Label(each.At), each.Value)),
            gradient is null ? null : pixels.Table(gradient),
            _pairs.Sum(pair => pair.Runs) - earlierRuns
        );
    }

    /// <summary>The model with a design in it, and with no monitor that would hold its runs up for nothing.</summary>
    private FdtdModel Filled(double[] density)
    {
        var (model, problem) = (_plan.Model, _job.Problem);
        _cells!.Fill(density);
        var read = _design.Goals.Select(goal => goal.MonitorIn(problem)).OfType<Observer>().Distinct();
        var monitors = read.Select(monitor => monitor is FarFieldMonitor far ? far with { InTime = false } : monitor);
        return model with
        {
            Job = _job with { Problem = problem with { Monitors = [.. monitors] } },
            Coefficients = [new(model.Map, model.Slab, model.Rule, 0), model.Coefficients[1]],
        };
    }
}
