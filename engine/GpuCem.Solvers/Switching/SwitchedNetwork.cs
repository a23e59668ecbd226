using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers;

/// <summary>
/// The S-parameters of a model in any state of its switches. The fixed part has been eliminated once, which leaves a
/// small matrix of the unknowns that come and go, bordered by the gaps. Its last corner becomes the gaps' admittance
/// once the unknowns that exist are eliminated too. Several threads may use it.
/// </summary>
/// <param name="matrices">One for each frequency.</param>
/// <param name="gaps">The ports, then the lumped elements.</param>
internal sealed class SwitchedNetwork(
    int switches,
    Presence[] unknowns,
    ReducedMatrix[] matrices,
    double[] frequencies,
    IReadOnlyList<Gap> gaps
)
{
    private readonly double[] _references = [.. gaps.Select(gap => gap.Part).OfType<LumpedPort>().Select(Ohms)];

    private Stage Root => new([.. Enumerable.Range(0, unknowns.Length)], matrices);

    public NetworkResult Solve(bool[] states) => Network(Settle(Root, states));

    /// <summary>
    /// Gives every design that starts with some states. Designs share the elimination of the switches that they start
    /// with, so the last ones, which are the most, cost least.
    /// </summary>
    /// <param name="take">Gets them with the last switch running fastest, and off before on.</param>
    public void Enumerate(bool[] first, Action<NetworkResult> take)
    {
        bool[] states = [.. first, .. new bool[switches - first.Length]];
        void Descend(Stage above, int depth)
        {
            var stage = Settle(above, states.AsSpan(0, depth));
            if (depth == switches)
            {
                take(Network(stage));
                return;
            }

            foreach (bool state in (ReadOnlySpan<bool>)[false, true])
            {
                states[depth] = state;
                Descend(stage, depth + 1);
            }
        }

        Descend(Root, first.Length);
    }

    private static double Ohms(LumpedPort port) => port.Impedance;

    /// <summary>Eliminates the unknowns that some states are known to have, and drops those that they lack.</summary>
    private Stage Settle(Stage stage, ReadOnlySpan<bool> states)
    {
        List<int> present = [],
            open = [];
        for (int place = 0; place < stage.Open.Length; place++)
        {
            bool? exists = unknowns[stage.Open[place]].Given(states);
            (
                exists is null ? open
                : exists.Value ? present
                : null
            )?.Add(place);
        }

        List<int> kept = [.. open, .. Enumerable.Range(stage.Open.Length, gaps.Count)];
        return new(
            [.. open.Select(place => stage.Open[place])],
            Array.ConvertAll(stage.Matrices, matrix => matrix.Reduced(present, kept))
        );
    }

    /// <summary>Each port in turn has one volt behind its reference, so V = generator − load·I, with I = Y·V.</summary>
    private NetworkResult Network(Stage stage)
    {
        int ports = _references.Length;
        var (s, z) = (new Complex[frequencies.Length, ports, ports], new Complex[frequencies.Length, ports, ports]);
        foreach (var (f, matrix) in stage.Matrices.Index())
        {
            var admittance = Matrix<Complex>.Build.Dense(gaps.Count, gaps.Count, (i, j) => matrix[i, j]);
            var voltages = Matrix<Complex>
                .Build.Dense(gaps.Count, gaps.Count, (i, j) =>
                    gaps[i].Impedance(frequencies[f]) * matrix[i, j] + (i == j ? 1 : 0)
                )
                .Inverse();
            var currents = (admittance * voltages).SubMatrix(0, ports, 0, ports);
            var impedance = voltages.SubMatrix(0, ports, 0, ports) * currents.Inverse();
            foreach (var (i, j, current) in currents.EnumerateIndexed())
            {
                s[f, i, j] = (voltages[i, j] - _references[i] * current) * Math.Sqrt(_references[j] / _references[i]);
                z[f, i, j] = impedance[i, j];
            }
        }

        return new(frequencies, s, z, _references);
    }

    /// <param name="Open">The unknowns whose switches are not all set yet, in the order of the matrices.</param>
    private sealed record Stage(int[] Open, ReducedMatrix[] Matrices);
}
