using System.Collections;
using System.Collections.Concurrent;
using System.Globalization;
using System.Reflection;

namespace GpuCem.Solvers;

/// <summary>
/// Every value in a problem that shapes its solution, by its path, such as <c>Objects[2].Material.Epsilon.X</c>. Only
/// paths that two digests share are compared, so a checkpoint outlives a release that adds a property.
/// </summary>
internal static class ProblemDigest
{
    /// <summary>A longer list, such as a mesh's triangles, is one entry.</summary>
    private const int LongestListed = 64;

    /// <summary>
    /// The values taken of a user's waveform, or of a pole at steps of 1.5 from 1 Hz to beyond light.
    /// </summary>
    private const int Samples = 100;

    private const ulong HashStart = 14695981039346656037,
        HashPrime = 1099511628211;

    /// <summary>These may change between a checkpoint and its continuation.</summary>
    private static readonly string[] Free =
    [
        nameof(SolverSettings.Steps),
        nameof(SolverSettings.Duration),
        nameof(SolverSettings.DecayDecibels),
        nameof(SolverSettings.CheckpointEvery),
    ];

    private static readonly ConcurrentDictionary<Type, (string Name, FieldInfo Field, bool IsNewer)[]> Layouts = new();

    public static OrderedDictionary<string, ulong> Of(Problem problem)
    {
        var entries = new OrderedDictionary<string, ulong>();
        void List(string path, object? value)
        {
            var parts = Parts(value).Take(LongestListed + 1).ToList();
            entries[path] =
                value is IEnumerable && parts.Count > LongestListed
                    ? Whole(HashStart, value)
                    : Mix(Own(HashStart, value), value is IEnumerable ? (ulong)parts.Count : 0);
            foreach (
                var (index, (name, part)) in value is IEnumerable && parts.Count > LongestListed ? [] : parts.Index()
            )
            {
                List(name is null ? $"{path}[{index}]" : $"{path}.{name}".TrimStart('.'), part);
            }
        }

        List(
            "",
            problem with
            {
                Methods =
                [
                    .. problem
                        .Methods.Select(settings =>
                            settings is FdtdSettings fdtd
                                ? fdtd with
                                {
                                    TileDepth = null,
                                    Split = null,
                                    Schedule = default,
                                    Origin = null,
                                }
                                : settings
                        )
                        .Where(settings => settings is not OptimizeSettings && settings != new FdtdSettings()),
                ],
            }
        );
        return entries;
    }

    private static ulong Whole(ulong hash, object? value) =>
        Parts(value, asFormat1: true).Aggregate(Own(hash, value), (sum, part) => Whole(sum, part.Value));

    /// <summary>A value without its parts.</summary>
    private static ulong Own(ulong hash, object? value) =>
        value switch
        {
            null => Mix(hash, 1),
            double real => Mix(hash, BitConverter.DoubleToUInt64Bits(real)),
            int whole => Mix(hash, (ulong)whole),
            IConvertible plain => plain
                .ToString(CultureInfo.InvariantCulture)
                .Aggregate(hash, (sum, letter) => Mix(sum, letter)),
            IEnumerable or ValueType => Mix(hash, 2),
            _ => Own(hash, value.GetType().Name),
        };

    private static ulong Mix(ulong hash, ulong value) => BitOperations.RotateLeft((hash ^ value) * HashPrime, 29);

    /// <param name="asFormat1">Whether to leave out the newer fields that are not in use.</param>
    private static IEnumerable<(string? Name, object? Value)> Parts(object? value, bool asFormat1 = false) =>
        value switch
        {
            null or IConvertible => [],

            // A user's subclass may hold code, so it is known by some of its values.
            Waveform own when !Vocabulary.IsOurs(own.GetType()) =>
            [
                ("Values", Spacing.Linear(own.StartTime, own.EndTime, Samples).Select(time => (float)own.At(time))),
            ],
            Pole own when !Vocabulary.IsOurs(own.GetType()) =>
            [
                (
                    "Values",
                    Enumerable.Range(0, Samples).Select(n => (float)own.Susceptibility(Math.Pow(1.5, n)).Magnitude)
                ),
            ],
            IEnumerable items => items.Cast<object?>().Select(item => ((string?)null, item)),
            _ => from each in Layouts.GetOrAdd(value.GetType(), Fields)
            let part = each.Field.GetValue(value)
            where !(asFormat1 && each.IsNewer && part is null or 0.0 or 0 or false or ICollection { Count: 0 })
            select ((string?)each.Name, part),
        };

    /// <summary>Such a part may refer to anything, itself included, so only its numbers and texts count.</summary>
    private static bool IsUsersOwn(Type type) =>
        !Vocabulary.IsOurs(type) && type.BaseType is { } parent && (Vocabulary.IsOurs(parent) || IsUsersOwn(parent));

    private static (string, FieldInfo, bool)[] Fields(Type type) =>
        [
            .. type.BaseType is { } parent ? Fields(parent) : [],
            .. type.GetFields(
                    BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly
                )
                .Select(field =>
                    (
                        Name: field.Name.TrimStart('<').Split('>')[0],
                        Field: field,
                        field.IsDefined(typeof(AfterFormat1Attribute))
                    )
                )
                .Where(each => !each.Field.IsDefined(typeof(NotDigestedAttribute)))
                .Where(each => !IsUsersOwn(type) || each.Field.FieldType.IsAssignableTo(typeof(IConvertible)))
                .Where(each =>
                    each.Field.FieldType != typeof(Origin)
                    && !(type == typeof(SolverSettings) && Free.Contains(each.Name))
                )
                .OrderBy(each => each.Name, StringComparer.Ordinal),
        ];
}
