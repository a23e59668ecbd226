namespace GpuCem.Engine;

/// <summary>
/// A trust-region search over the continuous variables, as shares of their ranges. Each step solves the design that is
/// best by the models of the responses, within a box that grows and shrinks with their success.
/// </summary>
internal sealed class LocalSearch(ITrials trials, DesignSpace space, Scoring scoring, OptimizeSettings settings)
{
    /// <summary>Half the side of the first box, of that for a second search, and of the largest.</summary>
    public const double FirstRadius = 0.25,
        FineRadius = 0.03;

    private const double LargestRadius = 0.5;

    /// <summary>
    /// Slopes are measured at this share of the radius, and known from designs within this many radii.
    /// </summary>
    private const double Probe = 0.4,
        Nearby = 4;

    private readonly List<Trial> _known = [];
    private double[]? _anchor;
    private double _radius;
    private bool _isRetry;

    /// <summary>What it minimises. It is set by the first design that is solved.</summary>
    public Func<double[], double>? Merit { get; private set; }

    private int Dimensions => space.Continuous.Length;

    private IEnumerable<Trial> Sound => _known.Where(trial => trial.Error is null);

    private Trial Centre => Sound.MinBy(trial => Merit!(trial.Numbers))!;

    /// <summary>Searches from a design, on that design's mesh.</summary>
    /// <returns>The trials that it used.</returns>
    public IReadOnlyList<Trial> Run(double[] start, double radius)
    {
        _known.Clear();
        (_radius, _anchor) = (radius, null);
        if (!Begin(start))
        {
            return _known;
        }

        double first = Merit!(Centre.Numbers);
        Mend();
        while (
            trials.Left > 0 && _radius >= settings.Tolerance && !Sound.Any(trial => scoring.IsReached(trial.Numbers))
        )
        {
            if (!Step(first))
            {
                _radius = Math.Min(_radius, Math.Max(FineRadius, settings.Tolerance));
                if (!Mend())
                {
                    break;
                }
            }
        }

        return [.. _known];
    }

    /// <summary>Solves the start, or if that fails, designs spread over all the space until one does not.</summary>
    private bool Begin(double[] start)
    {
        Solve([start]);
        for (int index = 1; !Sound.Any() && index <= 10 + 2 * Dimensions; index++)
        {
            Solve([space.With(start, Minimum.Spread(index, Dimensions))]);
        }

        if (Sound.FirstOrDefault() is not { } first)
        {
            return false;
        }

        Merit ??= scoring.Merit(first.Numbers);
        _anchor = settings.FixMesh ? first.Design : null;
        return !scoring.IsReached(first.Numbers);
    }

    /// <returns>False if the models promise nothing that is worth a solve.</returns>
    private bool Step(double first)
    {
        var centre = Centre;
        var (from, merit, model) = (space.Shares(centre.Design), Merit!(centre.Numbers), Model(centre));
        double[] Best(double radius) =>
            Minimum.InBox(
                model,
                from,
                Array.ConvertAll(from, share => Math.Max(0, share - radius)),
                Array.ConvertAll(from, share => Math.Min(1, share + radius))
            );
        double[] to = Best(_radius);
        var (step, promised) = (DesignSpace.Distance(from, to), merit - model(to));
        bool isSmall = step < settings.Tolerance || promised <= settings.Tolerance * (first - merit);
        if (!(promised > 0) || isSmall && !IsUrgent(centre, promised))
        {
            return false;
        }

        // Further devices try shorter and longer steps.
        var others = Enumerable
            .Range(1, trials.Width - 1)
            .Select(seat => Best(seat == 2 ? 2 * _radius : step / (seat + 1)));
        int before = _known.Count;
        Solve([.. others.Prepend(to).Select(shares => space.With(centre.Design, shares))]);
        if (isSmall && _known.Count == before)
        {
            return false;
        }

        double achieved = (merit - Merit(Centre.Numbers)) / promised;
        Resize(achieved, step, hasLearnt: _known.Count > before && _known[before].Error is null);
        return true;
    }

    /// <summary>
    /// A step that disappoints has still shown the models a curvature, so the box shrinks only at the second in a row.
    /// </summary>
    private void Resize(double achieved, double step, bool hasLearnt)
    {
        _isRetry = achieved <= 0.1 && hasLearnt && !_isRetry;
        _radius =
            achieved > 0.6 ? Math.Min(LargestRadius, Math.Max(_radius, 2 * step))
            : achieved > 0.1 || _isRetry ? Math.Max(_radius / 2, step)
            : step / 2;
        if (achieved <= 0.1 && !_isRetry && _radius >= settings.Tolerance)
        {
            Mend();
        }
    }

    /// <summary>
    /// However short, a step is taken that promises to halve the objective, or to mend a broken limit.
    /// </summary>
    private bool IsUrgent(Trial centre, double promised) =>
        scoring.Violation(centre.Numbers) > 0
            && promised > 0.5 * (Merit!(centre.Numbers) - scoring.Objective(centre.Numbers))
        || scoring.Goals.Any(goal => goal.Until is not null) && promised > 0.5 * Math.Abs(Merit!(centre.Numbers));

    private Func<double[], double> Model(Trial centre)
    {
        double[] from = space.Shares(centre.Design);
        var others = Sound
            .Where(trial => trial != centre)
            .OrderBy(trial => DesignSpace.Distance(from, space.Shares(trial.Design)))
            .Take(Math.Min((Dimensions + 1) * (Dimensions + 2) / 2 + 1, 4 * Dimensions + 4))
            .ToList();
        if (others.Count == 0)
        {
            return _ => Merit!(centre.Numbers);
        }

        var interpolant = new Interpolant(from, others.ConvertAll(trial => space.Shares(trial.Design)));
        var models = scoring
            .Goals.Select((goal, index) => ResponseModel.Of(index, goal, centre, others, interpolant))
            .ToList();
        return shares =>
            interpolant.Weights(shares) is var weights ? Merit!([.. models.Select(model => model(weights))]) : 0;
    }

    /// <summary>Solves designs along the axes that those near the centre tell nothing of.</summary>
    /// <returns>Whether that has taught it anything.</returns>
    private bool Mend()
    {
        var (centre, before) = (Centre, Sound.Count());
        double[] from = space.Shares(centre.Design);
        foreach (int sense in new[] { 1, -1 })
        {
            double[] Along(int axis)
            {
                double[] to = [.. from];
                double step = (from[axis] > 0.5 ? -sense : sense) * Probe * _radius;
                to[axis] = Math.Clamp(from[axis] + step, 0, 1);
                return space.With(centre.Design, to);
            }

            Solve([.. UnknownAxes(from).Select(Along)]);
        }

        return Sound.Count() > before;
    }

    private List<int> UnknownAxes(double[] from)
    {
        List<double[]> basis = [];
        double[] Rest(double[] way) =>
            basis.Aggregate(way, (rest, unit) =>
                rest.Zip(unit, (a, b) => a * b).Sum() is var along ? [.. rest.Zip(unit, (a, b) => a - along * b)] : rest
            );
        static double Length(double[] way) => Math.Sqrt(way.Sum(each => each * each));
        void Add(double[] rest) => basis.Add(Array.ConvertAll(rest, each => each / Length(rest)));
        double[] Unit(int axis) => [.. from.Select((_, i) => i == axis ? 1.0 : 0)];

        var ways = Sound
            .Select(trial => space.Shares(trial.Design))
            .Where(shares => DesignSpace.Distance(shares, from) <= Nearby * _radius)
            .Select(shares => shares.Zip(from, (to, own) => to - own).ToArray())
            .ToList();
        while (
            basis.Count < Dimensions
            && ways.Select(Rest).MaxBy(Length) is { } rest
            && Length(rest) > Probe * _radius / 3
        )
        {
            Add(rest);
        }

        List<int> axes = [];
        while (basis.Count < Dimensions)
        {
            axes.Add(Enumerable.Range(0, Dimensions).MaxBy(axis => Length(Rest(Unit(axis)))));
            Add(Rest(Unit(axes[^1])));
        }

        return axes;
    }

    /// <summary>A best design that has needed its own mesh gives that mesh to those after it.</summary>
    private void Solve(IReadOnlyList<double[]> designs)
    {
        bool IsNew(double[] design) => !_known.Exists(trial => trial.Design.SequenceEqual(design));
        _known.AddRange(trials.Solve([.. designs.Where(IsNew)], _anchor).Distinct());
        if (Merit is not null && Sound.Any() && Centre.WasRemeshed)
        {
            _anchor = Centre.Design;
        }
    }
}
