namespace GpuCem.Model;

/// <summary>The phasors of E and H near wires, at every combination of three lists of coordinates.</summary>
/// <param name="First">x, or the distance from the origin.</param>
/// <param name="Second">y, or φ in degrees.</param>
/// <param name="Third">z, or θ in degrees.</param>
public sealed record FieldGridMonitor(string Name, IReadOnlyList<double> First, IReadOnlyList<double> Second, IReadOnlyList<double> Third) : Observer(Name)
{
    /// <summary>Whether the lists are r, φ and θ. The fields keep their x, y and z components.</summary>
    public bool IsSpherical { get; init; }
}
