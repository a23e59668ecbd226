namespace GpuCem.Formats;

/// <summary>How a gprMax model moves from one trace of a B-scan to the next.</summary>
/// <param name="SourceStep">That of dipoles. Other sources stay.</param>
/// <param name="Traces">gprMax's option -n, or null for a case of one trace.</param>
internal sealed record GprMaxScan(Vec3 SourceStep, Vec3 ReceiverStep, int? Traces)
{
    /// <summary>Gives the case its parameter trace, and its <c>[scan]</c> if it is to have one.</summary>
    public void Write(List<GprMaxCommand> commands, CaseDraft draft)
    {
        bool moves = SourceStep != default || ReceiverStep != default;
        if (moves)
        {
            draft.Set(draft.Origin, "parameters", CaseDraft.Table(draft.Origin, ("trace", 1)));
        }

        if (Traces is not { } traces)
        {
            return;
        }

        if (!moves)
        {
            throw new BadInputException(
                draft.Origin,
                "A scan needs #src_steps or #rx_steps. Add one, or drop --traces."
            );
        }

        foreach (var command in commands)
        {
            command.Require(
                command.Name != "transmission_line" && (command.Name != "voltage_source" || SourceStep == default),
                "it stays in place, and a scan moves every source. Drop --traces, and sweep the parameter trace"
            );
        }

        object? own = ReceiverStep == SourceStep ? null : ReceiverStep;
        var table = CaseDraft.Table(draft.Origin, ("traces", traces), ("step", SourceStep), ("receiver_step", own));
        draft.Set(draft.Origin, "scan", table);
    }

    /// <summary>Whether the case can record what is no probe. If not, it says so.</summary>
    public bool Admits(GprMaxCommand command, string what, CaseDraft draft)
    {
        if (Traces is not null)
        {
            draft.Note(command.Origin, $"A scan records only E and H at its receivers, so {what} are left out.");
        }

        return Traces is null;
    }

    /// <summary>Makes the domain hold a moving antenna at the last trace too.</summary>
    public void Reach(GprMaxCommand command, Vec3 first, Vec3 step, GprMaxGrid grid, CaseDraft draft)
    {
        if (Traces is not { } traces)
        {
            return;
        }

        var last = grid.Snap(first + (traces - 1) * step);
        command.Require(grid.Whole.Contains(last), $"at trace {Traces} it lies outside #domain. Take fewer traces");
        grid.Include(last, command.Origin, draft);
    }
}
