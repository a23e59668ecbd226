using MathNet.Numerics.LinearAlgebra;

namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// Two real pulses for each of some frequencies. Their transforms there are <see cref="Level"/> and j times that, and
/// at the other frequencies they are zero. So one run can drive every site with its own phasor at every frequency. They
/// are blends of the derivatives of modulated Gaussians, which leave no charge behind.
/// </summary>
internal sealed class AdjointPulses
{
    /// <summary>
    /// Pulses too short to tell their frequencies apart cancel by more than this, and are made longer.
    /// </summary>
    private const double WorstCondition = 100;

    private const double Lengthening = 1.15;

    private readonly double[] _frequencies;
    private readonly double _width;

    /// <summary>From the Gaussians to the pulses.</summary>
    private readonly Matrix<double> _blend;

    /// <param name="frequencies">In rising order.</param>
    public AdjointPulses(double[] frequencies, Band band)
    {
        _frequencies = frequencies;

        // They reach no further beyond their frequencies than the default pulse does from the middle of the band.
        _width = Math.Max(((Pulse)Waveform.Covering(band)).Width, Spread(frequencies[0] / 2));
        while (Transforms().ConditionNumber() > WorstCondition)
        {
            _width *= Lengthening;
        }

        _blend = Transforms().Inverse().Transpose();
    }

    public int Count => 2 * _frequencies.Length;

    public double Level => _width * Math.Sqrt(Math.PI) / 2;

    public double EndTime => 2 * Delay;

    /// <summary>A pulse that holds every frequency that these do.</summary>
    public Waveform Cover =>
        Waveform.Covering(new(_frequencies[0] - Spread(_width), _frequencies[^1] + Spread(_width)));

    private double Delay => Waveform.GaussianReach * _width;

    /// <summary>The values at a time: for each frequency the real one, and then the imaginary one.</summary>
    public void Write(double time, Span<double> signals)
    {
        signals.Clear();
        double u = (time - Delay) / _width;
        for (int f = 0; f < _frequencies.Length && Math.Abs(u) <= Waveform.GaussianReach; f++)
        {
            // The derivative of exp(−u² + jωt), over ω. Its real and imaginary parts are two of the Gaussians.
            double turns = 2 * Math.PI * _frequencies[f] * _width;
            var gaussian = new Complex(-2 * u / turns, 1) * Complex.Exp(new(-u * u, turns * u));
            for (int pulse = 0; pulse < signals.Length; pulse++)
            {
                signals[pulse] += _blend[pulse, 2 * f] * gaussian.Real + _blend[pulse, 2 * f + 1] * gaussian.Imaginary;
            }
        }
    }

    /// <summary>From a Gaussian's width to the hertz at which its spectrum is a tenth, and back.</summary>
    private static double Spread(double width) => Math.Sqrt(Math.Log(10)) / (Math.PI * width);

    /// <summary>The real and imaginary parts, in rows, of each Gaussian's transform over <see cref="Level"/>.</summary>
    private Matrix<double> Transforms() => Matrix<double>.Build.Dense(Count, Count, (row, column) =>
        {
            var (at, carrier) = (_frequencies[row / 2], _frequencies[column / 2]);
            double near = Math.Exp(-Math.Pow(Math.PI * _width * (at - carrier), 2));
            double image = Math.Exp(-Math.Pow(Math.PI * _width * (at + carrier), 2));
            var modulated = column % 2 == 0 ? near + image : new Complex(0, image - near);
            var transform =
                new Complex(0, at / carrier) * modulated * Complex.FromPolarCoordinates(1, -2 * Math.PI * at * Delay);
            return row % 2 == 0 ? transform.Real : transform.Imaginary;
        });
}
