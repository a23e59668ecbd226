"""Runs, sweeps and comparisons, and how they show themselves."""

import gc
import html
import pickle
import re
from pathlib import Path

import numpy as np
import pytest

import gpucem

C0, ETA0 = 299792458.0, 376.730313


def broadside_field(distance):
    """Ez of the dipole of the fixture, in closed form."""
    kr = 2 * np.pi * 3e9 / C0 * distance
    return -1j * ETA0 * kr * 1e-3 / (4 * np.pi * distance**2) * (1 + 1 / (1j * kr) - 1 / kr**2) * np.exp(-1j * kr)


def test_results_are_arrays_with_units_that_outlive_their_folder(dipole):
    dipole.mesh.cell = 1.25
    seen = []
    results = dipole.run("out", device="cpu", threads=1, progress=seen.append)
    assert results["probe/E_spectrum"][0, 2] == pytest.approx(broadside_field(0.02), rel=0.02)
    assert (results.units("probe/E"), results.axes("probe/E")[0]) == ("V/m", "time")
    assert seen[0].stage == "solving"
    assert any(progress.step for progress in seen)

    for other in (gpucem.load_results("out"), dipole.solve(device="cpu"), pickle.loads(pickle.dumps(results))):
        assert set(other) == set(results)
        assert all(np.array_equal(other[name], results[name]) for name in results)
        assert other.summary["steps"] == results.summary["steps"]

    before = results["probe/E"].copy()
    dipole.run("out", device="cpu", set={"reach": 10})
    assert np.array_equal(results["probe/E"], before)
    assert "iframe" not in results._repr_html_()
    with pytest.raises(KeyError, match="probe/E"):
        results["probe"]
    with pytest.raises(gpucem.BadInput, match="no ports"):
        _ = results.network


def test_a_network_has_the_impedance_of_its_ports_mode():
    guide = {"from_": [0, 0, 5], "to": [22.86, 10.16, 5]}
    case = gpucem.Case(
        length_unit="mm",
        band=[8.5e9, 12e9],
        domain={"min": [0, 0, 0], "max": [22.86, 10.16, 40], "boundary": {"x": "pec", "y": "pec"}},
        mesh={"cells_per_wavelength": 20},
        ports=[
            gpucem.WaveguidePort(direction="z", **guide),
            {"type": "waveguide", "from": [0, 0, 35], "to": [22.86, 10.16, 35], "direction": "-z"},
        ],
    )
    for network in (case.run("out", device="cpu").network, gpucem.load_results("out").network):
        share = np.sqrt(1 - (C0 / (2 * 0.02286) / network.f) ** 2)
        assert network.z0[:, 1] == pytest.approx(ETA0 / share, rel=0.01)
        assert network.s[:, 1, 0] == pytest.approx(np.exp(-2j * np.pi * network.f / C0 * share * 0.03), abs=0.03)


def test_a_temporary_folder_goes_with_its_results(dipole):
    results = dipole.run(device="cpu")
    folder = results.folder
    assert (folder / "results.h5").is_file()
    del results
    gc.collect()
    assert not folder.parent.exists()
    assert not list(Path().iterdir())


def test_a_sweep_stacks_its_points_and_skips_those_that_are_done(dipole):
    dipole.mesh.cell = 1.25
    vary = {"reach": np.array([15.0, 20.0]), "sources.1.amplitude": [1e-3, "2 mAm"]}
    sweep = dipole.sweep(vary, "out", device="cpu")
    expected = np.outer(broadside_field(np.array([0.015, 0.02])), [1, 2])
    assert sweep["probe/E_spectrum"][:, :, 0, 2] == pytest.approx(expected, rel=0.03)
    assert sweep[1].values == {"reach": 15, "sources.1.amplitude": "2 mAm"}
    assert all(point.was_skipped for point in dipole.sweep(vary, "out", device="cpu"))
    assert "sources.1.amplitude" in sweep._repr_html_()
    assert dipole.sweep(vary, "out", device="cpu")._repr_html_().startswith("<iframe")


def test_a_diverged_run_keeps_its_record_and_does_not_end_a_sweep(dipole):
    dipole.fdtd.courant = 1.5
    with pytest.warns(gpucem.ModelWarning), pytest.raises(gpucem.Diverged) as caught:
        dipole.run(device="cpu")
    assert len(caught.value.partial["probe/time"]) > 0
    assert (caught.value.folder / "incomplete-run").is_dir()

    with pytest.warns(gpucem.ModelWarning) as warned:
        failed, sound = dipole.sweep({"fdtd.courant": [1.5, 0.9]}, device="cpu")
    assert any("failed" in str(warning.message) for warning in warned)
    assert "probe/E" in sound.results
    with pytest.raises(gpucem.Diverged):
        _ = failed.results


def test_an_optimisation_tunes_a_dipole():
    case = gpucem.Case(
        band=["300 MHz", "300 MHz"],
        parameters={"arm": 0.27},
        solver={"method": "wires"},
        objects=[{"shape": "wire", "from": [0, 0, "-arm"], "to": [0, 0, "arm"], "radius": 0.001, "material": "pec"}],
        ports=[{"type": "lumped", "from": [0, 0, -0.006], "to": [0, 0, 0.006], "impedance": 72}],
        optimize={"vary": {"arm": [0.2, 0.3]}, "goals": [{"table": "ports/S", "minimize": "magnitude"}]},
    )
    optimum = case.find_optimum(device="cpu")
    assert optimum.parameters["arm"] == pytest.approx(0.25 * 284.5 / 300, rel=0.01)
    assert abs(optimum.results["ports/S"]).item() == pytest.approx(optimum.objective)
    assert abs(case.solve(device="cpu", set=optimum.settings)["ports/S"]).item() == pytest.approx(optimum.objective)


def test_a_comparison_gives_each_run_and_its_difference(dipole):
    comparison = dipole.compare(["fdtd", "fdtd:mesh.cell=5"], device="cpu")
    fine, coarse = (results["probe/E_spectrum"] for results in comparison.values())
    expected = np.linalg.norm(coarse - fine) / np.linalg.norm(fine)
    assert comparison.differences["fdtd:mesh.cell=5"]["probe/E_spectrum"] == pytest.approx(expected)
    assert expected > 1e-3
    assert comparison._repr_html_().startswith("<iframe")


def test_a_notebook_gets_the_engines_page_in_a_sandbox(dipole):
    dipole.monitors[0].name = '"><img src=x>'
    results = dipole.run(device="cpu")
    frame = r'<iframe sandbox="allow-scripts" [^<>]* srcdoc="([^"<>]*)"></iframe>'
    page = re.fullmatch(frame, results._repr_html_())[1]
    assert page.isascii()
    assert "".join(html.unescape(page).split('<base href="about:srcdoc">')) == (
        results.folder / "report.html"
    ).read_text(encoding="utf-8")
    assert '<div class="model">' in html.unescape(re.fullmatch(frame, dipole._repr_html_())[1])
    assert "<img" not in dipole.solve(device="cpu")._repr_html_()

    dipole.mesh.cell = "<b>"
    assert "mesh.cell: cell is &quot;&lt;b&gt;" in dipole._repr_html_()


def test_a_line_of_progress_is_wiped(dipole, capsys):
    dipole.solve(device="cpu", progress=True)
    assert re.fullmatch(r"(\r[^\r]+: \d+%[^\r]*)+\r +\r", capsys.readouterr().err)
    dipole.solve(device="cpu")
    assert capsys.readouterr().err == ""
