using System.Runtime.CompilerServices;

namespace GpuCem.Kernels.Fdtd;

/// <summary>
/// Advances E or H by one step: F ← F − loss·F + gain·(±∇×G − pole currents). H is stored times η₀ and lengths are in units
/// of c·Δt, so the two halves of Maxwell's equations differ only in their tables.
/// </summary>
internal readonly struct CurlKernel : IKernel
{
    /// <summary>Reals in one block of <see cref="Coefficients"/>: gain and −loss of three components.</summary>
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

    /// <summary>The layers along u lie before this column, and from <see cref="BetweenLayers"/> columns further on. Both are whole blocks.</summary>
    public int LowLayerEnd { get; init; }

    public int BetweenLayers { get; init; }

    public int LayerPitch { get; init; }

    public PoleTables Poles { get; init; }

    /// <summary>Per row, 1 if any of its blocks has poles.</summary>
    public IntSpan RowHasPoles { get; init; }

    [MethodImpl(Inline)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        // The CPU compiles the sweep without the parts that a row lacks, which keeps its addresses in registers.
        long entry = (long)row * RowEntries;
        if (T.Count == 1 || T.Read(RowHasPoles, row) != 0)
        {
            Sweep<T, Yes, Yes>(row, first, end);
        }
        else if ((T.Read(RowTable, entry + 4) & T.Read(RowTable, entry + 5)) >= 0)
        {
            Sweep<T, Yes, No>(row, first, end);
        }
        else
        {
            Sweep<T, No, No>(row, first, end);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep<T, TInLayer, THasPoles>(int row, int first, int end)
        where T : struct, ILanes<T>
        where TInLayer : struct, IChoice
        where THasPoles : struct, IChoice
    {
        long pitch = Layout.Pitch;
        long entry = (long)row * RowEntries;
        var target = T.Slice(Fields, Layout.Start(row) + Target);
        var here = T.Slice(Fields, Layout.Start(row) + Source);
        var besideU = T.Slice(Fields, Layout.Start(row) + Source + Shift);
        var besideV = T.Slice(Fields, Layout.Start(T.Read(RowTable, entry)) + Source);
        var besideW = T.Slice(Fields, Layout.Start(T.Read(RowTable, entry + 1)) + Source);
        var blocks = T.Slice(Blocks, row * (pitch >> 4));
        int placeV = T.Read(RowTable, entry + 2);
        int placeW = T.Read(RowTable, entry + 3);
        long layerV = (long)T.Read(RowTable, entry + 4) * Lanes.Block;
        long layerW = (long)T.Read(RowTable, entry + 5) * Lanes.Block;
        var perV = T.Broadcast(Metrics, placeV);
        var perW = T.Broadcast(Metrics, placeW);
        var decayV = T.Broadcast(Metrics, MetricPitch + placeV);
        var driveV = T.Broadcast(Metrics, 2 * MetricPitch + placeV);
        var decayW = T.Broadcast(Metrics, MetricPitch + placeW);
        var driveW = T.Broadcast(Metrics, 2 * MetricPitch + placeW);
        for (long u = first; u < end; u += T.Count)
        {
            // Here minus neighbour is +∂ for E and −∂ for H, which is the sign that each needs.
            long v = u + pitch;
            long w = v + pitch;
            var gu = T.Load(here, u);
            var gv = T.Load(here, v);
            var gw = T.Load(here, w);
            var perU = T.Load(Metrics, u);
            var dvDu = (gv - T.Load(besideU, v)) * perU;
            var dwDu = (gw - T.Load(besideU, w)) * perU;
            var duDv = (gu - T.Load(besideV, u)) * perV;
            var dwDv = (gw - T.Load(besideV, w)) * perV;
            var duDw = (gu - T.Load(besideW, u)) * perW;
            var dvDw = (gv - T.Load(besideW, v)) * perW;
            if ((uint)((int)u - LowLayerEnd) >= (uint)BetweenLayers)
            {
                var states = T.Slice(Convolutions, 2L * row * LayerPitch + (u < LowLayerEnd ? u : u - BetweenLayers));
                var decay = T.Load(Metrics, MetricPitch + u);
                var drive = T.Load(Metrics, 2 * MetricPitch + u);
                dvDu = Stretch(dvDu, states, 0, decay, drive);
                dwDu = Stretch(dwDu, states, LayerPitch, decay, drive);
            }

            if (TInLayer.IsYes && layerV >= 0)
            {
                var states = T.Slice(Convolutions, layerV);
                duDv = Stretch(duDv, states, u, decayV, driveV);
                dwDv = Stretch(dwDv, states, v, decayV, driveV);
            }

            if (TInLayer.IsYes && layerW >= 0)
            {
                var states = T.Slice(Convolutions, layerW);
                duDw = Stretch(duDw, states, u, decayW, driveW);
                dvDw = Stretch(dvDw, states, v, decayW, driveW);
            }

            var curlU = dwDv - dvDw;
            var curlV = duDw - dwDu;
            var curlW = dvDu - duDv;
            var fu = T.Load(target, u);
            var fv = T.Load(target, v);
            var fw = T.Load(target, w);
            long lane = T.Count == Lanes.Block ? 0 : u & (Lanes.Block - 1);
            int block = T.Read(blocks, u >> 4);
            if (THasPoles.IsYes && block < 0)
            {
                int poles = ~block;
                block = Poles.CoefficientBlock<T>(poles);
                curlU -= Poles.Advance(poles, 0, lane, fu);
                curlV -= Poles.Advance(poles, 1, lane, fv);
                curlW -= Poles.Advance(poles, 2, lane, fw);
            }

            var coefficients = T.Slice(Coefficients, (long)block * CoefficientBlock + lane);
            T.Store(target, u, Advance(fu, curlU, coefficients, 0));
            T.Store(target, v, Advance(fv, curlV, coefficients, 2 * Lanes.Block));
            T.Store(target, w, Advance(fw, curlW, coefficients, 4 * Lanes.Block));
        }
    }

    /// <summary>The loss is stored apart from the 1 that it is taken from, so that a tiny one keeps its digits.</summary>
    [MethodImpl(Inline)]
    private static T Advance<T>(T field, T curl, in RealSpan coefficients, int gain)
        where T : struct, ILanes<T>
    {
        var change = T.MultiplyAdd(T.Load(coefficients, gain), curl, T.Load(coefficients, gain + Lanes.Block) * field);
        return T.FlushTiny(field + change);
    }

    /// <summary>A derivative in stretched coordinates, by Roden and Gedney's recursion ψ ← decay·ψ + drive·∂.</summary>
    [MethodImpl(Inline)]
    private static T Stretch<T>(T derivative, in RealSpan states, long index, T decay, T drive)
        where T : struct, ILanes<T>
    {
        var convolution = T.FlushTiny(T.MultiplyAdd(decay, T.Load(states, index), drive * derivative));
        T.Store(states, index, convolution);
        return derivative + convolution;
    }
}
