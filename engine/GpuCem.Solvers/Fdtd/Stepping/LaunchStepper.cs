using GpuCem.Kernels.Fdtd;

namespace GpuCem.Solvers.Fdtd;

/// <summary>The GPU's schedule: one launch over the whole grid for each part of a step, with no wait in between.</summary>
internal sealed class LaunchStepper(YeeState state, RowWork<InjectKernel>[] sources, RowWork<TapKernel> taps) : Stepper(state, sources, taps)
{
    private readonly Device _device = state.Device;

    protected override void AdvanceHeld(int firstFrame, int steps)
    {
        for (int frame = firstFrame; frame < firstFrame + steps; frame++)
        {
            for (int field = 1; field >= 0; field--)
            {
                _device.Launch(Curls[field], Slab.Layout.Rows, Grid.U.Stored);
                _device.LaunchScalar(Sources[field].Kernel with { Frame = frame * Sources[field].FrameLength }, 1, Sources[field].Count);
                if (Wraps.Length > 0)
                {
                    _device.LaunchScalar(Wraps[field], 1, Slab.Layout.Rows);
                }
            }

            _device.LaunchScalar(Taps.Kernel with { Frame = frame * Taps.FrameLength }, 1, Taps.Count);
        }
    }
}
