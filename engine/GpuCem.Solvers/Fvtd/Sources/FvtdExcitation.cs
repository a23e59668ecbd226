namespace GpuCem.Solvers.Fvtd;

/// <summary>What drives one run: all the sources together, or one port.</summary>
/// <param name="Waveform">The signal whose spectrum the phasors are divided by.</param>
/// <param name="Port">The index of the driven port, if it is one.</param>
internal sealed record FvtdExcitation(string Stage, IReadOnlyList<SourceTerm> Terms, IReadOnlyList<IncidentWave> Waves, Waveform Waveform, int? Port = null)
{
    /// <summary>When the first plane wave reaches an object or a probe, if that is before t = 0.</summary>
    public double StartTime { get; private init; }

    /// <summary>When the last signal has passed them all.</summary>
    public double EndTime { get; private init; }

    public IEnumerable<Waveform> Waveforms => Terms.Select(term => term.Signal.Waveform).Append(Waveform).Distinct();

    public static List<FvtdExcitation> All(FvtdModel model)
    {
        var (problem, band) = (model.Job.Problem, model.Job.Band);
        var excitations = new List<FvtdExcitation>();
        if (problem.Sources.Count > 0)
        {
            var (terms, waves) = (new List<SourceTerm>(), new List<IncidentWave>());
            foreach (var (index, source) in problem.Sources.Index())
            {
                waves.AddRange(source is PlaneWave wave ? [new(wave, band)] : []);
                terms.AddRange(source is Dipole dipole ? SourceTerm.Of(model, dipole, $"Source {index + 1}") : waves[^1].Terms(model, $"Source {index + 1}"));
            }

            excitations.Add(new("sources", terms, waves, problem.Sources[0].Signal(band)));
        }

        foreach (var (index, port) in model.Ports.Index())
        {
            var waveform = port.Port.Waveform ?? Waveform.Covering(band);
            excitations.Add(new($"port {index + 1}", [.. port.Terms(new(waveform, StartsAtZero: true))], [], waveform, index));
        }

        return excitations.ConvertAll(excitation => excitation.Timed(problem, model.Volume.Interior));
    }

    /// <summary>The plane waves' E and H at a place and time.</summary>
    public (Vec3 E, Vec3 H) Incident(Vec3 point, double time)
    {
        var (e, h) = (default(Vec3), default(Vec3));
        foreach (var wave in Waves)
        {
            double value = wave.Signal.At(time - wave.Delay(point));
            (e, h) = (e + value * wave.E, h + value * wave.H);
        }

        return (e, h);
    }

    private FvtdExcitation Timed(Problem problem, Box domain)
    {
        var watched = problem.Monitors.SelectMany(monitor => monitor switch { Probe probe => [probe.At], FieldMonitor field => field.Region.Corners().Select(domain.Clamp), _ => [] });
        var plays = Terms.Select(term => (term.Signal, term.Delay)).Concat(from wave in Waves from point in watched select (wave.Signal, Delay: wave.Delay(point))).ToList();
        return this with
        {
            StartTime = plays.Where(play => !play.Signal.StartsAtZero).Select(play => play.Signal.Waveform.StartTime + play.Delay).Append(0).Min(),
            EndTime = plays.Select(play => play.Signal.Waveform.EndTime + play.Delay).Append(Waveform.EndTime).Max(),
        };
    }
}
