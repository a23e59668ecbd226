using System.Reflection;
using System.Text.RegularExpressions;

namespace GpuCem.Tests.Manual;

/// <summary>Holds the code to the layers that docs/architecture.md describes.</summary>
public class DependencyTests
{
    private static IEnumerable<(string Path, string Text)> Sources(string folder) =>
        Directory
            .EnumerateFiles(Path.Combine(Needs.Repository, folder), "*.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Needs.Repository, path).Replace('\\', '/'))
            .Where(path => !path.Contains("/obj/"))
            .Select(path => (path, File.ReadAllText(Path.Combine(Needs.Repository, path))));

    [Theory]
    [InlineData("GpuCem.Devices")]
    [InlineData("GpuCem.Model")]
    [InlineData("GpuCem.Kernels", "Devices")]
    [InlineData("GpuCem.Analysis", "Model")]
    [InlineData("GpuCem.Formats", "Analysis", "Model")]
    [InlineData("GpuCem.Solvers", "Devices", "Kernels", "Model")]
    [InlineData("GpuCem.Engine", "Analysis", "Formats", "Model", "Solvers")]
    [InlineData("gpucem", "Analysis", "Engine", "Formats", "Model", "Solvers")]
    public void AssemblyUsesOnlyThoseBelowIt(string name, params string[] below) =>
        Assert.Equal(
            below,
            Assembly
                .Load(name)
                .GetReferencedAssemblies()
                .Select(used => used.Name.Split('.'))
                .Where(parts => parts[0] == "GpuCem")
                .Select(parts => parts[1])
                .Order()
        );

    [Theory]
    [InlineData("GpuCem.Devices")]
    [InlineData("GpuCem.Kernels")]
    public void DeviceLayerPromisesNothing(string name) => Assert.Empty(Assembly.Load(name).GetExportedTypes());

    /// <summary>CSharpier lays out code, but leaves comments as they are.</summary>
    [Theory]
    [InlineData("engine")]
    [InlineData("kernels")]
    [InlineData("frontends")]
    [InlineData("bench")]
    public void CommentsFitInTheWidthOfTheCode(string folder) =>
        Assert.Empty(
            Sources(folder)
                .Where(file => Regex.IsMatch(file.Text, @"^(?=.{121}) *//", RegexOptions.Multiline))
                .Select(file => file.Path)
        );

    [Theory]
    [InlineData("engine/GpuCem.Solvers")]
    [InlineData("engine/GpuCem.Analysis")]
    public void SolversTouchNeitherFilesNorTheConsole(string folder) =>
        Assert.Empty(
            Sources(folder)
                .Where(file =>
                    Regex.IsMatch(
                        file.Text,
                        @"(?<![\w.])(Console|File|Directory)\.(Write|Read|Open|Create|Delete|Exists|Error|Out)|\bFileStream\b"
                    )
                )
                .Select(file => file.Path)
        );

    /// <summary>
    /// Each method has a folder and a namespace. Only the benchmark, which times them all, may use one from outside.
    /// </summary>
    [Theory]
    [InlineData("Fdtd")]
    [InlineData("Fvtd")]
    [InlineData("Fem")]
    [InlineData("Groove")]
    [InlineData("Bor")]
    [InlineData("Mom")]
    [InlineData("Nystrom")]
    [InlineData("Wires")]
    [InlineData("Transient")]
    public void NoSolverUsesAnothersInternals(string family)
    {
        var users = Sources("engine/GpuCem.Solvers")
            .Where(file =>
                Regex.IsMatch(file.Text, $@"Solvers\.{family}\b|(?<![\w.]){family}\.(?!Add|Count|Where|Select)[A-Z]")
            )
            .Select(file => file.Path)
            .ToList();
        Assert.NotEmpty(users);
        Assert.Equal(
            "",
            string.Join(' ', users.Where(path => !path.Contains($"/{family}/") && !path.Contains("/Benchmarks/")))
        );
    }
}
