using System.Runtime.InteropServices;
using SkiaSharp;

namespace GpuCem.Formats;

/// <summary>
/// Writes <c>report.html</c>: one page that needs no network, with every plot also saved under <c>plots</c>.
/// </summary>
public sealed class Report
{
    /// <summary>An array has a far field for each port, and a few show what the others would.</summary>
    private const int MostAnalysed = 4;

    private readonly List<Chart> _charts = [];
    private readonly Page _page;
    private readonly PlotFolder _plots;
    private readonly GarbageLimit _garbage;
    private readonly string? _obstacle = DrawingObstacle();

    private Report(string folder, string title, Results results)
    {
        _page = new(title, $"{results.Summary.Method} on {results.Summary.Device}");
        _plots = new(Path.Combine(folder, "plots"));
        _garbage = GarbageLimit.Around(results);
    }

    /// <summary>Writes the report of a run into a folder.</summary>
    /// <param name="mesh">Pictures of the mesh over the geometry.</param>
    /// <param name="films">The recorder that the run's snapshots were given to, if any.</param>
    /// <param name="provenance">
    /// How the run was made, beyond what its summary says: the command, say, and the text of its case.
    /// </param>
    public static void Write(
        string folder,
        string title,
        Results results,
        IReadOnlyList<MeshPicture> mesh,
        FilmRecorder? films = null,
        params IEnumerable<(string Name, string Text)> provenance
    ) => Write(folder, title, results, new ReportSources(mesh, films, null, null), provenance);

    /// <summary>Writes the same, with the model and a measurement if there are any.</summary>
    internal static void Write(
        string folder,
        string title,
        Results results,
        ReportSources sources,
        IEnumerable<(string Name, string Text)> provenance
    )
    {
        var report = new Report(folder, title, results);
        report._garbage.EndStage();

        // The model and the tables are packed on another core, while this one draws the plots.
        var packing = Task.Run(() => PackTables(results, sources));
        report.Compose(results, sources);
        report.Conclude(results.Summary, provenance);
        report._page.Data(packing.GetAwaiter().GetResult());
        report._page.Data(Pack.Of(new { Charts = report._charts }));
        report._page.Save(Path.Combine(folder, "report.html"));
    }

    /// <summary>Saves pictures of a mesh as PNG files, and returns their paths.</summary>
    /// <exception cref="RunFailedException">The graphics library does not load on this machine.</exception>
    public static IReadOnlyList<string> SavePictures(IEnumerable<MeshPicture> mesh, string folder) =>
        DrawingObstacle() is { } obstacle
            ? throw new RunFailedException(Failure.Unavailable, obstacle)
            : new PlotFolder(folder)
                .Save(mesh.Select(picture => new MeshFigure(picture)))
                .ConvertAll(still => still.Path);

    /// <summary>Why plots cannot be drawn on this machine, if so. The numbers of a run never depend on them.</summary>
    internal static string? DrawingObstacle()
    {
        try
        {
            // No object is made, since its finalizer would call the missing library again and end the process.
            _ = SkiaSharpVersion.Native;
            return null;
        }
        catch (Exception error)
            when (error is DllNotFoundException or TypeInitializationException or BadImageFormatException)
        {
            return "The plots are missing as PNG files, because the graphics library does not load on "
                + $"{RuntimeInformation.RuntimeIdentifier}. The data files and the report's charts are complete.";
        }
    }

    /// <summary>
    /// Draws a plot that nobody sees. A process's first plot loads the font and compiles the plotting library, which
    /// takes longer than all the later ones, and can be done beside other work.
    /// </summary>
    internal static void Rehearse()
    {
        if (DrawingObstacle() is null)
        {
            var curve = new Curve("curve", [0, 1], [0, 1]);
            new LineFigure("rehearsal", "Title", "time", "s", "field", "V/m", [curve, curve]).ToPng();
        }
    }

    private static string PackTables(Results results, ReportSources sources)
    {
        var shown = Highlights.Shown(results);
        List<Film> films = [.. sources.Films?.Films ?? []];
        List<WireCurrentResult> wires = [.. shown.OfType<WireCurrentResult>()];
        List<CurrentSurface> surfaces = [];
        Chart? OfFilm(Film film) =>
            film.IsOnSurface
                ? CurrentCharts.Of(film, film.Survey().Brightest, 1.0 / films.Count, surfaces)
                : FieldCharts.Of(film, film.Survey().Brightest, 1.0 / films.Count);
        Chart?[] charts =
        [
            .. Charts.OfTables(shown, 1),
            .. films.Select(OfFilm),
            .. wires.Select(each => CurrentCharts.Of(each, 1.0 / wires.Count)),
        ];
        var scene = sources.Sketch is { } sketch ? SceneData.Of(sketch()) : null;
        return Pack.Of(new { scene, Charts = charts.OfType<Chart>() });
    }

    /// <summary>The frame of a film that has most to show.</summary>
    private static MapFigure Snapshot(Film film)
    {
        var (peak, brightest) = film.Survey();
        var frame = film.Frames[brightest];
        return new(
            $"{film.Name}_snapshot",
            $"{film.Name}: |{film.Field}| at {film.Instant(frame.Time)}, {MapFigure.Place(film.Raster)}",
            $"dB below {Si.Format(peak, film.Unit, 3)}",
            film.Raster,
            frame.Pixels,
            peak
        );
    }

    /// <summary>One figure with a curve for each excitation.</summary>
    private static IEnumerable<Figure> Decay(Results results)
    {
        List<LineFigure> each =
        [
            .. results.Items.OfType<DecayResult>().SelectMany(ResultFigures.Of).Cast<LineFigure>(),
        ];
        var curves = each.ConvertAll(figure => figure.Curves[0] with { Label = figure.Name.Replace('_', ' ') });
        return each.Take(1).Select(first => first with { Curves = curves });
    }

    private void Compose(Results results, ReportSources sources)
    {
        var warnings = results.Summary.Warnings;
        _page.Warnings([.. warnings, .. new[] { _obstacle }.OfType<string>().Except(warnings)]);
        Headlines(results);
        var drawn = Highlights.Shown(results).FindAll(item => !item.IsAboutRun);
        var films = sources.Films?.Films ?? [];
        if (sources.Sketch is not null || films.Any(film => film.IsOnSurface))
        {
            _page.Section("Model");
            _page.Model();
        }

        Section(
            Charts.Results,
            drawn
                .SelectMany(ResultFigures.Of)
                .Concat(drawn.OfType<FarFieldResult>().Take(MostAnalysed).SelectMany(AntennaFigures.Components))
                .Concat(drawn.OfType<MonostaticResult>().Take(MostAnalysed).SelectMany(RadarFigures.Images))
                .Concat(results.Network is { } network ? NetworkFigures.InTime(network) : [])
                .Concat(films.Select(Snapshot))
                .Concat(Decay(results))
                .Concat(results.Items.OfType<AdaptationResult>().SelectMany(ResultFigures.Of))
        );
        if (results.Items.Count(item => !item.IsAboutRun) - drawn.Count is > 0 and int undrawn)
        {
            _page.Note(
                $"The first {Highlights.MostOfAKind} results of each kind are shown. The other {undrawn} are in results.h5."
            );
        }

        if (results.Network is { } ports && sources.Measured?.Against(ports) is var (facts, figures))
        {
            Section("Against the measurement", figures);
            _page.Facts(facts);
        }

        if (_obstacle is null && sources.Mesh.Count > 0)
        {
            _page.Section("Geometry and mesh");
            _page.Pictures(_plots.Save(sources.Mesh.Select(picture => new MeshFigure(picture))));
        }
    }

    private void Headlines(Results results)
    {
        List<ResonanceResult> resonances = [.. results.Items.OfType<ResonanceResult>()];
        bool IsMode(Highlight highlight) =>
            resonances.Exists(modes => highlight.Label.StartsWith($"{modes.Name}: mode", StringComparison.Ordinal));
        var others = Highlights.Of(results with { Items = Highlights.Shown(results) }).Where(each => !IsMode(each));
        _page.Facts(others.Concat(resonances.SelectMany(Highlights.Modes)).Select(each => (each.Label, each.Text)));
    }

    private void Section(string heading, IEnumerable<Figure> figures)
    {
        // A figure holds copies of its curves, so only a few exist at once.
        List<Still> stills = [];
        foreach (var few in figures.Chunk(4 * Environment.ProcessorCount))
        {
            stills.AddRange(_obstacle is null ? _plots.Save(few) : []);
            _charts.AddRange(Charts.OfFigures(few).Select(chart => chart with { Section = heading }));
            _garbage.Trim();
        }

        _page.Section(heading);
        _page.Charts(heading, stills);
    }

    private void Conclude(RunSummary summary, IEnumerable<(string Name, string Text)> provenance)
    {
        _page.Section("How the run was made");
        _page.Facts(
            SummaryFile
                .Facts(summary)
                .Append(("GpuCem", typeof(Report).Assembly.GetName().Version!.ToString(3)))
                .Append(("system", $"{RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}"))
                .Append(("finished", FormattableString.Invariant($"{DateTime.UtcNow:yyyy-MM-dd HH:mm} UTC")))
                .Concat(provenance.Where(fact => !fact.Text.Contains('\n')))
        );
        foreach (var (name, text) in provenance.Where(fact => fact.Text.Contains('\n')))
        {
            _page.Add($"<details><summary>{Page.Text(name)}</summary><pre>{Page.Text(text)}</pre></details>");
        }
    }
}

/// <summary>What a report shows beside a run's results.</summary>
/// <param name="Sketch">Draws the model. It is called on another thread.</param>
internal sealed record ReportSources(
    IReadOnlyList<MeshPicture> Mesh,
    FilmRecorder? Films,
    Measurement? Measured,
    Func<Sketch>? Sketch
);
