namespace GpuCem.Solvers.Fdtd;

/// <summary>The waves at the ports of a finished run at one frequency, with their sensitivity to its fields.</summary>
internal sealed class PortReadouts(FdtdRun run, double frequency)
{
    /// <summary>The wave that leaves a port over the one that enters the driven port.</summary>
    public Sensitive Scattering(int to, int from)
    {
        Sensitive Wave(int port, int sign)
        {
            var impedance = run.Model.Ports[port].Line.Impedance(frequency);
            return 1 / Complex.Sqrt(impedance) * (Voltage(port) + sign * impedance * Current(port));
        }

        return Wave(to, -1) / Wave(from, 1);
    }

    /// <summary>The power that the driven ports take in.</summary>
    public Sensitive Accepted() => OverDrives(port => 0.5 * Sensitive.Product(Voltage(port), Current(port)));

    /// <summary>The power of their incident waves.</summary>
    public Sensitive Offered() =>
        OverDrives(port =>
        {
            double reference = run.Model.Ports[port].Line.Reference(frequency);
            return 1 / (8 * reference) * (Voltage(port) + reference * Current(port)).Squared();
        });

    /// <summary>
    /// Allows for phasors being divided by the wave that a driven mode port measures, which the design changes a little
    /// through what the layer behind the port reflects: δ(x/g) = δx − x·δg where g is 1.
    /// </summary>
    public Sensitive Normalised(Sensitive function)
    {
        if (run.Excitation.Port is not { } driven || run.Model.Ports[driven] is not ModeGridPort port)
        {
            return function;
        }

        var impedance = port.Line.Impedance(frequency);
        var taps = port.Taps(frequency, ahead: 0).Select(tap => (tap.Site, tap.Weight.Generator(impedance)));
        var whole = function.Terms.Aggregate(Complex.Zero, (sum, term) => sum + term.Factor * term.Readout.Value);
        return function + new Sensitive(0, [(-whole, new(1, taps))]);
    }

    private Sensitive Voltage(int port) => Read(port, wave => wave.Voltage);

    private Sensitive Current(int port) => Read(port, wave => wave.Current);

    private Sensitive OverDrives(Func<int, Sensitive> power) =>
        run.Excitation.Drives.Select(drive => power(drive.Port)).Aggregate((a, b) => a + b);

    private Sensitive Read(int port, Func<PortWave, Complex> part)
    {
        var taps = run.Model.Ports[port] switch
        {
            ModeGridPort guide => guide.Taps(frequency, ((ModePort)guide.Line.Port).ReferencePlane),
            var lumped => ((LumpedGridPort)lumped).Taps(run.Model.HalfStepMean(frequency)),
        };
        return Sensitive.Of(new(part(run.Port(port, frequency)), taps.Select(tap => (tap.Site, part(tap.Weight)))));
    }
}
