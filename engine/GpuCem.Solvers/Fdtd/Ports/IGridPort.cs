namespace GpuCem.Solvers.Fdtd;

/// <summary>A port as the grid carries it.</summary>
internal interface IGridPort
{
    Port Port { get; }

    /// <summary>The real impedance that its S-parameters are stated for.</summary>
    double Reference { get; }

    /// <summary>
    /// Starts recording a run, and drives the port if it is the run's excitation. Returns what gives, afterwards, the voltage
    /// and the inward current at a frequency.
    /// </summary>
    Func<double, (Complex Voltage, Complex Current)> Attach(FdtdRun run, bool isDriven);
}
