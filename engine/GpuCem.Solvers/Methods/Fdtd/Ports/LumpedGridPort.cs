namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// A generator of some volts times the waveform behind a resistance, as a Norton source. Its current follows from its
/// voltage by the very equation that the grid steps, so S is passive and reciprocal to rounding, except across
/// <see cref="ThinCells"/>.
/// </summary>
internal sealed class LumpedGridPort(LumpedPort port, LumpedGap gap) : IGridPort
{
    public PortLine Line { get; } = PortLine.Lumped(port);

    public Func<double, PortWave> Attach(FdtdRun run, PortDrive? drive)
    {
        if (drive is not null)
        {
            int slot = run.AddWaveform(drive);
            foreach (var (edge, moment) in gap.Current())
            {
                run.Injections.AddMoment(edge, slot, drive.Volts * moment / port.Impedance);
            }
        }

        var samples = run.Taps.Add(gap.Voltage());
        return frequency =>
        {
            var voltage = run.Model.HalfStepMean(frequency) * run.Phasor(samples.Values, false, frequency);
            return PortWave.Behind(port.Impedance, run.Played(drive, frequency), voltage);
        };
    }

    /// <summary>What the phasor on each edge adds to its waves.</summary>
    /// <param name="halfStepMean">The <see cref="FdtdModel.HalfStepMean"/> of the frequency.</param>
    public IEnumerable<(Site Site, PortWave Weight)> Taps(double halfStepMean) =>
        gap.Voltage().Select(tap => (tap.Site, PortWave.Behind(port.Impedance, 0, halfStepMean * tap.Weight)));

    public Func<TerminalSignals> Listen(FdtdRun run, PortDrive? drive)
    {
        var samples = run.Taps.Add(gap.Voltage());
        return () =>
            TerminalSignals.Behind(
                port.Impedance,
                drive,
                run.Time(0.5),
                run.TimeStep,
                TerminalSignals.Between(samples.ToArray())
            );
    }
}
