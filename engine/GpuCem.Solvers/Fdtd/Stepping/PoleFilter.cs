namespace GpuCem.Solvers.Fdtd;

/// <summary>
/// A pole stepped by the trapezoidal rule, which keeps a passive medium passive at any time step. The polarisation changes in a
/// step by Instant times the mean field, plus what the states remember.
/// </summary>
/// <param name="Constants">In the order that <see cref="Kernels.Fdtd.PoleTables"/> reads them.</param>
internal sealed record PoleFilter(double Instant, double[] Constants, int States)
{
    public static PoleFilter Of(Pole pole, double timeStep)
    {
        double PerStep(double frequency) => 2 * Math.PI * frequency * timeStep;
        switch (pole)
        {
            case DebyePole debye:
                // The state is P, with τ·P′ + P = Δ·E.
                double rate = timeStep / (debye.Tau + timeStep / 2);
                return new(rate * debye.Delta, [rate * debye.Delta / 2, -rate, -rate], 1);
            case DrudePole drude:
                // The state is J = P′·Δt, with P″ + γ·P′ = ωp²·E.
                double slowing = 1 + PerStep(drude.Damping) / 2;
                double push = Math.Pow(PerStep(drude.Plasma), 2) / slowing;
                return new(push / 2, [push / 2, -PerStep(drude.Damping) / slowing, 1 / slowing], 1);
            default:
                // The states are P and J, with P″ + γ·P′ + ω₀²·P = Δ·ω₀²·E.
                var lorentz = (LorentzPole)pole;
                double spring = Math.Pow(PerStep(lorentz.Resonance), 2);
                double divisor = 1 + PerStep(lorentz.Damping) / 2 + spring / 4;
                double drive = lorentz.Delta * spring / divisor;
                var (fromP, fromJ) = (-spring / divisor, -(PerStep(lorentz.Damping) + spring / 2) / divisor);
                return new(drive / 2, [drive / 4, drive / 2, fromP / 2, 1 + fromJ / 2, fromP, fromJ, fromP / 2, 1 + fromJ / 2], 2);
        }
    }
}
