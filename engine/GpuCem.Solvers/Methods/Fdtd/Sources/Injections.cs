using GpuCem.Kernels.Fdtd;

namespace GpuCem.Solvers.Fdtd;

/// <summary>Fills in the signals of one step.</summary>
/// <param name="time">The time at the start of the step. H's sources act then, and E's half a step later.</param>
internal delegate void SignalWriter(double time, Span<double> signals);

/// <summary>
/// The source currents of a run. Each term adds a weighted sum of signals to the curl at one site. Everything is
/// divided by one scale, so that the fields on the device peak near 1 whatever the user's amplitudes.
/// </summary>
internal sealed class Injections(FdtdModel model)
{
    private readonly List<(Site Site, int Slot, double[] Weights)> _terms = [];
    private readonly List<(int Start, int Count, double Peak, SignalWriter Write)> _writers = [];
    private readonly List<(Slot Target, int Slot, double Weight, double Length)> _feeds = [];
    private RealBuffer? _frames;
    private double[] _staging = [];
    private int _length;

    /// <summary>The factor from the device's numbers to volts per metre.</summary>
    public double Scale { get; private set; } = 1;

    /// <summary>
    /// Whether H has no loss and no poles wherever it is driven, so that its sources may be added before or after its
    /// update.
    /// </summary>
    public bool CanLeadH =>
        _terms.TrueForAll(term => !term.Site.IsMagnetic || model.Map[term.Site] is { Loss: 0, Poles: null });

    public LightCone LightCone => new(model.Grid, _terms.ConvertAll(term => term.Site), model.Couplings.Exist);

    private int FrameLength => _length + InjectKernel.Taps;

    /// <summary>Reserves signals whose size is about a given peak, and returns the slot of the first.</summary>
    public int AddSignals(int count, double peak, SignalWriter write)
    {
        _writers.Add((_length, count, peak, write));
        _length += count;
        return _length - count;
    }

    /// <summary>
    /// Adds up to four consecutive signals, weighted, to c·Δt·∇×(η₀H) at an edge or to −c·Δt·∇×E at a face.
    /// </summary>
    public void Add(Site site, int slot, params ReadOnlySpan<double> weights)
    {
        double factor =
            model.Rule.Coefficients(model.Map[site], site.IsMagnetic).Gain
            * _writers.FindLast(writer => writer.Start <= slot).Peak;
        var scaled = new double[InjectKernel.Taps];
        for (int i = 0; i < weights.Length; i++)
        {
            scaled[i] = factor * weights[i];
        }

        if (factor != 0 && weights.ContainsAnyExcept(0.0))
        {
            _terms.Add((model.Grid.Fold(site).Site, slot, scaled));
        }
    }

    /// <summary>
    /// Adds an impressed current, given as its moment per unit signal: A·m on an edge, or V·m on a face.
    /// </summary>
    public void AddMoment(Site site, int slot, double moment) => Add(site, slot, WeightOf(site, moment));

    /// <summary>The weight that <see cref="Add"/> needs for a moment.</summary>
    public double WeightOf(Site site, double moment) =>
        -Physics.C0 * model.TimeStep * (site.IsMagnetic ? 1 : Physics.Eta0) * moment / model.Grid.Volume(site);

    /// <summary>Adds a multiple of a signal, in volts, to a slot before the couplings that follow E.</summary>
    /// <param name="length">The metres over which those volts make a field.</param>
    public void Feed(Slot target, int slot, double volts, double length) =>
        _feeds.Add((target, slot, volts * _writers.FindLast(writer => writer.Start <= slot).Peak, length));

    /// <summary>Returns what feeds the couplings' slots from a frame. It follows <see cref="Upload"/>.</summary>
    public Action<int> UploadFeeds(Device device, RealBuffer slots)
    {
        var kernel = new InjectKernel(
            default,
            slots,
            device.Upload([
                .. _feeds.SelectMany((feed, i) => new[] { 0, feed.Target.Index - YeeLayout.Lead, i }),
                0,
                0,
                _feeds.Count,
            ]),
            device.Upload([.. _feeds.Select(feed => feed.Slot)]),
            device.Upload([.. _feeds.SelectMany(feed => new[] { feed.Weight / Scale, 0, 0, 0 })]),
            _frames!
        );

        // It is launched in the form that the fields' sources have, so that a GPU compiles it only once.
        SelectedColumns<InjectKernel> At(int frame) =>
            new(kernel with { Frame = frame * FrameLength }, Selection.All(_feeds.Count));
        return frame => device.LaunchScalar(At(frame), 1, _feeds.Count);
    }

    /// <summary>
    /// Drives other sites of the same media as all so far are driven, but later. The signals must depend on the time
    /// alone.
    /// </summary>
    public void Repeat(Func<Site, Site> other, double delay)
    {
        int first = _length;
        foreach (var (_, count, peak, write) in _writers.ToList())
        {
            AddSignals(count, peak, (time, signals) => write(time - delay, signals));
        }

        _terms.AddRange(_terms.ConvertAll(term => (other(term.Site), first + term.Slot, term.Weights)));
    }

    /// <summary>The work for E and for H.</summary>
    public RowWork<InjectKernel>[] Upload(YeeState state, int batch)
    {
        var device = state.Device;
        var fed = _feeds.Select(feed => Math.Abs(feed.Weight) / feed.Length);
        Scale = _terms.Select(term => term.Weights.Max(Math.Abs)).Concat(fed).DefaultIfEmpty(1).Max();
        _staging = new double[batch * FrameLength];
        _frames = device.Allocate(_staging.Length);
        return
        [
            .. Enumerable
                .Range(0, 2)
                .Select(field =>
                {
                    var terms = _terms
                        .Where(term => term.Site.Component / 3 == field)
                        .SelectMany(term =>
                            state.Slab.Copies(term.Site).Select(held => (Site: held, term.Slot, term.Weights))
                        )
                        .OrderBy(term => term.Site)
                        .ToList();
                    int[] firsts =
                    [
                        .. Enumerable.Range(0, terms.Count).Where(i => i == 0 || terms[i].Site != terms[i - 1].Site),
                    ];
                    var kernel = new InjectKernel(
                        state.Layout,
                        state.Fields,
                        device.Upload([
                            .. firsts.SelectMany(i => new[] { terms[i].Site.Row, terms[i].Site.Place, i }),
                            0,
                            0,
                            terms.Count,
                        ]),
                        device.Upload([.. terms.Select(term => term.Slot)]),
                        device.Upload([.. terms.SelectMany(term => term.Weights).Select(weight => weight / Scale)]),
                        _frames
                    );
                    return new RowWork<InjectKernel>(kernel, [.. firsts.Select(i => terms[i].Site)], FrameLength);
                }),
        ];
    }

    /// <summary>Sends the signals of the next steps to the device.</summary>
    public void Prepare(double start, long firstStep, int steps)
    {
        // The far tails of a pulse would be denormal in single precision.
        const double Negligible = 1e-18;
        for (int step = 0; step < steps; step++)
        {
            foreach (var (first, count, peak, write) in _writers)
            {
                var signals = _staging.AsSpan(step * FrameLength + first, count);
                write(start + (firstStep + step) * model.TimeStep, signals);
                foreach (ref double signal in signals)
                {
                    signal = Math.Abs(signal) < Negligible * peak ? 0 : signal / peak;
                }
            }
        }

        _frames!.Write(_staging.AsSpan(0, steps * FrameLength));
    }
}
