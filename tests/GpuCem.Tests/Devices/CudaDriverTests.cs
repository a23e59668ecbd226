using System.Text.Json.Nodes;
using GpuCem.StandIn;
using GpuCem.Tests.LargeRuns;

namespace GpuCem.Tests.Devices;

/// <summary>What a user of CUDA meets, with a stand-in for the driver that can be told to fail.</summary>
public sealed class CudaDriverTests : IDisposable
{
    private const string Cavity = """
        length_unit = "mm"
        band = ["5 GHz", "20 GHz"]
        solver = { steps = 120 }
        mesh = { cell = 1, uniform = true }
        domain = { min = [0, 0, 0], max = [15, 6, 17], boundary = "pec" }
        sources = [{ type = "dipole", at = [7.4, 2.4, 7.7], direction = [1, 2, 3] }]
        monitors = [
            { name = "p", type = "probe", at = [3.8, 4.8, 12.8] },
            { name = "cut", type = "field", min = [0, 3, 0], max = [15, 3, 17], every = 50 },
        ]
        """;

    private readonly Scratch _scratch = new();

    private Driver Driver
    {
        get
        {
            Needs.Time();
            Needs.StandIn();
            return field ??= new(_scratch.Folder, hasCublas: true);
        }
    }

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public void EveryKernelRunsOnCudaAndTheReportSaysSo()
    {
        var log = Driver.Command(["devices", "--self-test", "--device", "cuda", "--out", "report"]);
        Assert.True(log.Status == 0, log.Output + log.Error);
        Assert.Empty(
            GpuKernels
                .Declared.Where(GpuKernels.RunsOnGpus)
                .Select(kernel => kernel.Name)
                .Except(log.Launches.Select(launch => launch.Kernel.Split('<')[^1].TrimEnd('>')))
        );
        Assert.Empty(log.Of("load").Select(entry => entry[2]).Except(GpuKernels.Launched.Select(GpuKernels.Name)));

        Assert.NotEmpty(log.Of("cublas"));

        // A benchmark that fails leaves its reason in the same file.
        Assert.Equal(4, Driver.Command(["bench", "--device", "cuda:3", "--out", "report"]).Status);
        var report = JsonNode.Parse(File.ReadAllText(_scratch["report/gpucem-report.json"]));
        Assert.Contains("cuda:3", (string)report["bench"]["error"]);
        Assert.Equal("Stand-in for a GPU", (string)report["self_test"]["devices"][0]["name"]);
        Assert.StartsWith("CUDA 12.9", (string)report["self_test"]["devices"][0]["driver"]);
        Assert.All(report["self_test"]["results"].AsArray(), test =>
            Assert.InRange((double)test["difference"], 0, (double)test["tolerance"] / 5)
        );
        Assert.DoesNotContain(_scratch.Folder, report.ToJsonString());
    }

    [SkippableTheory]
    [InlineData("STAND_IN_GPUS=0", "shows no GPU. Check that nvidia-smi")]
    [InlineData("CUDA_VISIBLE_DEVICES=", "CUDA_VISIBLE_DEVICES set to ''")]
    [InlineData("STAND_IN_INIT=34", "the toolkit's stub")]
    [InlineData("STAND_IN_INIT=803", "Restart the machine")]
    [InlineData("STAND_IN_VERSION=9000", "Update the driver")]
    public void DriverWithNoGpuOffersNoneAndSaysWhy(string setting, string reason)
    {
        var refusal = Driver.Command(["devices", "--device", "cuda"], setting);
        Assert.Equal(4, refusal.Status);
        Assert.Contains(reason, refusal.Error);
        Assert.DoesNotContain("cuda:0", refusal.Output + refusal.Error);
    }

    [SkippableFact]
    public void AutoTakesTheCpuWhereTheDriverShowsNoGpu()
    {
        var log = Driver.Command(["check", Case()], "STAND_IN_GPUS=0");
        Assert.Equal(0, log.Status);
        Assert.Contains("This run is on cpu. NVIDIA's driver shows no GPU", log.Output + log.Error);
        Assert.Contains("shows no GPU", Driver.Command(["devices"], "STAND_IN_GPUS=0").Error);
    }

    [SkippableFact]
    public void BusyGpuIsUnavailable()
    {
        var log = Driver.Command(Run("out"), "STAND_IN_BUSY=1");
        Assert.Equal(4, log.Status);
        Assert.Contains("cuda:0 is busy: another program has it to itself. Wait", log.Error);
    }

    [SkippableFact]
    public void LaunchThatTimesOutLeavesACheckpointToContinueFrom()
    {
        string[] checkpoints = ["--set", "solver.checkpoint_every=1e-9"];
        Assert.Equal(0, Driver.Command(Run("whole", checkpoints)).Status);
        var failure = Driver.Command(Run("out", checkpoints), "STAND_IN_TIME_OUT=150");
        Assert.Equal(4, failure.Status);
        Assert.Matches("watchdog.*TdrDelay.*--resume.*last checkpoint, in .*out", failure.Error);
        Assert.DoesNotContain("   at ", failure.Error);
        var resumed = Driver.Command(Run("out", [.. checkpoints, "--resume"]));
        Assert.True(resumed.Status == 0, resumed.Error);
        Assert.InRange(resumed.Launches.Count, 1, 150);
        Scenes.AssertSame(_scratch["whole"], _scratch["out"]);
    }

    [SkippableFact]
    public void EveryMethodReportsAFailedLaunchAndTheNextRunStartsAfresh()
    {
        var log = Driver.Probe(["failures"], "STAND_IN_TIME_OUT=2");
        Assert.Equal($"{Methods.All.Count}", log.Output.Trim());
        Assert.Equal(Methods.All.Count, log.Of("context").Count);
    }

    /// <summary>The factors are on the host for the direct solver and on the GPU for the iterative one.</summary>
    [SkippableTheory]
    [InlineData("direct", false)]
    [InlineData("iterative", true)]
    public void FactorsAreCountedWhereTheyLive(string solver, bool isShort)
    {
        string[] settings =
        [
            "solver={method='fem'}",
            "band=['8 GHz','9 GHz']",
            "mesh.cell=1.3",
            "monitors=[{name='p',type='probe',at=[3,4,9],frequencies=['9 GHz']}]",
            $"fem.solver={solver}",
        ];
        var log = Driver.Command(
            ["check", Case(), "--device", "cuda", .. settings.SelectMany(setting => new[] { "--set", setting })],
            "STAND_IN_FREE=5000000"
        );
        Assert.True(log.Output.Contains("unknowns"), log.Error);
        Assert.Equal(isShort, log.Error.Contains("cuda:0 has 5 MB free"));
    }

    /// <summary>The fields of this grid take 100 MB, and a fused step twice that.</summary>
    [SkippableTheory]
    [InlineData("STAND_IN_FREE=400000000", 0, "fused")]
    [InlineData("STAND_IN_FREE=180000000", 0, "two passes")]
    [InlineData("STAND_IN_GRANTED=180000000", 0, "two passes")]
    [InlineData("STAND_IN_FREE=90000000", 4, "cuda:0 has 90 MB free")]
    public void MemoryIsPlannedFromWhatIsFree(string setting, int status, string outcome)
    {
        string[] large =
        [
            "--set",
            "domain.max=[159,159,159]",
            "--set",
            "solver.steps=4",
            "--set",
            "fdtd.schedule=fused",
        ];
        var log = Driver.Command(Run("out", large), setting, "STAND_IN_DRY=1");
        Assert.True(log.Status == status, log.Error);
        Assert.Contains(outcome, status == 0 ? File.ReadAllText(_scratch["out/summary.json"]) : log.Error);
    }

    [SkippableFact]
    public void TwoGpusGiveTheBitsOfOneAndCopyOnlyBesideTheirKernels()
    {
        var one = Driver.Command(Run("whole"));
        var two = Driver.Command(Run("out", "--device", "cuda,cuda"), "STAND_IN_GPUS=2");
        Assert.True(two.Status == 0, two.Error);
        Scenes.AssertSame(_scratch["whole"], _scratch["out"]);
        Assert.Equal(["1", "2"], two.Of("side-copy").Select(entry => entry[1]).Distinct().Order());

        // Only records block: those of each batch, as on one device, and each device's part of a snapshot.
        const int Snapshots = 2;
        Assert.InRange(
            two.Of("blocking-copy").Count(entry => entry[1] == "1"),
            1,
            one.Of("blocking-copy").Count + Snapshots
        );
    }

    [SkippableFact]
    public void RanksAreDealtTheGpusAndThoseOnOneBusShareItsMemory()
    {
        Needs.Program("mpirun.openmpi");
        string[] launcher = ["mpirun.openmpi", .. ProcessTests.Launch("openmpi", 2), Driver.GpuCem];
        var dealt = Driver.Run([.. launcher, .. Run("out")], "STAND_IN_GPUS=2");
        Assert.True(dealt.Status == 0, dealt.Error);
        Assert.Equal(["1", "2"], dealt.Of("launch").Select(entry => entry[1]).Distinct().Order());

        // Each rank sees one GPU as cuda:0, and needs 70 MB of its 100.
        string[] large = Run("large", "--set", "domain.max=[159,159,159]", "--set", "solver.steps=2");
        DriverLog Seeing(string gpu) =>
            Driver.Run(
                [
                    .. launcher[..^2],
                    "sh",
                    "-c",
                    $"CUDA_VISIBLE_DEVICES={gpu} exec dotnet \"$@\"",
                    "sh",
                    Driver.GpuCem,
                    .. large,
                ],
                "STAND_IN_FREE=100000000",
                "STAND_IN_DRY=1"
            );
        Assert.Contains("cuda:0 has 50 MB free", Seeing("0").Error);
        Assert.Equal(0, Seeing("$OMPI_COMM_WORLD_RANK").Status);
    }

    [SkippableFact]
    public void MpiWithoutThreadsIsRefused()
    {
        var log = Driver.Command(
            Run("out"),
            "PMI_SIZE=2",
            $"GPUCEM_MPI_LIBRARY={Driver.Library}",
            "STAND_IN_THREADS=0"
        );
        Assert.Equal(4, log.Status);
        Assert.Contains("grants only MPI_THREAD_SINGLE", log.Error);
    }

    [SkippableFact]
    public void KernelsAreCompiledBeforeTheRunNeedsThem()
    {
        var log = Driver.Probe(["ahead", "3"]);
        var loaded = log.Entries.TakeWhile(entry => entry[0] != "memory").Where(entry => entry[0] == "load");
        Assert.Equal(
            log.Launches.Select(launch => launch.Kernel).Distinct().Order(),
            loaded.Select(entry => entry[2]).Order()
        );
        Assert.Empty(Driver.Command(["check", Case()]).Of("load"));
    }

    private string Case() => _scratch.Write("case.toml", Cavity);

    private string[] Run(string folder, params string[] options) => ["run", Case(), "--out", folder, .. options];
}
