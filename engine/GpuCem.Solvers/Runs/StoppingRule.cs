using System.Globalization;

namespace GpuCem.Solvers;

/// <summary>
/// Decides when a time-domain run ends, from its settings and the energies measured at fixed steps. Wall time plays no
/// part, so every machine stops at the same step.
/// </summary>
internal sealed class StoppingRule
{
    /// <summary>
    /// Harmonic inversion needs no more of a ringing signal than this many periods, and no fewer than that.
    /// </summary>
    private const double ResonancePeriods = 150,
        FewestResonancePeriods = 15;

    /// <summary>A run that has not decayed after this many periods is ended, with a warning.</summary>
    private const double LongestPeriods = 2000;

    /// <summary>
    /// With its sources off a passive model gains no energy. The margin covers how roughly that is measured.
    /// </summary>
    private const double DivergentGrowth = 1e6;

    /// <summary>
    /// A plane wave's own energy is most of the peak and none of the echo, so the decay must be this many decibels
    /// deeper, up to that.
    /// </summary>
    private const double IncidentMargin = 15,
        DeepestMargin = 100;

    /// <summary>
    /// A port's input is the difference of two waves. Below this share of them, the decay must be deeper in proportion.
    /// </summary>
    private const double WellMatched = 0.1;

    private readonly double _timeStep;
    private readonly double _start;
    private readonly double _quietFrom;
    private readonly double _earliestEnd;
    private readonly bool _needsDecay;
    private readonly bool _rectifies;
    private readonly double _transit;
    private readonly List<(double Time, double Electric, double Magnetic)> _history = [];
    private double _drivenPeak;

    /// <param name="start">The time of step 0.</param>
    /// <param name="quietFrom">When the sources are over.</param>
    /// <param name="transit">The time that a wave takes to cross the model.</param>
    public StoppingRule(Job job, double timeStep, double start, double quietFrom, double transit)
    {
        var solver = job.Problem.Solver;
        (_timeStep, _start, _quietFrom) = (timeStep, start, quietFrom);
        bool isLit =
            job.Problem.Sources.Any(source => source.IsIncident)
            || job.Problem.Monitors.Any(monitor => monitor is MonostaticMonitor);
        Threshold = Math.Pow(
            10,
            -Math.Min(
                solver.DecayDecibels + (isLit ? IncidentMargin : 0),
                Math.Max(solver.DecayDecibels, DeepestMargin)
            ) / 10
        );
        Tolerance = Math.Min(0.01, 10 * Math.Pow(10, -solver.DecayDecibels / 20));
        HasWalls = job.Problem.Objects.Any(body => body.Material.IsWall);
        _earliestEnd =
            quietFrom
            + (
                HasWalls || job.Problem.Monitors.Any(monitor => monitor is ResonanceMonitor)
                    ? FewestResonancePeriods / job.Band.Center
                    : 0
            );
        _needsDecay = !OnlyListens(job.Problem);
        (_rectifies, _transit) = (job.Problem.IsNonlinear, transit);
        IsFixed = solver.Steps is not null || solver.Duration is not null;
        double end = solver.Duration
            ?? quietFrom + (_needsDecay ? LongestPeriods : ResonancePeriods) / job.Band.Center + 20 * transit;
        LastStep = solver.Steps ?? (long)Math.Clamp(Math.Ceiling((end - start) / timeStep), 1, 1e15);
        Interval = (int)Math.Clamp(0.31 / job.Band.Center / timeStep, 48, 4096);
    }

    /// <summary>Whether the user gave the steps or the duration.</summary>
    public bool IsFixed { get; }

    /// <summary>The step at which the run ends unless the fields decay first.</summary>
    public long LastStep { get; }

    /// <summary>The settings that decide when the run ends.</summary>
    public (long LastStep, double Threshold) Ending => (LastStep, IsFixed ? 0 : Threshold);

    /// <summary>The steps between measurements of the energy.</summary>
    public int Interval { get; }

    public bool HasDiverged { get; private set; }

    /// <summary>The energy that still changes, against the peak.</summary>
    public double Remaining { get; private set; } = 1;

    /// <summary>The largest energy so far.</summary>
    public double Peak { get; private set; }

    /// <summary>The share of that which may remain at the end.</summary>
    public double Threshold { get; }

    /// <summary>How much an extrapolated value may still change, as a share of itself.</summary>
    public double Tolerance { get; }

    /// <summary>
    /// Whether layered walls may hide a weak field that outlasts the rest. It shows in the energy only once the field
    /// outside them has long gone, so the run goes on as it does for a resonance.
    /// </summary>
    public bool HasWalls { get; }

    public bool IsLongEnough => _history.Count > 0 && _history[^1].Time >= _earliestEnd;

    public bool IsDone => !IsFixed && IsLongEnough && Suffices(Remaining);

    /// <summary>
    /// The least share of its incident power that the driven port takes in, at the frequencies where a gain or a
    /// balance is wanted.
    /// </summary>
    public Func<double> AcceptedShare { get; set; } = () => 1;

    /// <summary>Refuses problems that would never stop by themselves.</summary>
    /// <param name="canLoseEnergy">Whether the model has an open face, a port or a lossy material.</param>
    public static void Check(Job job, bool canLoseEnergy)
    {
        var problem = job.Problem;
        if (problem.Solver is { Steps: null, Duration: null })
        {
            const string Cure = "Set duration or steps under [solver].";
            foreach (
                var part in problem
                    .Sources.Where(source => source.Waveform is Sine)
                    .Concat<ProblemPart>(problem.Ports.Where(port => port.Waveform is Sine))
            )
            {
                job.Findings.Refuse(part.Where("waveform"), $"A sine never ends, so the fields never decay. {Cure}");
            }

            job.Findings.Require(
                canLoseEnergy || problem.Monitors.Any(monitor => monitor is ResonanceMonitor),
                problem.Solver.Origin ?? problem.Origin,
                $"The model is closed and lossless, so its fields never decay. {Cure}"
            );
        }
    }

    /// <summary>Whether a share of the peak energy is little enough to leave.</summary>
    public bool Suffices(double remaining) =>
        remaining <= Threshold
        && (
            remaining <= Math.Pow(10, -DeepestMargin / 10)
            || remaining <= Threshold * Math.Pow(AcceptedShare() / WellMatched, 2)
        );

    /// <summary>
    /// Takes the electric and magnetic energy, or anything in rough proportion to them, after a step.
    /// </summary>
    public void Observe(long step, double electric, double magnetic)
    {
        const int Window = 3;
        double time = _start + step * _timeStep;
        double energy = electric + magnetic;
        HasDiverged =
            !double.IsFinite(energy) || time > _quietFrom && _drivenPeak > 0 && energy > DivergentGrowth * _drivenPeak;
        if (HasDiverged)
        {
            return;
        }

        Peak = Math.Max(Peak, energy);
        _drivenPeak = _history.Count == 0 || _history[^1].Time <= _quietFrom ? Peak : _drivenPeak;
        _history.Add((time, electric, magnetic));

        // A pulse with DC leaves a static field behind. It is of one kind, while a wave trades energy between both.
        var recent = _history[^Math.Min(Window, _history.Count)..];
        double waves = 2 * Math.Min(recent.Max(sample => sample.Electric), recent.Max(sample => sample.Magnetic));
        double drift =
            recent.Max(sample => sample.Electric + sample.Magnetic)
            - recent.Min(sample => sample.Electric + sample.Magnetic);
        double changing = _rectifies ? waves - OfLeak(energy, drift, time - recent[0].Time) : Math.Max(waves, drift);
        Remaining = recent.Count < Window || Peak == 0 ? 1 : Math.Clamp(changing, 0, energy) / Peak;
    }

    public void Keep(Archive archive)
    {
        archive.Fixed(_timeStep);
        archive.List(_history);
        (Peak, _drivenPeak, Remaining) = archive.Value((Peak, _drivenPeak, Remaining));
    }

    public RunProgress Progress(string stage, long step, double cellsPerSecond)
    {
        // The decay so far, taken as exponential, predicts the end.
        double time = _start + step * _timeStep;
        double decayed = Math.Log(Math.Max(Remaining, 1e-300)) / Math.Log(Threshold);
        double expected =
            IsFixed ? LastStep
            : time > _quietFrom && decayed > 0 ? (_quietFrom - _start + (time - _quietFrom) / decayed) / _timeStep
            : 2 * (_quietFrom - _start) / _timeStep;
        return new(stage, Math.Min(1, step / Math.Clamp(expected, 1, LastStep)))
        {
            Step = step,
            CellsPerSecond = cellsPerSecond,
            Decay = Si.Decibels(Remaining),
        };
    }

    public DecayResult Decay(string name) =>
        new(
            name,
            [.. _history.Select(sample => sample.Time)],
            [.. _history.Select(sample => Peak > 0 ? Si.Decibels((sample.Electric + sample.Magnetic) / Peak) : 0)]
        );

    /// <summary>What may be said of the spectra of a run that ends at a time.</summary>
    /// <remarks>
    /// A signal cut off at amplitude a, and dying with time constant τ, lacks about a·τ of its Fourier integral.
    /// </remarks>
    public string Trust(double end) =>
        end < _quietFrom || Remaining > 0.1
            ? "Its spectra and S-parameters cannot be trusted"
            : string.Create(
                CultureInfo.InvariantCulture,
                $"Its spectra and S-parameters may be wrong by about {100 * Math.Sqrt(Remaining):G2}% "
                    + $"of their peak, and by more at a sharp resonance"
            );

    /// <summary>Says how far spectra can be trusted if the run ended with energy still in the model.</summary>
    public void WarnIfCutShort(Job job, string stage, bool hasSpectra)
    {
        const double Negligible = 1e-5;
        double end = _history.Count > 0 ? _history[^1].Time : _start;
        bool isDriven = end < _quietFrom;
        if (
            double.IsFinite(_quietFrom)
            && (IsFixed ? hasSpectra && (isDriven || Remaining > Negligible) : _needsDecay && !IsDone)
        )
        {
            job.Findings.WasCutShort = true;
            job.Findings.Warn(
                job.Problem.Solver.Where(job.Problem.Solver.Steps is null ? "duration" : "steps"),
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"The run ({stage}) stopped at {Si.Seconds(end)}, before the fields had decayed: "
                        + $"the energy was {-Si.Decibels(Remaining) + 0:F0} dB below its peak. {Trust(end)}. "
                )
                    + (
                        IsFixed && ScanSettings.Of(job.Problem) is not { Shots: null }
                            ? "Run longer, or remove steps and duration to run until they decay."
                            : "Set a longer duration."
                    )
            );
        }
    }

    /// <summary>
    /// The charge behind a diode leaks away far too slowly to wait for. This is about the most magnetic energy that its
    /// current can have, and is none unless nearly all the energy is static.
    /// </summary>
    private double OfLeak(double energy, double drift, double seconds)
    {
        const double Quasistatic = 1e-5;
        double share = Math.Pow(drift / energy / seconds * _transit / (2 * Math.PI), 2);
        return share < Quasistatic ? 2 * share * energy : 0;
    }

    private static bool OnlyListens(Problem problem) =>
        problem.Ports.Count == 0
        && problem.Monitors.Any(monitor => monitor is ResonanceMonitor)
        && problem.Monitors.All(monitor =>
            monitor is ResonanceMonitor || monitor is Probe or FieldMonitor && monitor.Frequencies.Count == 0
        );
}
