namespace GpuCem.Solvers.Fdtd;

/// <summary>Collects factors on the media next to wires and sharp edges, so that each site is scaled only once.</summary>
internal sealed class Rescaling(MediumMap map)
{
    private readonly Dictionary<Site, double> _factors = [];

    /// <summary>For a face beside a wire, how much more its surface resistance counts than that of a flat wall.</summary>
    public Dictionary<Site, double> LossFactors { get; } = [];

    /// <summary>
    /// Scales the field that leaves a metal edge in one direction: ε on the two edges there by a factor, and μ on the face
    /// between them by its inverse, which leaves the speed of waves along the edge as it was.
    /// </summary>
    public void Surround(Site edge, int along, bool high, double factor)
    {
        var spoke = edge.Edge(along).Moved(along, high ? 0 : -1);
        Set(edge.Fin(along, high), 1 / factor);
        Set(spoke, factor);
        Set(spoke.Moved(edge.Axis, 1), factor);
    }

    /// <summary>Of several factors for one site, the one that weakens the field's energy there most is kept.</summary>
    public void Set(Site site, double factor)
    {
        if (map.Grid.Fold(site) is (var stored, not 0))
        {
            _factors[stored] = !_factors.TryGetValue(stored, out double known) ? factor : site.IsMagnetic ? Math.Max(known, factor) : Math.Min(known, factor);
        }
    }

    public void Apply()
    {
        foreach (var (site, factor) in _factors.Where(entry => !map[entry.Key].IsMetal))
        {
            map.Set(site, map[site].Scaled(factor));
            map.MarkIrregular(site);
        }
    }
}
