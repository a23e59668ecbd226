using System.Numerics;

namespace GpuCem.Engine;

/// <summary>
/// The genetic algorithm of Alfonzetti, Borzì, Dilettoso and Salerno (2008): shuffled tournaments, elitism, two-point
/// crossover whose rate rises from 0.3 to 0.7, and mutation that falls from 0.05 to 0.01. Whole numbers are in Gray's
/// code, so that neighbours differ in one bit. Unless screening is off, it breeds more children than it solves, all of
/// them new, and a <see cref="GeneScreen"/> chooses among them.
/// </summary>
internal sealed class GeneticSearch(ITrials trials, DesignSpace space, Scoring scoring, OptimizeSettings settings)
{
    /// <summary>The values of a continuous variable, which a local search then refines.</summary>
    private const int ContinuousLevels = 256;

    /// <summary>The children that are bred and screened for each that is solved.</summary>
    private const int Brood = 8;

    private readonly Random _random = new(settings.Seed);
    private readonly Dictionary<string, Trial> _known = [];
    private readonly int[] _levels =
    [
        .. space.Variables.Select(variable => (int)(variable.Levels ?? ContinuousLevels)),
    ];

    /// <summary>Each first value stands for the level nearest to it, so that it is solved as given.</summary>
    private readonly double[] _start = space.Start;
    private Func<double[], double>? _merit;

    /// <returns>The trials that it used.</returns>
    public IReadOnlyList<Trial> Run()
    {
        bool[] start = Genes(_start);
        var screen = new GeneScreen(start.Length);
        var strangers = Enumerable.Range(1, settings.Population - 1).Select(_ => Mutated(start, 0.5));
        var population = Generation(Renewed([start, .. strangers]), screen);
        for (int generation = 1; generation < settings.Generations && !IsOver(population); generation++)
        {
            double progress = generation / (settings.Generations - 1.0);
            var (crossing, mutation) = (double.Lerp(0.3, 0.7, progress), double.Lerp(0.05, 0.01, progress));
            int brood = (screen.IsOfUse ? Brood : 1) * settings.Population;
            var bred = Winners(population, brood)
                .Chunk(2)
                .SelectMany(pair =>
                    pair.Length == 2 && _random.NextDouble() < crossing ? Crossed(pair[0], pair[1]) : pair
                )
                .Select(child => Mutated(child, mutation))
                .ToList();
            var children = screen.IsOfUse ? screen.Ranked(Renewed(bred)).OrderBy(IsKnown).ToList() : Renewed(bred);
            population = [population.MinBy(Rank)!, .. Generation(children[..(settings.Population - 1)], screen)];
        }

        return [.. _known.Values];
    }

    private static int Bits(int levels) => BitOperations.Log2((uint)levels - 1) + 1;

    private static string Key(double[] design) => Trial.KeyOf(design, null, false);

    private bool IsKnown(bool[] genes) => _known.ContainsKey(Key(Design(genes)));

    private bool IsOver(List<Member> population) =>
        trials.Left <= 0
        || population.Exists(each => each.Trial is { Error: null } trial && scoring.IsReached(trial.Numbers));

    /// <summary>A design that keeps the limits beats one that breaks them, and any beats one that failed.</summary>
    private (double Violation, double Objective) Rank(Member member) =>
        member.Trial is { Error: null, Numbers: var numbers }
            ? (scoring.Violation(numbers), scoring.Objective(numbers))
            : (double.PositiveInfinity, 0);

    /// <summary>Mutates each genome that repeats a design until it is new, or seems unable to be.</summary>
    private List<bool[]> Renewed(List<bool[]> genomes)
    {
        HashSet<string> seen = [];
        bool IsNew(bool[] genes) => Key(Design(genes)) is var key && !_known.ContainsKey(key) && seen.Add(key);
        foreach (bool[] genes in settings.Screen ? genomes : [])
        {
            for (int flips = 0; !IsNew(genes) && flips < 4 * genes.Length; flips++)
            {
                genes[_random.Next(genes.Length)] ^= true;
            }
        }

        return genomes;
    }

    private List<Member> Generation(List<bool[]> genomes, GeneScreen screen)
    {
        var designs = genomes.ConvertAll(Design);
        var solved = trials.Solve(designs).DistinctBy(trial => trial.Key).ToDictionary(trial => Key(trial.Design));
        List<Member> members =
        [
            .. genomes.Zip(designs, (genes, design) => new Member(genes, solved.GetValueOrDefault(Key(design)))),
        ];
        foreach (var (genes, trial) in members)
        {
            if (trial is not null && _known.TryAdd(Key(trial.Design), trial) && trial.Error is null && settings.Screen)
            {
                screen.Learn(genes, (_merit ??= scoring.Merit(trial.Numbers))(trial.Numbers));
            }
        }

        return members;
    }

    /// <summary>The better of each pair in a shuffled population, again and again until there are enough.</summary>
    private List<bool[]> Winners(List<Member> population, int count)
    {
        List<bool[]> winners = [];
        while (winners.Count < count)
        {
            Member[] shuffled = [.. population];
            _random.Shuffle(shuffled);
            winners.AddRange(shuffled.Chunk(2).Where(pair => pair.Length == 2).Select(pair => pair.MinBy(Rank)!.Genes));
        }

        return winners;
    }

    private bool[][] Crossed(bool[] first, bool[] second)
    {
        var (a, b) = (_random.Next(first.Length + 1), _random.Next(first.Length + 1));
        var (from, to) = (Math.Min(a, b), Math.Max(a, b));
        return
        [
            [.. first[..from], .. second[from..to], .. first[to..]],
            [.. second[..from], .. first[from..to], .. second[to..]],
        ];
    }

    private bool[] Mutated(bool[] genes, double rate) =>
        Array.ConvertAll(genes, bit => bit ^ _random.NextDouble() < rate);

    private double[] Design(bool[] genes)
    {
        int next = 0;
        double Value(OptimizeVariable variable, int index)
        {
            long code = 0;
            for (int bit = 0; bit < Bits(_levels[index]); bit++)
            {
                code = 2 * code + (code & 1 ^ (genes[next++] ? 1 : 0));
            }

            long level = code * _levels[index] >> Bits(_levels[index]);
            return level == LevelOf(_start, index)
                ? _start[index]
                : space.Nearest(variable.From + level * StepOf(variable), index);
        }

        return [.. space.Variables.Select(Value)];
    }

    private bool[] Genes(double[] design)
    {
        IEnumerable<bool> Of(int index)
        {
            int bits = Bits(_levels[index]);
            long code = (long)Math.Ceiling(LevelOf(design, index) * (1 << bits) / _levels[index]);
            return Enumerable.Range(1, bits).Select(bit => ((code ^ code >> 1) >> (bits - bit) & 1) == 1);
        }

        return [.. Enumerable.Range(0, design.Length).SelectMany(Of)];
    }

    private double LevelOf(double[] design, int index) =>
        Math.Round((design[index] - space.Variables[index].From) / StepOf(space.Variables[index]));

    private static double StepOf(OptimizeVariable variable) =>
        variable.Step ?? (variable.To - variable.From) / (ContinuousLevels - 1);

    /// <param name="Trial">Null if no solve was left for it.</param>
    private sealed record Member(bool[] Genes, Trial? Trial);
}
