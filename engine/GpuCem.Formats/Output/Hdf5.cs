using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Filters;
using PureHDF.VOL.Native;

namespace GpuCem.Formats;

/// <summary>Builds HDF5 files from .NET arrays.</summary>
internal static class Hdf5
{
    /// <summary>The version of the layout of results and snapshots.</summary>
    public const int Format = 1;

    private static readonly H5WriteOptions Options = new(FieldNameMapper: field => field.Name == nameof(Pair.Real) ? "r" : "i", PreferCompactDatasetLayout: false);

    public static H5File NewFile() => new() { Attributes = { ["format"] = Format } };

    /// <param name="shape">The dimensions in the file, if they are not the array's own.</param>
    public static H5Dataset Dataset(Array values, string units, IEnumerable<int>? shape = null, bool isCompressed = false)
    {
        ulong[] dimensions = [.. (shape ?? Enumerable.Range(0, values.Rank).Select(values.GetLength)).Select(length => (ulong)length)];
        uint[]? chunks = isCompressed ? Chunks(dimensions) : null;
        H5DatasetCreation creation = isCompressed ? new(Filters: [ShuffleFilter.Id, new(DeflateFilter.Id, new() { [DeflateFilter.COMPRESSION_LEVEL] = 1 })]) : default;
        var type = values.GetType().GetElementType();
        H5Dataset dataset = type == typeof(Complex) ? new H5Dataset<Pair[]>(Flat<Pair>(values), fileDims: dimensions)
            : type == typeof(float) ? new H5Dataset<float[]>(Flat<float>(values), chunks, fileDims: dimensions, datasetCreation: creation)
            : type == typeof(int) ? new H5Dataset<int[]>(Flat<int>(values), fileDims: dimensions)
            : new H5Dataset<double[]>(Flat<double>(values), chunks, fileDims: dimensions, datasetCreation: creation);
        dataset.Attributes["units"] = units;
        return dataset;
    }

    /// <summary>A file cannot be read until it is closed, so it gets its name only then.</summary>
    public static void Save(H5File file, string path) => OutputFile.Replace(path, temporary => file.Write(temporary, Options));

    /// <summary>Pieces of up to a quarter of a million values, whole along the last dimensions.</summary>
    private static uint[] Chunks(ulong[] dimensions)
    {
        var chunks = new uint[dimensions.Length];
        for (int axis = chunks.Length - 1, room = 1 << 18; axis >= 0; room /= (int)chunks[axis--])
        {
            chunks[axis] = (uint)Math.Min(dimensions[axis], (ulong)room);
        }

        return chunks;
    }

    private static T[] Flat<T>(Array values)
        where T : unmanaged => values as T[] ?? Arrays.Flat<T>(values).ToArray();

    /// <summary>A complex number as the compound {r, i} that h5py knows.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal struct Pair(double real, double imaginary)
    {
        public double Real = real;
        public double Imaginary = imaginary;
    }
}
