namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// Launches a mode with a sheet of current behind the port, and measures it by its overlap with the fields on the
/// port's plane. Other modes are orthogonal to it, so the port may stand close to both the source and the structure.
/// </summary>
internal sealed class ModeGridPort : IGridPort
{
    /// <summary>The cells between the source and the port's plane.</summary>
    private const int Setback = GridLayout.FarFieldPadding;

    /// <summary>Above this share of its power at the rim, a line's impedance is off by about a percent.</summary>
    private const double CrampedShare = 0.04;

    private readonly FdtdModel _model;
    private readonly ModePort _port;
    private readonly CrossSection _section;
    private readonly int _sign;
    private readonly double _center;

    /// <param name="frequencies">Every frequency at which the port will be read.</param>
    public ModeGridPort(FdtdModel model, ModePort port, double[] frequencies, string name)
    {
        (_model, _port) = (model, port);
        int axis = port.Direction.AlignedAxis();
        _sign = Math.Sign(port.Direction[axis]);

        // A metal rim would draw flux from the line, and leave that charge in open space. It is used only to join
        // several grounds.
        _section =
            port.IsTransmissionLine
            && new CrossSection(model.Map, axis, port.Region, isSoft: true) is var soft
            && soft.Conductors().Count == 2
                ? soft
                : new(model.Map, axis, port.Region, isSoft: false);
        var line = model.Grid.Axes[axis];
        if (!line.End(_sign > 0 ? 0 : 1).IsOpen || Plane == (_sign > 0 ? line.Last : line.First))
        {
            throw new BadInputException(
                port.Where("direction"),
                $"{name} needs an open face behind it, and the structure in front. "
                    + "Check its direction, and make the face behind it \"pml\"."
            );
        }

        bool IsBehind(ModePort other) =>
            other.Direction.AlignedAxis() == axis
            && _sign * (port.From[axis] - other.From[axis]) > model.Grid.Skin
            && port.Region.Contains(other.Region.Center.With(axis, port.From[axis]));
        if (model.Job.Problem.Ports.OfType<ModePort>().Any(IsBehind))
        {
            throw new BadInputException(
                port.Where("direction"),
                $"{name} faces away from the structure: another port lies behind it in the same guide. "
                    + "A port's direction points into the structure, so make it "
                    + $"\"{(_sign > 0 ? "-" : "")}{Si.AxisName(axis)}\"."
            );
        }

        if (
            Enumerable
                .Range(-Setback, Setback + 2)
                .Any(offset =>
                    YeeGrid
                        .Range(_section.Low, _section.High)
                        .Any(node =>
                            model.Map[node.Edge(_section.B)].IsMetal
                                != model.Map[node.Edge(_section.B).Moved(axis, _sign * offset)].IsMetal
                            || model.Map[node.Edge(_section.C)].IsMetal
                                != model.Map[node.Edge(_section.C).Moved(axis, _sign * offset)].IsMetal
                        )
                )
        )
        {
            throw new BadInputException(
                port.Where("from"),
                $"{name} is not on a uniform line: the metal changes within two cells of it. "
                    + "Run the line straight through the port to the domain's face."
            );
        }

        var band = new Band(frequencies.Min(), frequencies.Max());
        _center = band.Center;
        Mode = new(model, _section, port, band, name);
        double[] cutOff =
        [
            .. frequencies.Where(frequency => Mode.Beta(frequency) is var beta && beta.Real <= -beta.Imaginary),
        ];
        if (cutOff.Length > 0)
        {
            string message =
                $"{name}: its mode does not propagate at {Si.Hertz(cutOff.Max())} and below, "
                + "where S-parameters have no meaning. Raise the band, or check the port's size.";
            model.Job.Findings.Require(cutOff.Max() < _center, port.Origin, message);
            model.Job.Findings.Warn(port.Origin, message);
        }

        if (Mode.RimShare() > CrampedShare)
        {
            model.Job.Findings.Warn(
                port.Where("from"),
                $"{name} is too small for its mode, whose field reaches the rim, or touches no metal there. "
                    + (
                        port.IsTransmissionLine
                            ? "Make it about ten times as wide as the strip, and eight times as high as the substrate."
                            : "Make it end on the guide's walls."
                    )
            );
        }

        // The grid's own wavenumber is taken out of β, and with it most of the dispersion.
        Complex Index(double frequency) => Mode.Beta(frequency) / model.Wavenumber(frequency);
        Line = new(port, Mode.Impedance)
        {
            Propagation = frequency => new Complex(0, 2 * Math.PI * frequency / Physics.C0) * Index(frequency),
            Pair = Mode.Pair,
        };
    }

    public PortLine Line { get; }

    public PortMode Mode { get; }

    private int Plane => _section.Low[_section.Normal];

    /// <summary>Whether a point of a face of the domain lies in the guide behind this port.</summary>
    public bool Shadows(int axis, int outwards, Vec3 point) =>
        axis == _section.Normal
        && outwards == -_sign
        && _port.Region.Grown(_model.Grid.Skin).Contains(point.With(axis, _port.From[axis]));

    public Func<double, PortWave> Attach(FdtdRun run, PortDrive? drive)
    {
        var edges = _section.Edges;
        if (drive is not null)
        {
            // A sheet of current I sends Z·I/2 each way: half a volt, as from a matched generator of one volt.
            int slot = run.AddWaveform(drive);
            double[] weights = Mode.Weights(_center);
            double amperes = drive.Volts / Mode.Impedance(_center).Magnitude;
            foreach (var (e, edge) in edges.Index())
            {
                double current = amperes * weights.Select((weight, k) => weight * Mode.Shapes[k].H[e]).Sum();
                run.Injections.AddMoment(
                    edge.Moved(_section.Normal, -_sign * Setback),
                    slot,
                    -current * _section.Length(edge)
                );
            }
        }

        var (voltages, currents) = Record(run, out var history);
        PortWave Measured(double frequency, double ahead)
        {
            history.Flush();
            double[] weights = Mode.Weights(frequency);
            Complex Blend(List<double>[] signals, bool isMagnetic) =>
                signals
                    .Select((signal, k) => weights[k] * history.Response(signal, isMagnetic, frequency))
                    .Aggregate(Complex.Add);
            return Deembedded(new(Blend(voltages, false), Blend(currents, true)), frequency, ahead);
        }

        if (drive is not null && run.Excitation.Port is not null)
        {
            // As in every method, the generator is at the port, wherever the reference plane lies.
            run.Generator = frequency => Measured(frequency, 0).Generator(Mode.Impedance(frequency));
        }

        return frequency => Measured(frequency, _port.ReferencePlane) / run.Generator(frequency);
    }

    /// <summary>The overlaps with the mode's shape in the middle of the band, on the port's own plane.</summary>
    public Func<TerminalSignals> Listen(FdtdRun run, PortDrive? drive)
    {
        double[] weights = Mode.Weights(_center);
        List<(Site, double)> Overlap(bool isMagnetic) =>
            [
                .. from each in _section.Edges.Index()
                let edge = each.Item
                let shape = weights
                    .Zip(Mode.Shapes, (weight, mode) => weight * (isMagnetic ? mode.E : mode.H)[each.Index])
                    .Sum()
                let across = Site.Magnetic + (edge.Axis == _section.B ? _section.C : _section.B)
                from tap in PointStencil.Of(_model.Map, isMagnetic ? across : edge.Axis, _model.Grid.Position(edge))
                select (tap.Site, tap.Weight * shape * Factor(edge, isMagnetic) / (isMagnetic ? Physics.Eta0 : 1)),
            ];
        var (voltage, current) = (run.Taps.Add(Overlap(isMagnetic: false)), run.Taps.Add(Overlap(isMagnetic: true)));
        return () => new(run.Time(0.5), run.TimeStep, TerminalSignals.Between(voltage.ToArray()), current.ToArray());
    }

    /// <summary>
    /// What each stored phasor, of E in V/m or H in A/m, adds to the waves some way ahead of the port.
    /// </summary>
    public IEnumerable<(Site Site, PortWave Weight)> Taps(double frequency, double ahead)
    {
        double[] weights = Mode.Weights(frequency);
        var (ofVoltage, ofCurrent) = (Deembedded(new(1, 0), frequency, ahead), Deembedded(new(0, 1), frequency, ahead));
        foreach (var (e, edge) in _section.Edges.Index())
        {
            double voltage = Factor(edge, false) * weights.Zip(Mode.Shapes, (weight, mode) => weight * mode.H[e]).Sum();
            yield return (edge, new(voltage * ofVoltage.Voltage, voltage * ofVoltage.Current));

            double current = Factor(edge, true) * weights.Zip(Mode.Shapes, (weight, mode) => weight * mode.E[e]).Sum();
            var (across, line) = (edge.Face(3 - _section.Normal - edge.Axis), _model.Grid.Axes[_section.Normal]);
            foreach (var (index, share) in line.Stencil(line.Nodes[Plane], staggered: true, points: 2))
            {
                var face = across.With(_section.Normal, index);
                yield return (face, new(share * current * ofCurrent.Voltage, share * current * ofCurrent.Current));
            }
        }
    }

    /// <summary>The waves some way ahead of the port, from the overlaps on its plane.</summary>
    private PortWave Deembedded(PortWave overlaps, double frequency, double ahead)
    {
        // The mean of H on both sides of the plane is short of its value there by cos(βΔ/2).
        var line = _model.Grid.Axes[_section.Normal];
        var beta = Mode.Beta(frequency);
        var halfCell = Complex.Sqrt(1 - beta * beta * line.Width(Plane - 1) * line.Width(Plane) / 4);
        var onPlane = overlaps with { Current = overlaps.Current / halfCell };
        double reference = _port.From[_section.Normal] + _sign * ahead;
        var angle = _sign * line.Phase(line.Nodes[Plane], reference, beta);
        return onPlane.Along(Complex.ImaginaryOne * angle, Mode.Impedance(frequency));
    }

    /// <summary>The weight of an edge's E, or of the H across it, in an overlap.</summary>
    private double Factor(Site edge, bool isMagnetic) =>
        _section.Copies
        * (isMagnetic ? (edge.Axis == _section.B ? _sign : -_sign) * _section.Width(edge) : _section.Length(edge));

    /// <summary>The overlaps with the mode's shape at each of its solved frequencies, against time.</summary>
    private (List<double>[] Voltages, List<double>[] Currents) Record(FdtdRun run, out LatticeHistory history)
    {
        var (low, high, grid) = (_section.Low, _section.High, _model.Grid);
        Lattice On(int component, int edgeAxis) =>
            new(
                component,
                [
                    .. Enumerable
                        .Range(0, 3)
                        .Select(axis =>
                            Enumerable
                                .Range(low[axis], high[axis] - low[axis] + (axis == edgeAxis ? 0 : 1))
                                .Select(index => grid.Axes[axis].Position(index, axis == edgeAxis))
                                .ToArray()
                        ),
                ]
            );
        var (b, c) = (_section.B, _section.C);
        var sampler = new LatticeSampler(
            run.State,
            [On(b, b), On(c, c), On(Site.Magnetic + c, b), On(Site.Magnetic + b, c)]
        );
        (int Place, double Factor)[] Taps(bool isMagnetic) =>
            [
                .. _section.Edges.Select(edge =>
                    (
                        sampler.Index(
                            (isMagnetic ? 2 : 0) + (edge.Axis == b ? 0 : 1),
                            edge.I - low.I,
                            edge.J - low.J,
                            edge.K - low.K
                        ),
                        Factor(edge, isMagnetic)
                    )
                ),
            ];
        var (electric, magnetic) = (Taps(false), Taps(true));
        List<double>[] voltages = [.. Mode.Shapes.Select(_ => new List<double>())],
            currents = [.. Mode.Shapes.Select(_ => new List<double>())];
        static double Overlap(ReadOnlySpan<double> samples, (int Place, double Factor)[] taps, double[] shape)
        {
            double sum = 0;
            for (int e = 0; e < taps.Length; e++)
            {
                sum += samples[taps[e].Place] * taps[e].Factor * shape[e];
            }

            return sum;
        }

        run.Keep(archive => Array.ForEach([.. voltages, .. currents], archive.List));
        history = new(run, sampler, run.Stride, samples =>
        {
            for (int k = 0; k < voltages.Length; k++)
            {
                voltages[k].Add(Overlap(samples, electric, Mode.Shapes[k].H));
                currents[k].Add(Overlap(samples, magnetic, Mode.Shapes[k].E));
            }
        });
        return (voltages, currents);
    }
}
