using System.Numerics;

namespace GpuCem.Engine;

/// <summary>
/// Predicts a goal's number near the best design. It models the complex entries behind the number, which are smooth
/// where a magnitude or a worst case has a corner. Shifts in frequency are taken out first. A reflection is modelled as
/// 1/(S − p) if that predicts the known designs better: it is an impedance behind a line, which is far more linear.
/// </summary>
internal sealed class ResponseModel
{
    /// <summary>With more entries than this only the number itself is modelled.</summary>
    private const int MostEntries = 5000;

    /// <summary>The poles that are tried lie round a circle just outside all passive reflections.</summary>
    private const int Poles = 24;

    private const double PoleRadius = 1.02;

    private readonly OptimizeGoal _goal;
    private readonly Trace _centre;
    private readonly double[]? _shifts;
    private readonly Complex? _pole;
    private readonly Complex[] _base;
    private readonly Complex[][] _changes;

    private ResponseModel(OptimizeGoal goal, Trace centre, Trace[] others, Interpolant interpolant)
    {
        (_goal, _shifts) = (goal, Alignment.Shifts(centre, others));
        Trace Needed(Trace trace) => _shifts is null ? trace.Around(goal.Band) : trace;
        _centre = Needed(centre);
        Complex[] own = _centre.Values().ToArray();
        Complex[][] aligned = [.. others.Select((other, i) => Alignment.Shifted(Needed(other), _shifts?[i] ?? 0))];
        bool isPassive = aligned.Append(own).All(entries => Array.TrueForAll(entries, entry => entry.Magnitude < 1.01));
        _pole =
            centre is { IsComplex: true, Units: "1" } && isPassive && interpolant.HasSpare
                ? Enumerable
                    .Range(0, Poles)
                    .Select(turn => (Complex?)Complex.FromPolarCoordinates(PoleRadius, Math.Tau * turn / Poles))
                    .Prepend(null)
                    .MinBy(pole => (pole is null ? 0.5 : 1) * Misprediction(pole, own, aligned, interpolant))
                : null;
        (_base, _changes) = Mapped(_pole, own, aligned);
    }

    /// <summary>Gives the number of one goal for the weights of the other trials.</summary>
    public static Func<double[], double> Of(
        int index,
        OptimizeGoal goal,
        Trial centre,
        IReadOnlyList<Trial> others,
        Interpolant interpolant
    )
    {
        var trace = centre.Traces[index];
        if (
            goal.Locates
            || trace.Parts.Length > 2 * MostEntries
            || !others.All(other => other.Traces[index].IsLike(trace))
        )
        {
            double own = centre.Numbers[index];
            return weights => own + weights.Zip(others, (weight, other) => weight * (other.Numbers[index] - own)).Sum();
        }

        return new ResponseModel(goal, trace, [.. others.Select(other => other.Traces[index])], interpolant).Predict;
    }

    private static (Complex[] Base, Complex[][] Changes) Mapped(Complex? pole, Complex[] own, Complex[][] others)
    {
        Complex Map(Complex entry) => pole is { } at ? 1 / (entry - at) : entry;
        var mapped = Array.ConvertAll(own, Map);
        return (
            mapped,
            Array.ConvertAll(others, other => other.Zip(mapped, (entry, from) => Map(entry) - from).ToArray())
        );
    }

    private static Complex[] Combined(Complex? pole, Complex[] from, Complex[][] changes, double[] weights)
    {
        Complex[] sum = [.. from];
        foreach (var (change, weight) in changes.Zip(weights))
        {
            for (int i = 0; i < sum.Length; i++)
            {
                sum[i] += weight * change[i];
            }
        }

        return pole is { } at ? Array.ConvertAll(sum, entry => at + 1 / entry) : sum;
    }

    /// <summary>How badly each trial is predicted from the rest.</summary>
    private static double Misprediction(Complex? pole, Complex[] own, Complex[][] others, Interpolant interpolant)
    {
        var (from, changes) = Mapped(pole, own, others);
        double OfTrial(Complex[] actual, int trial)
        {
            var (weights, importance) = interpolant.LeavingOut(trial);
            var predicted = Combined(pole, from, changes, weights);
            return importance * predicted.Zip(actual, (a, b) => Math.Pow((a - b).Magnitude, 2)).Sum();
        }

        return others.Select(OfTrial).Sum();
    }

    private double Predict(double[] weights)
    {
        double stretch = Math.Exp(_shifts?.Zip(weights, (shift, weight) => shift * weight).Sum() ?? 0);
        double[] frequency = Array.ConvertAll(_centre.Frequency, each => stretch * each);
        return GoalValue.Of(_goal, _centre.With(frequency, Combined(_pole, _base, _changes, weights)));
    }
}
