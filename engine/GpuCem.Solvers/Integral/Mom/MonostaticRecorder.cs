namespace GpuCem.Solvers.Integral;

/// <summary>A monostatic sweep. Its angles and polarizations are solved together, as the columns of one block.</summary>
internal sealed class MonostaticRecorder
{
    /// <summary>A longer sweep is cut into blocks of this many columns, which bounds its memory and costs no speed.</summary>
    public const int BlockSize = 768;

    private readonly ParallelOptions _parallelism;

    public MonostaticRecorder(MomModel model, MonostaticMonitor monitor)
    {
        _parallelism = model.Job.Parallelism;
        double[] frequencies = monitor.FrequenciesOrCenter(model.Job.Band);
        double[,,] Table() => new double[frequencies.Length, monitor.Theta.Count, monitor.Phi.Count];
        Result = new(monitor.Name, frequencies, [.. monitor.Theta], [.. monitor.Phi], Table(), Table());
    }

    public MonostaticResult Result { get; }

    /// <summary>Sweeps the angles if the frequency is one of the monitor's, and then returns the currents of the first look.</summary>
    public Complex[]? Record(double frequency, FieldTesting testing, BlockSolver solver, GapNetwork network)
    {
        int[] pages = MomRun.Places(Result.Frequency, frequency);
        var looks =
            from theta in pages.Length > 0 ? Result.Theta.Index() : []
            from phi in Result.Phi.Index()
            let frame = Vec3.Spherical(theta.Item, phi.Item)
            from channel in new[] { (Polarization: frame.Theta, Table: Result.ThetaTheta), (Polarization: frame.Phi, Table: Result.PhiPhi) }
            select (Row: theta.Index, Column: phi.Index, Direction: -frame.Radial, channel.Polarization, channel.Table);
        Complex[]? first = null;
        foreach (var block in looks.Chunk(BlockSize))
        {
            var sides = new Complex[block.Length][];
            Parallel.For(0, block.Length, _parallelism, i => sides[i] = testing.OfPlaneWave(block[i].Direction, block[i].Polarization));
            var solutions = solver(sides);
            Parallel.For(0, block.Length, _parallelism, i =>
            {
                var (row, column, direction, polarization, table) = block[i];
                solutions[i] = network.Load(solutions[i]).Coefficients;
                double field = testing.Echo(direction, polarization, solutions[i]).Magnitude;
                Array.ForEach(pages, page => table[page, row, column] = 4 * Math.PI * field * field);
            });
            first ??= solutions[0];
        }

        return first;
    }
}
