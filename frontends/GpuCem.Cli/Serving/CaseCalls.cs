using System.Text.Json.Nodes;
using GpuCem.Engine;
using GpuCem.Formats;
using GpuCem.Solvers;

namespace GpuCem.Cli;

/// <summary>The calls that leave nothing behind in the engine.</summary>
internal static class CaseCalls
{
    public static Func<Request, JsonNode?>? Find(string verb) =>
        verb switch
        {
            "read" => Read,
            "validate" => Validate,
            "check" => Check,
            "run" => Run,
            "solve" => Solve,
            "sweep" => SweepOver,
            "optimize" => Optimize,
            "compare" => Compare,
            "open" => Open,
            "convert" => Convert,
            "example" => request => Examples.Write(request.Text("name"), request.Text("out")),
            "devices" => _ => Replies.List(ComputeDevices.List().Select(device => device.Id)),
            "schema" => _ => JsonNode.Parse(CaseFile.Schema()),
            _ => null,
        };

    private static JsonObject Read(Request request)
    {
        var document = CaseDocument.Load(request.Case, request.Settings);
        return new()
        {
            ["keys"] = Replies.Keys(document.Root),
            ["lines"] = Replies.KeysByLine(document.Root),
            ["runs"] = document.Runs,
        };
    }

    private static JsonNode? Validate(Request request)
    {
        request.Problem();
        return null;
    }

    /// <summary>With a folder, it writes the model's page there.</summary>
    private static JsonNode? Check(Request request)
    {
        var options = request.Options() with { Scratch = () => ScratchFile.Open() };
        var problem = request.Problem();
        var simulation = Simulation.Prepare(problem, options);
        if ((string?)request["out"] is { } folder)
        {
            Preview.Write(problem, simulation, Path.Combine(folder, "model.html"));
        }

        return Replies.Summary(simulation.Summary);
    }

    private static JsonObject Run(Request request) =>
        Replies.Results(
            request,
            Study.Run(request.Problem(), request.Text("out"), request.Options(), ("run from", "Python"))
        );

    private static JsonObject Solve(Request request)
    {
        var options = request.Options() with { Scratch = () => ScratchFile.Open(), Tuning = TuningFile.OfUser };
        return Replies.Results(request, Simulation.Run(request.Problem(), options));
    }

    /// <summary>Only the run that was interrupted has a checkpoint, so that the others have none is no news.</summary>
    private static RunOptions OfSeveralRuns(Request request) =>
        request.Options() with
        {
            OnWarning = warning =>
            {
                if (!warning.StartsWith("There is no checkpoint in ", StringComparison.Ordinal))
                {
                    request.Warn(warning);
                }
            },
        };

    private static JsonArray SweepOver(Request request)
    {
        SweepAxis[] axes =
        [
            .. request["vary"]!
                .AsObject()
                .Select(axis => new SweepAxis(axis.Key, [.. axis.Value!.AsArray().Select(value => (string)value!)])),
        ];
        var points = Sweep.Run(request.Case, axes, request.Text("out"), OfSeveralRuns(request), request.Settings);
        return Replies.List(points, point => new JsonObject
        {
            ["folder"] = point.Folder,
            ["skipped"] = point.WasSkipped,
            ["error"] = point.Error,
            ["warnings"] = Replies.List(point.Warnings),
            ["headlines"] = Replies.List(point.Highlights, headline => new JsonArray(
                headline.Label,
                Replies.Number(headline.Value)
            )),
        });
    }

    private static JsonObject Optimize(Request request)
    {
        var outcome = Optimization.Run(request.Case, request.Text("out"), request.Options(), request.Settings);
        return new()
        {
            ["names"] = Replies.List(outcome.Variables.Select(variable => variable.Name)),
            ["settings"] = Replies.List(outcome.Settings),
            ["best"] = Replies.List(outcome.Best.Values, value => Replies.Number(value)),
            ["objective"] = Replies.Number(outcome.Best.Objective),
            ["keeps_limits"] = outcome.Best.KeepsLimits,
            ["evaluations"] = outcome.Evaluations,
            ["ending"] = outcome.Ending,
            ["table"] = Replies.List(outcome.Table(), row => Replies.List(row)),
        };
    }

    private static JsonObject Compare(Request request)
    {
        var contenders = Contender.Of(
            request.Case,
            request.Texts("methods"),
            request.Texts("devices"),
            request.Settings
        );
        var runs = Comparison.Run(contenders, request.Text("out"), OfSeveralRuns(request));
        return new()
        {
            ["table"] = Replies.List(ComparedRun.Table(runs), row => Replies.List(row)),
            ["runs"] = Replies.List(runs, run => new JsonObject
            {
                ["label"] = run.Label,
                ["folder"] = run.Folder,
                ["error"] = run.Error,
                ["results"] = run is { Error: null, Results: { } results } ? Replies.Results(request, results) : null,
                ["differences"] = Replies.List(run.Differences, difference => new JsonArray(
                    difference.Label,
                    Replies.Number(difference.Relative)
                )),
            }),
        };
    }

    /// <summary>Only the Touchstone file has the references of ports that follow their modes.</summary>
    private static JsonObject Open(Request request)
    {
        string file = request.Text("file");
        string folder = Path.GetDirectoryName(file)!;
        OutputFolder.Recover(folder);
        var groups = ResultsFile.Read(file);
        var s = groups.GetValueOrDefault("ports")?.FirstOrDefault(table => table.Name == "S");
        string touchstone = Path.Combine(folder, $"ports.s{s?.Values.GetLength(1)}p");
        return new()
        {
            ["tables"] = Replies.Tables(
                request,
                groups.SelectMany(group => group.Value.Select(table => (group.Key, table)))
            ),
            ["network"] = File.Exists(touchstone) ? Replies.Network(request, TouchstoneFile.Load(touchstone)) : null,
        };
    }

    private static JsonNode? Convert(Request request)
    {
        var converted = ConvertedCase.From(request.Case, request.Settings);
        converted.Save(request.Text("out"));
        converted.Warnings.ToList().ForEach(request.Warn);
        return null;
    }
}
