using MathNet.Numerics.LinearAlgebra;
using Phasors = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace GpuCem.Solvers.Nystrom;

/// <summary>
/// Minimises |B·z − r|² + cost·|z|² for any cost, in one Krylov space of controls. The adjoint only proposes each new
/// control, so its own errors cannot flatter the mismatch.
/// </summary>
/// <param name="forward">B, which is a solution of the scattering problem.</param>
/// <param name="adjoint">Nearly Bᴴ.</param>
internal sealed class ControlSpace(Phasors target, Func<Phasors, Phasors> forward, Func<Phasors, Phasors> adjoint)
{
    public const int MostSteps = 500;

    /// <summary>The search ends once the last few steps have gained only this share of the mismatch.</summary>
    private const double Tolerance = 1e-3;

    /// <summary>
    /// At the optimum the adjoint proposes the control itself. Less than this share that is new is its own error.
    /// </summary>
    private const double LeastNew = 3e-3;

    private const int Patience = 12;

    /// <summary>Orthonormal controls, and their fields.</summary>
    private readonly List<Phasors> _controls = [];
    private readonly List<Phasors> _fields = [];

    /// <summary>Extends the space until it serves a cost and every higher one. False if that takes too long.</summary>
    public bool Grow(double cost)
    {
        // The residual of the least squares: the field that is missing, and then −√cost times each control's weight.
        var residual = CreateVector.Dense([.. target, .. new Complex[MostSteps]]);
        List<Phasors> columns = [];
        List<double> history = [];
        while (_controls.Count < MostSteps)
        {
            var missing = residual.SubVector(0, target.Count);
            var proposal = adjoint(missing);
            var control = Orthogonal(proposal, _controls);
            bool isNew = control.L2Norm() > LeastNew * proposal.L2Norm();
            double enough = Tolerance * missing.L2Norm();
            history.Add(Math.Pow(residual.L2Norm(), 2));
            bool hasStalled = history.Count > Patience && history[^(Patience + 1)] - history[^1] < enough * enough;
            if (!isNew || hasStalled || _controls.Count == control.Count)
            {
                return true;
            }

            _controls.Add(control / control.L2Norm());
            _fields.Add(forward(_controls[^1]));
            var column = CreateVector.Dense([.. _fields[^1], .. new Complex[MostSteps]]);
            column[target.Count + columns.Count] = Math.Sqrt(cost);
            columns.Add(Orthogonal(column, columns).Normalize(2));
            residual = Orthogonal(residual, [columns[^1]]);
        }

        return false;
    }

    /// <summary>The best control, and what its own field leaves of the target.</summary>
    public (Phasors Control, double Mismatch) Optimum(double cost)
    {
        if (_controls.Count == 0)
        {
            return (0 * adjoint(target), target.L2Norm());
        }

        var fields = CreateMatrix.DenseOfColumnVectors(_fields);
        var prices = Math.Sqrt(cost) * CreateMatrix.DenseIdentity<Complex>(_fields.Count);
        var weights = fields.Stack(prices).QR().Solve(CreateVector.Dense([.. target, .. new Complex[_fields.Count]]));
        return (CreateMatrix.DenseOfColumnVectors(_controls) * weights, (target - fields * weights).L2Norm());
    }

    /// <summary>By Gram and Schmidt, twice.</summary>
    private static Phasors Orthogonal(Phasors vector, List<Phasors> basis) =>
        basis.Concat(basis).Aggregate(vector, (rest, unit) => rest - unit.ConjugateDotProduct(rest) * unit);
}
