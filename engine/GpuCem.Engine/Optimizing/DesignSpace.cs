using System.Globalization;

namespace GpuCem.Engine;

/// <summary>The values that the variables of an optimisation can take. A design is one value for each.</summary>
internal sealed class DesignSpace(OptimizeSettings settings)
{
    public IReadOnlyList<OptimizeVariable> Variables => settings.Vary;

    /// <summary>The numbers of the variables with no step.</summary>
    public int[] Continuous { get; } =
    [.. settings.Vary.Index().Where(each => each.Item.Step is null).Select(each => each.Index)];

    public double[] Start =>
        [.. Variables.Select(variable => variable.Start ?? (variable.From + variable.To) / 2).Select(FirstValue)];

    public static double Distance(double[] a, double[] b) => a.Zip(b, (x, y) => Math.Abs(x - y)).Max();

    public static string Text(OptimizeVariable variable, double value) =>
        FormattableString.Invariant($"{value:R} {variable.Unit}").TrimEnd();

    /// <summary>A design as the settings that give it, such as <c>length=29.4</c>.</summary>
    public static IEnumerable<string> Settings(
        IReadOnlyList<OptimizeVariable> variables,
        IReadOnlyList<double> design
    ) => variables.Zip(design, (variable, value) => $"{variable.Name}={Text(variable, value)}");

    /// <summary>The value of a variable with steps, by its number from 0.</summary>
    public static double Level(OptimizeVariable variable, double number) =>
        Tidy(variable.From + number * variable.Step!.Value);

    /// <summary>
    /// The allowed value nearest to any. A continuous one keeps only the digits that the tolerance needs.
    /// </summary>
    public double Nearest(double value, int index)
    {
        var variable = Variables[index];
        if (variable.Step is { } step)
        {
            return Level(
                variable,
                Math.Clamp(Math.Round((value - variable.From) / step), 0, variable.Levels!.Value - 1)
            );
        }

        double digit = Math.Pow(10, Math.Floor(Math.Log10(settings.Tolerance * (variable.To - variable.From))) - 1);
        return Math.Clamp(Tidy(Math.Round(value / digit) * digit), variable.From, variable.To);
    }

    /// <summary>The continuous values of a design, as shares of their ranges.</summary>
    public double[] Shares(double[] design) =>
        Array.ConvertAll(Continuous, i => (design[i] - Variables[i].From) / (Variables[i].To - Variables[i].From));

    /// <summary>A design with other continuous values. Those that have not moved stay as they are.</summary>
    public double[] With(double[] design, double[] shares)
    {
        double[] moved = [.. design];
        foreach (var (i, share, own) in Continuous.Zip(shares, Shares(design)))
        {
            moved[i] = share == own ? design[i] : Nearest(double.Lerp(Variables[i].From, Variables[i].To, share), i);
        }

        return moved;
    }

    /// <summary>Every design, with the last variable running fastest.</summary>
    public IEnumerable<double[]> All() =>
        Variables.Aggregate<OptimizeVariable, IEnumerable<double[]>>(
            [
                [],
            ],
            (heads, variable) =>
                from head in heads
                from number in Enumerable.Range(0, (int)variable.Levels!.Value)
                select (double[])[.. head, Level(variable, number)]
        );

    private static double Tidy(double value) =>
        double.IsInteger(value)
            ? value + 0
            : double.Parse(FormattableString.Invariant($"{value:G14}"), CultureInfo.InvariantCulture) + 0;

    private double FirstValue(double value, int index) =>
        Variables[index] is { Step: null } own ? Math.Clamp(Tidy(value), own.From, own.To) : Nearest(value, index);
}
