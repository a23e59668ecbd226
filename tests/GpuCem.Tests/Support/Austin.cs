using System.Globalization;

namespace GpuCem.Tests.Support;

/// <summary>The curves and the error measure of the Austin RCS benchmark suite. The benchmarks compile this file too.</summary>
internal static class Austin
{
    /// <summary>The mean difference in decibels, with both curves raised to at least 80 dB below the reference's peak.</summary>
    public static double Error(IEnumerable<double> decibels, IEnumerable<double> reference)
    {
        double floor = reference.Max() - 80;
        return decibels.Zip(reference, (ours, theirs) => Math.Abs(Math.Max(ours, floor) - Math.Max(theirs, floor))).Average();
    }

    /// <summary>A file's cross-section in dBsm at each of some angles φ.</summary>
    public static double[] Curve(string path, IEnumerable<double> phi)
    {
        var rows = File.ReadLines(path).Select(line => line.Split((char[])[' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries)).Where(fields => fields.Length == 4)
            .Select(fields => Array.ConvertAll(fields, field => double.Parse(field, CultureInfo.InvariantCulture))).ToDictionary(row => Math.Round(row[2], 3), row => row[3]);
        return [.. phi.Select(angle => rows[Math.Round(angle, 3)])];
    }

    /// <summary>The errors of a sweep in φ against the files <c>STEM.V.txt</c> and <c>STEM.H.txt</c>.</summary>
    public static (double V, double H) Errors(MonostaticResult radar, string stem) =>
        (Error(radar.ThetaTheta.Cast<double>().Select(Si.Decibels), Curve(stem + ".V.txt", radar.Phi)), Error(radar.PhiPhi.Cast<double>().Select(Si.Decibels), Curve(stem + ".H.txt", radar.Phi)));
}
