namespace GpuCem.Solvers.Fem;

/// <summary>Keeps a large run near its estimate. Left alone, the collector lets garbage grow in proportion to the factors.</summary>
internal sealed class GarbageLimit(double estimatedBytes)
{
    /// <summary>A smaller run is left to the collector.</summary>
    private const double LeastBytes = 3e8;

    /// <summary>The share of the estimate that garbage may take.</summary>
    private const double Share = 0.04;

    private long _live;

    /// <summary>Gives the system back the pages that the last stage worked in, which would otherwise lie idle.</summary>
    public void EndStage() => Collect(GCCollectionMode.Aggressive);

    /// <summary>Frees the vectors of past solutions, once there are many.</summary>
    public void Trim()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) > _live + Share * estimatedBytes)
        {
            Collect(GCCollectionMode.Forced);
        }
    }

    private void Collect(GCCollectionMode mode)
    {
        if (estimatedBytes > LeastBytes)
        {
            GC.Collect(GC.MaxGeneration, mode, blocking: true, compacting: mode == GCCollectionMode.Aggressive);
            _live = GC.GetTotalMemory(forceFullCollection: false);
        }
    }
}
