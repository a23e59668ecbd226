namespace GpuCem.Solvers.Inversion;

/// <summary>
/// The Born iterative method. Each iteration holds the fields in the pixels fixed, takes the regularised step of the
/// contrast that then explains the data, and finds the fields of the new contrast.
/// </summary>
internal sealed class BornIteration(Job job, InversionSettings settings, PixelGrid pixels)
{
    /// <summary>A contrast with fewer pixels than this to its wavelength means nothing, and never recovers.</summary>
    private const double FewestPixels = 2;

    /// <summary>An iteration that ends with this many times its least misfit has gone astray.</summary>
    private const double Relapse = 1.5;

    private readonly Func<Complex[], Complex[]> _smooth =
        settings.Penalty == Penalty.Laplacian ? new InverseLaplacian(pixels).Apply : values => values;

    private readonly List<InversionStep> _steps = [];
    private readonly List<Complex[]> _contrasts = [];
    private readonly List<(double Residual, double Solution)[]> _curves = [];

    /// <summary>Whether the result of a run is only the best of iterations that went astray.</summary>
    public bool HasDiverged { get; private set; }

    private bool HasSettled => _steps.Count > 0 && _steps[^1].Change <= settings.Tolerance;

    private bool IsLost =>
        _steps.Count > 0 && !(double.IsFinite(_steps[^1].Misfit) && pixels.ToWavelength(Contrast) >= FewestPixels);

    private Complex[] Contrast => _contrasts.LastOrDefault() ?? new Complex[pixels.Count];

    public void Keep(Archive archive)
    {
        archive.List(_steps);
        archive.List(_contrasts, pixels.Count);
        archive.List(_curves, WeightChoice.Trials.Length);
    }

    /// <param name="save">Is called after every iteration.</param>
    public InversionResult Run(Scatterer scatterer, Measurements data, Action save)
    {
        var truth = pixels.ContrastOf(job, settings);
        var predicted = _steps.Count == 0 ? new Complex[data.Values.Length] : Predict(scatterer, Contrast);
        while (!HasSettled && !IsLost && _steps.Count < settings.MaxIterations)
        {
            predicted = Step(scatterer, data.Values, predicted, truth);
            save();
        }

        int best = _steps
            .Index()
            .MinBy(step => double.IsNaN(step.Item.Misfit) ? double.MaxValue : step.Item.Misfit)
            .Index;
        if (!double.IsFinite(_steps[best].Misfit))
        {
            throw new RunFailedException(
                Failure.Diverged,
                "The first step of the inversion overflowed. Check the size and the unit of the fields."
            );
        }

        HasDiverged = IsLost || _steps[^1].Misfit > Relapse * _steps[best].Misfit + WeightChoice.ModelError;
        int kept = HasSettled && !HasDiverged ? _steps.Count - 1 : best;
        predicted = kept == _steps.Count - 1 ? predicted : Predict(scatterer, _contrasts[kept]);
        var residual = new Periodogram(data.Values.Plus(-1, predicted));
        var result = Result(kept, data, predicted, residual) with
        {
            TrueContrast = truth is null ? null : pixels.Table(truth),
        };
        if (!HasDiverged)
        {
            InversionWarnings.Give(job.Findings, settings, result, pixels, HasSettled, residual);
        }

        return result;
    }

    /// <summary>Returns the measurements that the new contrast gives.</summary>
    private Complex[] Step(Scatterer scatterer, Complex[] measured, Complex[] predicted, Complex[]? truth)
    {
        // With z = L·step, the penalty is ‖z‖.
        Complex[] Forward(Complex[] z)
        {
            Report(0);
            return scatterer.Radiate(_smooth(z));
        }

        var residual = measured.Plus(-1, predicted);
        var family = new TikhonovFamily(Forward, fields => _smooth(scatterer.Backpropagate(fields)), residual);
        var curve = Array.ConvertAll(WeightChoice.Trials, family.LCurve);
        double scale = measured.Norm();
        double lambda = settings.Lambda ?? WeightChoice.ByPeriodogram(family, residual.Norm(), scale);
        var step = _smooth(family.Solution(lambda));
        var contrast = Contrast.Plus(1, step);
        predicted = Predict(scatterer, contrast);
        _contrasts.Add(contrast);
        _curves.Add(Array.ConvertAll(curve, point => (point.Residual / scale, point.Solution)));
        _steps.Add(
            new(
                lambda,
                WeightChoice.AtCorner(curve.Select(point => point.Curvature)),
                Misfit: measured.Plus(-1, predicted).Norm() / scale,
                Change: step.Norm() / contrast.Norm(),
                Error: truth is null ? double.NaN : contrast.Plus(-1, truth).Norm() / truth.Norm()
            )
        );
        return predicted;
    }

    private Complex[] Predict(Scatterer scatterer, Complex[] contrast)
    {
        scatterer.Fill(contrast, Report);
        return scatterer.Radiate(contrast);
    }

    private void Report(double share) =>
        job.Report("inversion", Math.Min(1, (_steps.Count + share) / settings.MaxIterations));

    private InversionResult Result(int kept, Measurements data, Complex[] predicted, Periodogram residual) =>
        new("inversion", pixels.X, pixels.Y, pixels.Table(_contrasts[kept]), _steps, kept)
        {
            Frequency = settings.Frequency,
            Data = data.Fields,
            Measured = data.Values,
            Predicted = predicted,
            Trials = [.. WeightChoice.Trials],
            ResidualNorm = Arrays.Of(_steps.Count, WeightChoice.Trials.Length, (i, j) => _curves[i][j].Residual),
            PenaltyNorm = Arrays.Of(_steps.Count, WeightChoice.Trials.Length, (i, j) => _curves[i][j].Solution),
            DataPeriodogram = new Periodogram(data.Values).Cumulative(),
            ResidualPeriodogram = residual.Cumulative(),
        };
}
