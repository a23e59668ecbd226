namespace GpuCem.Solvers.Inversion;

/// <summary>
/// Scattering by the pixels, on a device. The fields inside follow from a contrast by Richmond's method. With those
/// held fixed, the fields at the receivers are linear in the contrast: G·diag(contrast)·E. That matrix is applied as
/// these factors, and never formed.
/// </summary>
internal sealed class Scatterer
{
    private readonly Device _device;
    private readonly PixelGrid _pixels;
    private readonly (int Receiver, int Transmitter)[] _pairs;
    private readonly MatrixProduct _product;
    private readonly Complex[,] _coupling;
    private readonly Complex[,] _incident;
    private readonly Complex[,] _inside;
    private readonly DenseMatrix _radiation;
    private readonly DenseMatrix _reception;
    private readonly DenseMatrix _onPixels;
    private readonly DenseMatrix _onReceivers;

    /// <summary>It starts from no contrast.</summary>
    public Scatterer(Device device, PixelGrid pixels, Medium2D medium, Measurements data)
    {
        var (count, transmitters, receivers) = (pixels.Count, data.Transmitters.Length, data.Receivers.Length);
        (_device, _pixels, _pairs) = (device, pixels, data.Pairs);
        _product = new(device, Math.Max(count, Math.Max(transmitters, receivers)));
        _coupling = Arrays.Of(pixels.Y.Length, pixels.X.Length, (j, i) =>
            medium.OfPixel(double.Hypot(i * pixels.Width, j * pixels.Height))
        );
        _incident = Arrays.Of(count, transmitters, (pixel, t) => medium.Incident(data.Transmitters[t], pixels[pixel]));
        _inside = (Complex[,])_incident.Clone();
        var green = Arrays.Of(receivers, count, (r, pixel) =>
            medium.OfPixel(Medium2D.Distance(data.Receivers[r], pixels[pixel]))
        );
        (_radiation, _reception) = (new(device, receivers, count), new(device, count, receivers));
        _radiation.Write((r, pixel) => green[r, pixel]);
        _reception.Write((pixel, r) => Complex.Conjugate(green[r, pixel]));
        (_onPixels, _onReceivers) = (new(device, count, transmitters), new(device, receivers, transmitters));
    }

    /// <summary>The real numbers that it holds on a device.</summary>
    public static double Length(int pixels, int transmitters, int receivers) =>
        DenseMatrix.Length(pixels, pixels)
        + 2 * DenseMatrix.Length(pixels + receivers, transmitters + receivers)
        + MatrixProduct.Length(pixels + transmitters + receivers);

    /// <summary>
    /// Finds the total field in the pixels under every transmitter: (1 − G·diag(contrast))·E = incident.
    /// </summary>
    /// <param name="onProgress">Gets the share that is done, and may throw to stop it.</param>
    public void Fill(Complex[] contrast, Action<double>? onProgress = null)
    {
        using var scope = _device.Scope();
        int[] column = [.. Enumerable.Range(0, _pixels.Count).Select(pixel => pixel % _pixels.X.Length)];
        int[] row = [.. Enumerable.Range(0, _pixels.Count).Select(pixel => pixel / _pixels.X.Length)];
        var system = new DenseMatrix(_device, _pixels.Count, _pixels.Count);
        system.Write(
            (m, n) =>
                (m == n ? 1 : 0) - _coupling[Math.Abs(row[m] - row[n]), Math.Abs(column[m] - column[n])] * contrast[n]
        );
        _onPixels.Write((pixel, t) => _incident[pixel, t]);
        DenseLu.Factor(system, _product, onProgress).Solve(_onPixels);
        _onPixels.Read((pixel, t, value) => _inside[pixel, t] = value);
    }

    /// <summary>The measurements that a contrast gives in the present fields.</summary>
    public Complex[] Radiate(Complex[] contrast)
    {
        var fields = new Complex[_onReceivers.Rows, _onReceivers.Columns];
        _onPixels.Write((pixel, t) => contrast[pixel] * _inside[pixel, t]);
        _onReceivers.Clear();
        _product.Add(_onReceivers, 1, _radiation, _onPixels);
        _onReceivers.Read((r, t, value) => fields[r, t] = value);
        return Array.ConvertAll(_pairs, pair => fields[pair.Receiver, pair.Transmitter]);
    }

    /// <summary>The adjoint of that.</summary>
    public Complex[] Backpropagate(Complex[] measurements)
    {
        var fields = new Complex[_onReceivers.Rows, _onReceivers.Columns];
        foreach (var ((r, t), value) in _pairs.Zip(measurements))
        {
            fields[r, t] += value;
        }

        var image = new Complex[_pixels.Count];
        _onReceivers.Write((r, t) => fields[r, t]);
        _onPixels.Clear();
        _product.Add(_onPixels, 1, _reception, _onReceivers);
        _onPixels.Read((pixel, t, value) => image[pixel] += Complex.Conjugate(_inside[pixel, t]) * value);
        return image;
    }
}
