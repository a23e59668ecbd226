namespace GpuCem.Formats;

/// <summary>The key <c>switch</c>, by which a parameter leaves an object out.</summary>
internal static class ObjectSwitches
{
    /// <summary>A parameter's name, and whether it is 1.</summary>
    public static readonly Kind<(string Name, bool IsOn)> Kind = new(
        Kinds.Text.Schema,
        (node, context) =>
            Kinds.Text.Read(node, context).Trim() is var name
            && context.Parameter(name) is { Value: 0 or 1, Dimension.IsBare: true } state
                ? (name, state.Value == 1)
                : throw new FormatException("the name of a parameter that is 0 or 1 is needed"),
        ("", true)
    );

    /// <summary>Takes the bodies that are switched off out of a problem that has just been read.</summary>
    public static Problem Apply(Problem problem, CaseContext context)
    {
        string[] pure = [.. problem.Objects.Select(body => body.Switch).OfType<string>().Except(context.InArithmetic)];
        return problem with
        {
            Objects = [.. problem.Objects.Where(body => body.PlaceIfOff is null)],
            SwitchedOff =
            [
                .. problem
                    .Objects.Index()
                    .Where(each => each.Item.PlaceIfOff is not null)
                    .Select(each => each.Item with { PlaceIfOff = each.Index }),
            ],
            Methods =
            [
                .. problem.Methods.Select(each =>
                    each is OptimizeSettings search ? search with { PureSwitches = pure } : each
                ),
            ],
        };
    }
}
