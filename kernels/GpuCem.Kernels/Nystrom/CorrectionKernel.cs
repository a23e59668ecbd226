using System.Runtime.CompilerServices;
using GpuCem.Kernels.Integral;

namespace GpuCem.Kernels.Nystrom;

/// <summary>
/// The slots of a pair's workspace. The same slot of <see cref="Lanes.Block"/> neighbouring pairs lies side by side.
/// </summary>
/// <param name="shape">The powers of u, and of v, in a cell's position.</param>
/// <param name="modes">The Chebyshev polynomials of u, and of v, that the density needs.</param>
/// <param name="points">Those of the Gauss rule.</param>
/// <param name="unknowns">Those of a cell.</param>
/// <param name="pitch">The padded number of pairs.</param>
internal readonly struct CorrectionLayout(int shape, int modes, int points, int unknowns, int pitch)
{
    /// <summary>A piece has the first and last x, and the ends of y at each of them.</summary>
    public const int PieceSize = 6;

    /// <summary>Areas in lines of constant u, areas in lines of constant v, and the same two kinds of side.</summary>
    public const int Lists = 4;

    public readonly int Shape = shape;
    public readonly int Modes = modes;
    public readonly int Points = points;
    public readonly int Unknowns = unknowns;
    public readonly int Pitch = pitch;

    /// <summary>After the cell's shape come that of one line, its sums, the cell's moments and the entries.</summary>
    public readonly int Line = 3 * shape * shape;
    public readonly int Sums = 3 * shape * shape + 6 * shape;
    public readonly int Moments = 3 * shape * shape + 6 * shape + 6 * modes;
    public readonly int Entries = 3 * shape * shape + 6 * shape + 6 * modes + 6 * modes * modes;

    public int Slots
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Entries + 2 * Unknowns;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Start(int pair) => (long)(pair / Lanes.Block) * Slots * Lanes.Block + pair % Lanes.Block;
}

/// <summary>
/// The local corrections: the reactions of one row to every polynomial on a cell that is near it. A column is such a
/// pair. The cell comes cut into trapezia, each of which is integrated along lines of constant u or v, so that a point
/// costs the order and not its square.
/// </summary>
/// <param name="shapes">[cell, power of u, power of v, xyz].</param>
/// <param name="rule">[point, place and weight] on [0, 1].</param>
/// <param name="pairs">[where its row and its cell lie in their tables, matrix row, first column; pair].</param>
/// <param name="blocks">For each block of pairs: where its pieces start, and the length of each list.</param>
/// <param name="pieces">For each block: 1 where the row lies on the cell, and then the pieces.</param>
/// <param name="starts">With places and weights, the compressed rows that turn moments into entries.</param>
internal readonly struct CorrectionKernel(
    LayerOperator layer,
    CorrectionLayout layout,
    RealSpan rows,
    RealSpan shapes,
    RealSpan rule,
    IntSpan pairs,
    IntSpan blocks,
    RealSpan pieces,
    IntSpan starts,
    IntSpan places,
    RealSpan weights,
    RealSpan workspace
) : IKernel
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private const int Step = Lanes.Block;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(int row, int first, int end)
        where T : struct, ILanes<T>
    {
        for (int pair = first; pair < end; pair += T.Count)
        {
            var work = T.Slice(workspace, layout.Start(pair));
            Begin<T>(work, pair, out var tester);
            int block = pair / Step * (CorrectionLayout.Lists + 1);
            long piece = T.Read(blocks, block) + pair % Step;
            var isOwn = T.Load(pieces, piece);
            piece += Step;
            Complex<T> missedU = default;
            Complex<T> missedV = default;
            for (int list = 0; list < CorrectionLayout.Lists; list++)
            {
                for (int left = T.Read(blocks, block + 1 + list); left > 0; left--)
                {
                    AddPiece(work, tester, piece, list, ref missedU, ref missedV);
                    piece += CorrectionLayout.PieceSize * Step;
                }
            }

            AddOwnPoint(work, pair, isOwn, missedU, missedV);
            Finish<T>(work);
        }
    }

    [MethodImpl(Inline)]
    private static T Get<T>(in RealSpan work, int slot)
        where T : struct, ILanes<T> => T.Load(work, (long)slot * Step);

    [MethodImpl(Inline)]
    private static void Set<T>(in RealSpan work, int slot, T value)
        where T : struct, ILanes<T> => T.Store(work, (long)slot * Step, value);

    [MethodImpl(Inline)]
    private static void Add<T>(in RealSpan work, int slot, T scale, T value)
        where T : struct, ILanes<T> => Set(work, slot, T.MultiplyAdd(scale, value, Get<T>(work, slot)));

    [MethodImpl(Inline)]
    private static Vector3<T> Vector<T>(in RealSpan work, int slot)
        where T : struct, ILanes<T> => Vector3<T>.Load(work, (long)slot * Step, Step);

    [MethodImpl(Inline)]
    private T OfRow<T>(int pair, int place)
        where T : struct, ILanes<T> => T.Gather(rows, place, pairs, pair);

    [MethodImpl(PairTile.Apart)]
    private Vector3<T> VectorOfRow<T>(int pair, int place)
        where T : struct, ILanes<T> => new(OfRow<T>(pair, place), OfRow<T>(pair, place + 1), OfRow<T>(pair, place + 2));

    /// <summary>Copies the cell's shape, as seen from the row's point, and clears the sums.</summary>
    [MethodImpl(PairTile.Apart)]
    private void Begin<T>(in RealSpan work, int pair, out Tester<T> tester)
        where T : struct, ILanes<T>
    {
        tester = new(
            VectorOfRow<T>(pair, RowTable.At),
            VectorOfRow<T>(pair, RowTable.E),
            VectorOfRow<T>(pair, RowTable.H)
        );
        for (int slot = 0; slot < layout.Line; slot++)
        {
            Set(work, slot, T.Gather(shapes, slot, pairs, (long)layout.Pitch + pair));
        }

        Add(work, 0, T.Constant(-1), tester.At.X);
        Add(work, 1, T.Constant(-1), tester.At.Y);
        Add(work, 2, T.Constant(-1), tester.At.Z);
        for (int slot = layout.Sums; slot < layout.Entries; slot++)
        {
            Set(work, slot, T.Constant(0));
        }
    }

    /// <param name="missedU">What the rule misses of ∫∇G·a₁ du dv, which is exactly −∫G dv over the two sides.</param>
    [MethodImpl(PairTile.Apart)]
    private void AddPiece<T>(
        in RealSpan work,
        in Tester<T> tester,
        long piece,
        int list,
        ref Complex<T> missedU,
        ref Complex<T> missedV
    )
        where T : struct, ILanes<T>
    {
        var numbers = T.Slice(pieces, piece);
        var (from, across) = (Get<T>(numbers, 0), Get<T>(numbers, 1) - Get<T>(numbers, 0));
        int lines = list < 2 ? layout.Points : 1;
        for (int line = 0; line < lines; line++)
        {
            var share = T.Broadcast(rule, 2 * line);
            var x = T.MultiplyAdd(share, across, from);
            var low = T.MultiplyAdd(share, Get<T>(numbers, 4) - Get<T>(numbers, 2), Get<T>(numbers, 2));
            var length = T.MultiplyAdd(share, Get<T>(numbers, 5) - Get<T>(numbers, 3), Get<T>(numbers, 3)) - low;

            // A side lies at x = ±1, which is also the sign of its outward normal.
            var width = x;
            if (list < 2)
            {
                width = T.Abs(across) * T.Broadcast(rule, 2 * line + 1);
            }

            ShapeLine(work, x, list & 1);
            for (int point = 0; point < layout.Points; point++)
            {
                var y = T.MultiplyAdd(T.Broadcast(rule, 2 * point), length, low);
                var weight = width * length * T.Broadcast(rule, 2 * point + 1);
                AddPoint(work, y, React(tester, Locate(work, y, list & 1), weight, list, ref missedU, ref missedV));
            }

            AddLine(work, x, list & 1);
        }
    }

    /// <summary>The position along a line, and its derivative across the line, as polynomials in y.</summary>
    [MethodImpl(PairTile.Apart)]
    private void ShapeLine<T>(in RealSpan work, T x, int isSwapped)
        where T : struct, ILanes<T>
    {
        int acrossStep = isSwapped == 0 ? 3 * layout.Shape : 3;
        int alongStep = isSwapped == 0 ? 3 : 3 * layout.Shape;
        for (int j = 0; j < layout.Shape; j++)
        {
            Vector3<T> value = default;
            Vector3<T> slope = default;
            for (int i = layout.Shape; i > 0; i--)
            {
                slope = Vector3<T>.MultiplyAdd(x, slope, value);
                value = Vector3<T>.MultiplyAdd(x, value, Vector<T>(work, (i - 1) * acrossStep + j * alongStep));
            }

            int slot = layout.Line + 6 * j;
            Set(work, slot, value.X);
            Set(work, slot + 1, value.Y);
            Set(work, slot + 2, value.Z);
            Set(work, slot + 3, slope.X);
            Set(work, slot + 4, slope.Y);
            Set(work, slot + 5, slope.Z);
        }
    }

    [MethodImpl(PairTile.Apart)]
    private SourcePoint<T> Locate<T>(in RealSpan work, T y, int isSwapped)
        where T : struct, ILanes<T>
    {
        Vector3<T> place = default;
        Vector3<T> along = default;
        Vector3<T> across = default;
        for (int j = layout.Shape; j > 0; j--)
        {
            int slot = layout.Line + 6 * (j - 1);
            along = Vector3<T>.MultiplyAdd(y, along, place);
            place = Vector3<T>.MultiplyAdd(y, place, Vector<T>(work, slot));
            across = Vector3<T>.MultiplyAdd(y, across, Vector<T>(work, slot + 3));
        }

        var offset = T.Constant(-1) * place;
        if (isSwapped == 0)
        {
            return new(offset, across, along);
        }

        return new(offset, along, across);
    }

    [MethodImpl(PairTile.Apart)]
    private Terms<T> React<T>(
        in Tester<T> tester,
        in SourcePoint<T> at,
        T weight,
        int list,
        ref Complex<T> missedU,
        ref Complex<T> missedV
    )
        where T : struct, ILanes<T>
    {
        layer.Propagate(at.Offset, out var value, out var slope);
        value = weight * value;
        slope = weight * slope;
        var terms = layer.IsScalar
            ? layer.OfScalar(tester, at, value, slope)
            : layer.OfCurrent(tester, at, value, slope);
        if (list < 2)
        {
            missedU -= at.Offset.Dot(at.U) * slope;
            missedV -= at.Offset.Dot(at.V) * slope;
            return terms;
        }

        // At a side the density drops to zero, so its derivative across the side is an impulse.
        Complex<T> none = default;
        if (list == 2)
        {
            missedU -= value;
            return new(none - (layer.IsScalar ? terms.Second : terms.Third), none, none);
        }

        missedV -= value;
        return layer.IsScalar ? new(none - terms.Third, none, none) : new(none, none - terms.Third, none);
    }

    /// <summary>Adds a point's terms, times each Chebyshev polynomial of y, to the line's sums.</summary>
    [MethodImpl(PairTile.Apart)]
    private void AddPoint<T>(in RealSpan work, T y, in Terms<T> terms)
        where T : struct, ILanes<T>
    {
        var (mode, before) = (T.Constant(1), y);
        for (int j = 0; j < layout.Modes; j++)
        {
            int slot = layout.Sums + 6 * j;
            Add(work, slot, mode, terms.First.Re);
            Add(work, slot + 1, mode, terms.First.Im);
            Add(work, slot + 2, mode, terms.Second.Re);
            Add(work, slot + 3, mode, terms.Second.Im);
            Add(work, slot + 4, mode, terms.Third.Re);
            Add(work, slot + 5, mode, terms.Third.Im);
            (mode, before) = ((y + y) * mode - before, mode);
        }
    }

    /// <summary>Moves the line's sums, times each Chebyshev polynomial of x, to the moments.</summary>
    [MethodImpl(PairTile.Apart)]
    private void AddLine<T>(in RealSpan work, T x, int isSwapped)
        where T : struct, ILanes<T>
    {
        int acrossStep = isSwapped == 0 ? 6 * layout.Modes : 6;
        int alongStep = isSwapped == 0 ? 6 : 6 * layout.Modes;
        var (mode, before) = (T.Constant(1), x);
        for (int i = 0; i < layout.Modes; i++)
        {
            for (int j = 0; j < layout.Modes; j++)
            {
                int moment = layout.Moments + i * acrossStep + j * alongStep;
                for (int part = 0; part < 6; part++)
                {
                    Add(work, moment + part, mode, Get<T>(work, layout.Sums + 6 * j + part));
                }
            }

            (mode, before) = ((x + x) * mode - before, mode);
        }

        for (int slot = layout.Sums; slot < layout.Moments; slot++)
        {
            Set(work, slot, T.Constant(0));
        }
    }

    /// <summary>
    /// On the row's own cell: the jump of the field, and the principal value of what goes as 1/R², by Gedney's
    /// equations 21 to 26.
    /// </summary>
    [MethodImpl(PairTile.Apart)]
    private void AddOwnPoint<T>(in RealSpan work, int pair, T isOwn, in Complex<T> missedU, in Complex<T> missedV)
        where T : struct, ILanes<T>
    {
        var terms = new Terms<T>(
            isOwn * Local(pair, 0, missedU, missedV),
            isOwn * Local(pair, 1, missedU, missedV),
            isOwn * Local(pair, 2, missedU, missedV)
        );
        AddPoint(work, OfRow<T>(pair, RowTable.Place + 1), terms);
        AddLine(work, OfRow<T>(pair, RowTable.Place), 0);
    }

    [MethodImpl(PairTile.Apart)]
    private Complex<T> Local<T>(int pair, int term, in Complex<T> missedU, in Complex<T> missedV)
        where T : struct, ILanes<T>
    {
        var local = VectorOfRow<T>(pair, RowTable.Local + 3 * term);
        var missed = local.Y * missedU + local.Z * missedV;
        return new(local.X - missed.Im, missed.Re);
    }

    [MethodImpl(PairTile.Apart)]
    private void Finish<T>(in RealSpan work)
        where T : struct, ILanes<T>
    {
        for (int unknown = 0; unknown < layout.Unknowns; unknown++)
        {
            Complex<T> sum = default;
            long stop = T.Read(starts, unknown + 1);
            for (long entry = T.Read(starts, unknown); entry < stop; entry++)
            {
                int slot = layout.Moments + 2 * T.Read(places, entry);
                var moment = new Complex<T>(Get<T>(work, slot), Get<T>(work, slot + 1));
                sum = Complex<T>.MultiplyAdd(T.Broadcast(weights, entry), moment, sum);
            }

            Set(work, layout.Entries + 2 * unknown, sum.Re);
            Set(work, layout.Entries + 2 * unknown + 1, sum.Im);
        }
    }
}
