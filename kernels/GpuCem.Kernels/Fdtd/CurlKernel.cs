using System.Runtime.CompilerServices;

namespace GpuCem.Kernels.Fdtd;

/// <summary>
/// Advances E or H by one step: F ← F − loss·F + gain·(±∇×G − pole currents). H is stored times η₀ and lengths are in units
/// of c·Δt, so the two halves of Maxwell's equations differ only in their tables.
/// </summary>
internal readonly struct CurlKernel : IKernel
{
    /// <summary>Reals in one block of <see cref="Coefficients"/>: gain and loss of three components.</summary>
    public const int CoefficientBlock = 6 * Lanes.Block;

    /// <summary>Integers per row in <see cref="RowTable"/>.</summary>
    public const int RowEntries = 6;

    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public YeeLayout Layout { get; init; }

    public RealSpan Fields { get; init; }

    /// <summary>Where in a row the advanced field starts.</summary>
    public int Target { get; init; }

    /// <summary>Where in a row the field whose curl is taken starts.</summary>
    public int Source { get; init; }

    /// <summary>The step to the other end of a difference: +1 when H is advanced, −1 when E is.</summary>
    public int Shift { get; init; }

    /// <summary>Per row: the neighbouring rows along v and w, its places in <see cref="Metrics"/>, and its CPML state in blocks or −1.</summary>
    public IntSpan RowTable { get; init; }

    /// <summary>Per lane block of the grid: its block of <see cref="Coefficients"/>, or the complement of its entry in the pole table.</summary>
    public IntSpan Blocks { get; init; }

    /// <summary>Blocks that are alike share their coefficients, so a medium costs cache, not memory traffic.</summary>
    public RealSpan Coefficients { get; init; }

    /// <summary>Three tables of <see cref="MetricPitch"/> values, along u, then v, then w: c·Δt/(κ·Δ), and the CPML's decay and drive.</summary>
    public RealSpan Metrics { get; init; }

    public int MetricPitch { get; init; }

    /// <summary>The CPML's convolutions, kept only in the layers. Those of the u layers come first, <see cref="LayerPitch"/> per row.</summary>
    public RealSpan Convolutions { get; init; }

    /// <summary>The layers along u lie before this column and from <see cref="HighLayerStart"/> on. Both are whole blocks.</summary>
    public int LowLayerEnd { get; init; }

    public int HighLayerStart { get; init; }

    public int LayerPitch { get; init; }

    public PoleTables Poles { get; init; }

    [MethodImpl(Inline)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        long pitch = Layout.Pitch;
        long entry = (long)row * RowEntries;
        long target = Layout.Start(row) + Target;
        long here = Layout.Start(row) + Source;
        long besideV = Layout.Start(T.Read(RowTable, entry)) + Source;
        long besideW = Layout.Start(T.Read(RowTable, entry + 1)) + Source;
        int placeV = T.Read(RowTable, entry + 2);
        int placeW = T.Read(RowTable, entry + 3);
        long layerV = (long)T.Read(RowTable, entry + 4) * Lanes.Block;
        long layerW = (long)T.Read(RowTable, entry + 5) * Lanes.Block;
        long blocks = row * (pitch >> 4);
        var perV = T.Broadcast(Metrics, placeV);
        var perW = T.Broadcast(Metrics, placeW);
        for (long u = first; u < end; u += T.Count)
        {
            // Here minus neighbour is +∂ for E and −∂ for H, which is the sign that each needs.
            var gu = T.Load(Fields, here + u);
            var gv = T.Load(Fields, here + pitch + u);
            var gw = T.Load(Fields, here + 2 * pitch + u);
            var perU = T.Load(Metrics, u);
            var dvDu = (gv - T.Load(Fields, here + pitch + u + Shift)) * perU;
            var dwDu = (gw - T.Load(Fields, here + 2 * pitch + u + Shift)) * perU;
            var duDv = (gu - T.Load(Fields, besideV + u)) * perV;
            var dwDv = (gw - T.Load(Fields, besideV + 2 * pitch + u)) * perV;
            var duDw = (gu - T.Load(Fields, besideW + u)) * perW;
            var dvDw = (gv - T.Load(Fields, besideW + pitch + u)) * perW;
            if (u < LowLayerEnd | u >= HighLayerStart)
            {
                long state = 2L * row * LayerPitch + (u < LowLayerEnd ? u : u - HighLayerStart + LowLayerEnd);
                var decay = T.Load(Metrics, MetricPitch + u);
                var drive = T.Load(Metrics, 2 * MetricPitch + u);
                dvDu = Stretch(dvDu, state, decay, drive);
                dwDu = Stretch(dwDu, state + LayerPitch, decay, drive);
            }

            if (layerV >= 0)
            {
                var decay = T.Broadcast(Metrics, MetricPitch + placeV);
                var drive = T.Broadcast(Metrics, 2 * MetricPitch + placeV);
                duDv = Stretch(duDv, layerV + u, decay, drive);
                dwDv = Stretch(dwDv, layerV + pitch + u, decay, drive);
            }

            if (layerW >= 0)
            {
                var decay = T.Broadcast(Metrics, MetricPitch + placeW);
                var drive = T.Broadcast(Metrics, 2 * MetricPitch + placeW);
                duDw = Stretch(duDw, layerW + u, decay, drive);
                dvDw = Stretch(dvDw, layerW + pitch + u, decay, drive);
            }

            var curlU = dwDv - dvDw;
            var curlV = duDw - dwDu;
            var curlW = dvDu - duDv;
            var fu = T.Load(Fields, target + u);
            var fv = T.Load(Fields, target + pitch + u);
            var fw = T.Load(Fields, target + 2 * pitch + u);
            long lane = u & (Lanes.Block - 1);
            int block = T.Read(Blocks, blocks + (u >> 4));
            if (block < 0)
            {
                int poles = ~block;
                block = Poles.CoefficientBlock<T>(poles);
                curlU -= Poles.Advance(poles, 0, lane, fu);
                curlV -= Poles.Advance(poles, 1, lane, fv);
                curlW -= Poles.Advance(poles, 2, lane, fw);
            }

            long coefficients = (long)block * CoefficientBlock + lane;
            T.Store(Fields, target + u, Advance(fu, curlU, coefficients));
            T.Store(Fields, target + pitch + u, Advance(fv, curlV, coefficients + 2 * Lanes.Block));
            T.Store(Fields, target + 2 * pitch + u, Advance(fw, curlW, coefficients + 4 * Lanes.Block));
        }
    }

    /// <summary>The change is formed first, so that a loss far below the rounding step of 1 still acts.</summary>
    [MethodImpl(Inline)]
    private T Advance<T>(T field, T curl, long coefficients)
        where T : struct, ILanes<T>
    {
        var lost = T.Load(Coefficients, coefficients + Lanes.Block) * field;
        return T.FlushTiny(field + T.MultiplyAdd(T.Load(Coefficients, coefficients), curl, -lost));
    }

    /// <summary>A derivative in stretched coordinates, by Roden and Gedney's recursion ψ ← decay·ψ + drive·∂.</summary>
    [MethodImpl(Inline)]
    private T Stretch<T>(T derivative, long state, T decay, T drive)
        where T : struct, ILanes<T>
    {
        var convolution = T.FlushTiny(T.MultiplyAdd(decay, T.Load(Convolutions, state), drive * derivative));
        T.Store(Convolutions, state, convolution);
        return derivative + convolution;
    }
}
