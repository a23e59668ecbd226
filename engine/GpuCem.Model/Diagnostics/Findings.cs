namespace GpuCem.Model;

/// <summary>Collects mistakes and warnings, so that the user gets all of them at once.</summary>
internal sealed class Findings(Action<string>? onWarning = null)
{
    /// <summary>More findings of one kind than this only repeat the lesson, and may be left out.</summary>
    public const int MostAlike = 10;

    private readonly List<Mistake> _mistakes = [];
    private readonly List<string> _warnings = [];
    private readonly HashSet<string> _said = [];
    private bool _isProvisional;

    public IReadOnlyList<string> Warnings => _warnings;

    public IReadOnlyList<Mistake> Mistakes => _mistakes;

    /// <summary>Whether a march has ended before its fields had decayed, and been warned of.</summary>
    public bool WasCutShort { get; set; }

    /// <summary>For a reader that a program calls itself. Without a listener, warnings go to the trace log.</summary>
    public static Findings Telling(Action<string>? onWarning) =>
        new(onWarning ?? (text => System.Diagnostics.Trace.TraceWarning("{0}", text)));

    public void Refuse(Origin? origin, string message) => _mistakes.Add(new(origin, message));

    public void Refuse(IEnumerable<Mistake> mistakes) => _mistakes.AddRange(mistakes);

    public void Require(bool condition, Origin? origin, string message)
    {
        if (!condition)
        {
            Refuse(origin, message);
        }
    }

    public void Warn(Origin? origin, string message)
    {
        string text = new Mistake(origin, message).ToString();
        if (_said.Add(text))
        {
            _warnings.Add(text);
            (_isProvisional ? null : onWarning)?.Invoke(text);
        }
    }

    public void WarnIf(bool condition, Origin? origin, string message)
    {
        if (condition)
        {
            Warn(origin, message);
        }
    }

    /// <summary>Until the result is disposed, warnings reach no listener. They are then forgotten.</summary>
    public IDisposable Provisionally()
    {
        _isProvisional = true;
        return new Withdrawal(this, _warnings.Count);
    }

    public void ThrowIfRefused()
    {
        if (_mistakes.Count > 0)
        {
            throw new BadInputException([
                .. _mistakes.Distinct().OrderBy(mistake => mistake.Origin?.Line ?? int.MaxValue),
            ]);
        }
    }

    private sealed class Withdrawal(Findings findings, int kept) : IDisposable
    {
        public void Dispose()
        {
            findings._said.ExceptWith(findings._warnings[kept..]);
            findings._warnings.RemoveRange(kept, findings._warnings.Count - kept);
            findings._isProvisional = false;
        }
    }
}
