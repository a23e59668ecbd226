namespace GpuCem.Solvers.Fdtd;

/// <summary>A monitor as the grid carries it. Its constructor reports mistakes, before any device is opened.</summary>
internal interface IGridMonitor
{
    Observer Monitor { get; }

    /// <summary>The frequencies at which it gives phasors.</summary>
    double[] Frequencies { get; }

    /// <summary>The memory that it needs during a run.</summary>
    double Bytes { get; }

    /// <summary>Starts recording a run, and returns what makes the result afterwards, if there is one.</summary>
    Func<Result?> Attach(FdtdRun run, string name);
}
