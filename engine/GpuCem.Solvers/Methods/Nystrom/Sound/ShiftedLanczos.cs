using MathNet.Numerics.LinearAlgebra;
using Phasors = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace GpuCem.Solvers.Nystrom;

/// <summary>Minimises |B·z − r|² + cost·|z|² for any cost, in one Krylov space of B·Bᴴ.</summary>
/// <param name="forward">B, which is a solution of the scattering problem.</param>
/// <param name="adjoint">Bᴴ, which is one of the adjoint problem.</param>
internal sealed class ShiftedLanczos(Phasors target, Func<Phasors, Phasors> forward, Func<Phasors, Phasors> adjoint)
{
    public const int MostSteps = 1000;

    /// <summary>The residual of the normal equations, over the mismatch, at which the space is large enough.</summary>
    private const double Tolerance = 1e-4;

    private readonly List<Step> _steps = [];

    /// <summary>Extends the space until it serves a cost and every higher one. False if that takes too long.</summary>
    public bool Grow(double cost)
    {
        var (next, norm) = (target, target.L2Norm());
        while (norm > 0 && _steps.Count < target.Count)
        {
            if (_steps.Count == MostSteps)
            {
                return false;
            }

            var basis = next / norm;
            var control = adjoint(basis);
            var field = forward(control);
            _steps.Add(new(basis, control, field, basis.ConjugateDotProduct(field).Real, norm));
            next = Orthogonalised(Orthogonalised(field));
            norm = next.L2Norm();
            double[] weights = Weights(cost);
            if (norm * Math.Abs(weights[^1]) <= Tolerance * cost * CreateVector.Dense(weights).L2Norm())
            {
                break;
            }
        }

        return true;
    }

    /// <summary>The best control, and what its own field leaves of the target.</summary>
    public (Phasors Control, double Mismatch) Optimum(double cost)
    {
        var (control, left) = (_steps.Count > 0 ? 0 * _steps[0].Control : adjoint(target), target);
        foreach (var (step, weight) in _steps.Zip(Weights(cost)))
        {
            control += weight * step.Control;
            left -= weight * step.Field;
        }

        return (control, left.L2Norm());
    }

    private Phasors Orthogonalised(Phasors vector) =>
        _steps.Aggregate(vector, (rest, step) => rest - step.Basis.ConjugateDotProduct(rest) * step.Basis);

    /// <summary>Solves the tridiagonal system, eliminating from its last row upwards.</summary>
    private double[] Weights(double cost)
    {
        var (pivots, weights) = (new double[_steps.Count], new double[_steps.Count]);
        for (int i = _steps.Count - 1; i >= 0; i--)
        {
            double below = i + 1 < _steps.Count ? Math.Pow(_steps[i + 1].Coupling, 2) / pivots[i + 1] : 0;
            pivots[i] = _steps[i].Diagonal + cost - below;
        }

        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = (i == 0 ? 1 : -weights[i - 1]) * _steps[i].Coupling / pivots[i];
        }

        return weights;
    }

    /// <param name="Coupling">To the step before. That of the first is the norm of the target.</param>
    private sealed record Step(Phasors Basis, Phasors Control, Phasors Field, double Diagonal, double Coupling);
}
