namespace GpuCem.Solvers;

/// <summary>The checkpoint of one march in time. The march calls it between batches, when all its state is at one instant.</summary>
/// <param name="records">What the results are made from, with the step that was reached.</param>
/// <param name="fields">What only the next steps need.</param>
internal sealed class MarchCheckpoint(Job job, string name, StoppingRule stopping, Func<long> step, Action<Archive> records, Action<Archive> fields)
{
    private long _saved = -1;

    /// <summary>Continues from the checkpoint, if the run resumes and has one.</summary>
    public void Restore() => job.Checkpoints.Restore(name, archive => State(archive, hasFields: true));

    /// <summary>Saves the state if it is time to, and returns whether the run must stop.</summary>
    public bool Pause()
    {
        var (save, stop) = job.Checkpoints.Poll();
        if (save)
        {
            job.Checkpoints.Save(name, archive => State(archive, hasFields: true));
        }

        return stop;
    }

    /// <summary>Saves a finished march for as long as others follow it, and with its fields if it may be lengthened.</summary>
    public void Finish(bool isLast)
    {
        if (_saved != step() && (!isLast || job.Checkpoints.KeepsFields))
        {
            job.Checkpoints.Save(name, archive => State(archive, job.Checkpoints.KeepsFields));
        }
    }

    private void State(Archive archive, bool hasFields)
    {
        var ending = archive.Value(stopping.Ending);
        (hasFields, long reached) = (archive.Value(hasFields), archive.Value(step()));
        if (!hasFields && ending != stopping.Ending)
        {
            return;
        }

        if (reached > stopping.LastStep && ending != stopping.Ending)
        {
            throw archive.Refusal($"it is at step {reached}, and the case now ends at step {stopping.LastStep}");
        }

        stopping.Keep(archive);
        records(archive);
        if (hasFields)
        {
            fields(archive);
        }

        _saved = reached;
    }
}
