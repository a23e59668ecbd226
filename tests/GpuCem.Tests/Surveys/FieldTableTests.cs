using GpuCem.Formats;

namespace GpuCem.Tests.Surveys;

public sealed class FieldTableTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    /// <summary>Each holds a wave at 90° that gives 0.5j V/m at (0.3, −0.1) m.</summary>
    [Theory]
    [InlineData("angle,x,y,real,imag\n90,300,-100,0,0.5\n")]
    [InlineData("Run 7\nAngle [°];X [cm];Y [cm];Re(Ez);Im(Ez)\r\n90;30,0;-10,0;0;0,5\r\n")]
    [InlineData(
        "\tf (MHz)\tphi_inc (rad)\trx_x (m)\trx_y (m)\tEs_re (mV/m)\tEs_im (mV/m)\n0\t900\t0\t1\t1\t1\t1\n1\t1000\t1.5707963267949\t0.3\t-0.1\t0\t500\n"
    )]
    [InlineData("y x angle magnitude phase\n-100 300 90 0.5 90\n")]
    [InlineData("angle,x,y,magnitude (dB),phase (deg)\n90,300,-100,-6.02059991328,90\n90,1,1,NaN,NaN\n")]
    [InlineData("angle,x,y,total real,total imag,incident real,incident imag\n90,300,-100,2,1.5,2,1\n")]
    [InlineData("angle,x,y,real,imag\n90,300,-100,0,-0.5\n", true)]
    public void ATableIsReadAsPeopleWriteIt(string text, bool isConjugate = false)
    {
        var field = Assert.Single(Read(text, isConjugate));
        Assert.Equal(90, field.Transmitter.Angle.Value, 9);
        Assert.True((field.Receiver - (0.3, -0.1, 0)).Length < 1e-12, field.ToString());
        Assert.True((field.Value - new Complex(0, 0.5)).Magnitude < 1e-9, field.ToString());
    }

    [Fact]
    public void ALineCurrentHasAPlace() =>
        Assert.Equal(Transmitter.LineCurrent(0.5, 0.25), Read("tx x,tx y,x,y,re,im\n500,250,1,2,3,4\n")[0].Transmitter);

    [Theory]
    [InlineData("90,300,-100,0,0.5\n", "Name them in a header")]
    [InlineData("angle,x,y,real\n90,300,-100,0\n", "real and imag")]
    [InlineData("angle,x,y,re,im,real\n90,300,-100,0,1,2\n", "mean the same")]
    [InlineData("angle,x (s),y,re,im\n90,300,-100,0,1\n", "needs a unit such as mm")]
    [InlineData("freq,angle,x,y,re,im\n1,90,300,-100,0,1\n", "No row is at 1 GHz")]
    [InlineData("angle,x,y,re,im\n90,300,-100,0,1\n90,300,-100,0,1x\n", "fields.csv:3")]
    public void MistakesAreExplained(string text, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => Read(text)).Message);

    [Fact]
    public void ADamagedTableLoadsOrIsExplained()
    {
        string rows = string.Concat(
            Enumerable.Range(0, 20).Select(i => $"1,{i / 5 * 90},{200 + i},-100,0.{i}1,-{i}e-2\n")
        );
        string path = _scratch.Write("fields.csv", "f (GHz),angle,x,y,real,imag\n" + rows);
        Formats.MutationTests.Survives(path, 200, () =>
            FieldTable.Read(path, new("case.toml"), new(1e9, 1e-3, false), new())
        );
    }

    private ScatteredField[] Read(string text, bool isConjugate = false) =>
        FieldTable.Read(_scratch.Write("fields.csv", text), null, new(1e9, 1e-3, isConjugate), new());
}
