namespace GpuCem.Solvers.Fvtd;

/// <summary>A monitor on an unstructured mesh.</summary>
internal interface ICellMonitor
{
    Observer Monitor { get; }

    /// <summary>The frequencies of its phasors.</summary>
    double[] Frequencies { get; }

    /// <summary>The memory that it needs during a run.</summary>
    double Bytes { get; }

    /// <summary>Starts recording, and returns what gives the result after the run.</summary>
    Func<Result?> Attach(FvtdRun run, string name);
}
