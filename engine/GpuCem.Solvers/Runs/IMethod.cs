namespace GpuCem.Solvers;

/// <summary>A numerical method. Every implementation in this assembly can be chosen by its name.</summary>
internal interface IMethod
{
    string Name { get; }

    Precision DefaultPrecision { get; }

    /// <summary>
    /// Whether it can mesh the inside of a flat conducting wall of a problem, through which fields then pass.
    /// </summary>
    bool MeshesThinWalls(Problem problem) => false;

    /// <summary>Whether it has its own estimate of when a conductor is too thin for a surface impedance.</summary>
    bool JudgesSkinDepths => false;

    /// <summary>All that it accepts. Any other part of a problem is refused.</summary>
    Capability Capability { get; }

    /// <summary>
    /// The parts that it accepts in general, but not in the form or the company that a problem gives them.
    /// </summary>
    IEnumerable<Use> Limits(Problem problem, Band band) => [];

    /// <summary>The name of another method that solves a problem in its place, if there is one.</summary>
    string? HandsOver(Problem problem) => null;

    /// <summary>Meshes the problem and reports its mistakes, without opening the device.</summary>
    IPlan Plan(Job job);

    /// <summary>Tiny problems that together launch every kernel of the method. They are what proves a device.</summary>
    IEnumerable<(string Name, Problem Problem)> SelfTests();

    /// <summary>
    /// Those for the ways in which a certain device runs, each with the copies of it that share the run.
    /// </summary>
    IEnumerable<(string Name, Problem Problem, int Copies)> SelfTestsOf(DeviceInfo device) => [];

    /// <summary>
    /// The kernels that most runs of such a problem launch, in the order of their need. A GPU compiles them while the
    /// problem is meshed, and any other when it is first launched.
    /// </summary>
    IEnumerable<Type> LikelyKernels(Job job);
}

/// <summary>A discretised problem.</summary>
internal interface IPlan
{
    /// <summary>What is known before solving.</summary>
    RunSummary Summary { get; }

    Effort Effort { get; }

    /// <summary>The bytes on the host and on a GPU, for a method that keeps much on the host.</summary>
    (double Host, double Device)? Placement => null;

    IReadOnlyList<MeshPicture> Pictures();

    /// <summary>The mesh for the 3-D view, or null if the pictures tell it in full, as those of a grid do.</summary>
    MeshSketch? Sketch() => null;

    /// <summary>
    /// Solves it, with <see cref="Job.Solving"/> running during all that is not set-up, and its state kept in
    /// <see cref="Job.Checkpoints"/>.
    /// </summary>
    Results Solve(Device device);

    /// <summary>
    /// The ports of this design, which has all of some switches on, for every state of them. Null if the method has no
    /// faster way to those than to solve each.
    /// </summary>
    SwitchedNetwork? Reduce(List<string> switches, Device device) => null;

    /// <summary>
    /// Prepares its marches for a caller who steps them. Null for a method that does not march in time.
    /// </summary>
    IMarches? Open(Device device) => null;
}
