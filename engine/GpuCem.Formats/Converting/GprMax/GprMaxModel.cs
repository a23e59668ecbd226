namespace GpuCem.Formats;

/// <summary>Turns a gprMax 3 input file into a case on the same grid.</summary>
internal static class GprMaxModel
{
    /// <summary>These change nothing that is computed.</summary>
    private static readonly string[] Harmless = ["messages", "num_threads", "omp_threads", "output_dir"];

    private static readonly string[] Known =
    [
        .. "title domain dx_dy_dz time_window time_step_stability_factor pml_cells src_steps rx_steps".Split(' '),
        .. "waveform excitation_file soil_peplinski fractal_box geometry_objects_read rx rx_array snapshot".Split(' '),
        .. Harmless,
        .. GprMaxMaterials.Commands,
        .. GprMaxObjects.Commands,
        .. GprMaxFeeds.Sources,
    ];

    private static readonly Dictionary<string, string> Advice = new()
    {
        ["geometry_view"] = "gpucem view shows the model and its mesh.",
        ["geometry_objects_write"] = "A raw field monitor writes the materials of the grid.",
        ["pml_cfs"] = "The absorbing layer has GpuCem's own grading.",
        ["pml_formulation"] = "The absorbing layer is convolutional.",
        ["add_surface_roughness"] = "The surface is flat. A soil's layers can have a roughness.",
        ["add_surface_water"] = "Add the water as an object.",
        ["add_grass"] = "For the same cells, use #geometry_objects_write in gprMax, and read them back.",
    };

    /// <param name="traces">Those of a B-scan, if the case is to be one.</param>
    public static CaseDraft Convert(string path, int? traces = null)
    {
        var draft = new CaseDraft(path);
        var reader = new GprMaxReader(draft);
        var commands = reader.Read(path);
        var byName = commands.ToLookup(command => command.Name);
        GprMaxCommand? Single(string name, bool isNeeded) =>
            byName[name].Take(2).ToList() switch
            {
                [_, var second] => throw second.Mistake("it is given twice. Remove one"),
                [var only] => only,
                _ when isNeeded => throw new BadInputException(
                    draft.Origin,
                    $"A gprMax model needs #{name}. "
                        + (
                            reader.HasPython
                                ? "Its Python is never run, "
                                    + "so convert the file that gprMax writes with --write-processed."
                                : "Add it."
                        )
                ),
                _ => null,
            };

        foreach (var command in commands.Where(command => !Known.Contains(command.Name)))
        {
            string advice = Advice.GetValueOrDefault(command.Name)
                ?? $"It is not a command of gprMax 3. {Spelling.Suggest(command.Name, Known)}";
            draft.Note(command.Origin, $"#{command.Name} is left out. {advice}");
        }

        draft.Title = string.Join(' ', Single("title", false)?.Words ?? []);
        var grid = new GprMaxGrid(Single);
        Vec3 Step(string name) => Single(name, false) is { } command ? grid.Snap(command.With(3).Point(0)) : default;
        var scan = new GprMaxScan(Step("src_steps"), Step("rx_steps"), traces);
        scan.Write(commands, draft);

        // Sources and receivers may widen the domain, which decides what objects are kept.
        Feed(commands, grid, draft, scan);
        Build(commands, grid, reader, draft);
        grid.Write(draft);
        return draft;
    }

    private static void Feed(List<GprMaxCommand> commands, GprMaxGrid grid, CaseDraft draft, GprMaxScan scan)
    {
        List<GprMaxCommand> Named(params string[] names) => commands.FindAll(command => names.Contains(command.Name));
        var waveforms = new GprMaxWaveforms(grid, draft);
        Named("waveform").ForEach(waveforms.Define);
        Named("excitation_file").ForEach(waveforms.Load);

        var feeds = new GprMaxFeeds(grid, waveforms, draft, scan);
        var (sources, receivers, snapshots) = (Named(GprMaxFeeds.Sources), Named("rx", "rx_array"), Named("snapshot"));
        sources.ForEach(source => feeds.ReadSource(source, sources.Count == 1, receivers.Count + snapshots.Count > 0));

        // gprMax numbers the single receivers first.
        receivers.OrderBy(command => command.Name != "rx").ToList().ForEach(feeds.ReadReceiver);
        feeds.ReadSnapshots(snapshots);
        feeds.WriteBand();
    }

    private static void Build(List<GprMaxCommand> commands, GprMaxGrid grid, GprMaxReader reader, CaseDraft draft)
    {
        var materials = new GprMaxMaterials(commands, draft);
        var objects = new GprMaxObjects(grid, materials, draft);
        var volumes = new GprMaxVolumes(grid, objects, reader, draft);
        var soils = commands.Where(command => command.Name == "soil_peplinski").ToLookup(soil => soil.With(7).Word(6));
        foreach (var command in commands)
        {
            if (GprMaxObjects.Commands.Contains(command.Name))
            {
                objects.Read(command);
            }
            else if (command.Name == "geometry_objects_read")
            {
                volumes.ReadStored(command);
            }
            else if (command.Name == "fractal_box")
            {
                volumes.ReadFractal(command, soils[command.Word(11)].FirstOrDefault(), materials);
            }
        }

        objects.Write();
    }
}
