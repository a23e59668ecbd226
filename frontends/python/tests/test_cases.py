"""Building, loading and saving cases, and their mistakes."""

import inspect
import keyword
import pickle
import tomllib
import warnings
from pathlib import Path

import numpy as np
import pytest

import gpucem
from gpucem._calls import call

SPHERE = """
length_unit = "mm"
band = ["1 GHz", "2 GHz"]

[[objects]]
Shape = "Sphere"
name = "ball"
center = [0, 0, 0]
radius = 10
material = "pec"

[[sources]]
type = "plane_wave"
direction = "z"
polarization = "x"
"""


def tables_of(schema):
    if isinstance(schema, dict):
        if isinstance(schema.get("properties"), dict):
            yield schema["properties"]
        for inner in schema.values():
            yield from tables_of(inner)
    elif isinstance(schema, list):
        for inner in schema:
            yield from tables_of(inner)


def test_every_table_of_the_engines_schema_has_a_class_that_documents_it():
    classes = [each for each in vars(gpucem.keys).values() if inspect.isclass(each) and each.__doc__]
    pages = [" ".join(each.__doc__.split()) for each in classes]
    tables = list(tables_of(call({"do": "schema"}).value))
    assert len(tables) > 50
    for table in tables:
        keys = [key for key, value in table.items() if len(value.get("enum", "  ")) > 1]
        lines = [f"{key + '_' if keyword.iskeyword(key) else key}: {table[key]['description']}" for key in keys]
        assert any(all(line in page for line in lines) for page in pages), keys
    assert "radius" in inspect.signature(gpucem.Sphere).parameters


def test_every_example_survives_being_saved_elsewhere(checkout):
    """Its files are still found, and it has the same keys."""
    paths = sorted(checkout.glob("datasets/*/*.toml"))
    assert len(paths) > 50
    Path("deep/down").mkdir(parents=True)
    for path in paths:
        case = gpucem.load(path)
        case.save("deep/down/copy.toml")
        gpucem.load("deep/down/copy.toml")
        original, saved = (tomllib.loads(each.read_text("utf-8")) for each in (path, Path("deep/down/copy.toml")))
        assert with_names_only(saved) == with_names_only(original), path


def with_names_only(value):
    if isinstance(value, dict):
        return {key: with_names_only(item) for key, item in value.items()}
    if isinstance(value, list):
        return [with_names_only(item) for item in value]
    return value.rpartition("/")[2] if isinstance(value, str) else value


def test_dictionaries_classes_and_files_give_one_case():
    Path("ball.toml").write_text(SPHERE, encoding="utf-16")
    built = gpucem.Case(
        length_unit="mm",
        band=("1 GHz", "2 GHz"),
        objects=[gpucem.Sphere(name="ball", center=np.zeros(3), radius=np.float32(10), material="pec")],
    )
    built.sources.append(gpucem.PlaneWaveSource(direction="z", polarization="x"))
    assert built.solver.steps is None
    assert built == gpucem.load("ball.toml") == gpucem.Case(**tomllib.loads(SPHERE))
    assert built == pickle.loads(pickle.dumps(built))
    assert built.check(device="cpu")["cells"] == gpucem.load("ball.toml").check(device="cpu")["cells"]


def test_a_loaded_case_follows_its_own_changes_and_not_its_files():
    Path("ball.toml").write_text(SPHERE)
    case = gpucem.load("ball.toml", set={"objects.ball.radius": 20})
    cells = case.check(device="cpu")["cells"]
    larger = case.copy()
    larger.objects[0].radius = 90
    Path("ball.toml").write_text(SPHERE.replace("2 GHz", "9 GHz"))
    assert case.objects[0].radius == 20
    assert case.check(device="cpu")["cells"] == cells != larger.check(device="cpu")["cells"]


@pytest.mark.parametrize(
    ("change", "key", "cure"),
    [
        (lambda case: gpucem.Sphere(raduis=1), "raduis", "Did you mean 'radius'"),
        (lambda case: setattr(case.solver, "step", 1), "step", "Did you mean 'steps'"),
        (lambda case: case.objects.append({"shape": "sphere", "raduis": 1}), "objects[0].raduis", "'radius'"),
        (lambda case: case.objects.append({"shape": "sphear"}), "objects[0].shape", "'sphere'"),
        (lambda case: case.objects.append(gpucem.Sphere(center=[0, 0, 0])), "objects[0]", "'radius' is missing"),
        (lambda case: setattr(case.monitors[0], "at", [1, "2 GHz", 3]), "monitors[0].at", "a length"),
        (lambda case: setattr(case.mesh, "cell", float("nan")), "mesh.cell", "finite"),
        (lambda case: case.materials.update(wet={"epsilon": 4 - 1j}), "materials.wet.epsilon", "complex"),
        (lambda case: setattr(case, "band", {1e9, 2e9}), "band", "cannot hold a set"),
        (lambda case: setattr(case.sources[0], "waveform", {"type": "sine"}), "sources[0].waveform", "'frequency'"),
        (
            lambda case: setattr(case.sources[0], "waveform", gpucem.sampled([2, 1], [0, 1])),
            "sources[0].waveform.file",
            "rise",
        ),
        (lambda case: case.check(set={"solver.steps": "many"}), "solver.steps", "'many'"),
        (lambda case: case.check(method="fdt"), "solver.method", "fdtd"),
        (lambda case: case.sweep({"reach": 5}), "reach", "a list"),
        (lambda case: case.sweep({"reach": []}), None, "as in vary={"),
        (lambda case: case.compare(["fdtd"]), None, "as in methods=["),
        (lambda case: gpucem.sampled([0, 1], [0, np.inf]), "values", "finite"),
    ],
)
def test_a_mistake_names_its_key(dipole, change, key, cure):
    def attempt():
        change(dipole)
        dipole.run("out", device="cpu")

    with pytest.raises(gpucem.BadInput) as caught:
        attempt()
    assert caught.value.key == key
    assert cure in str(caught.value)
    assert "case.toml" not in str(caught.value)
    assert not Path("out").exists()
    assert pickle.loads(pickle.dumps(caught.value)).mistakes == caught.value.mistakes


def test_mistakes_in_a_file_name_their_lines_too():
    Path("ball.toml").write_text(SPHERE.replace("radius = 10", 'radius = "1 s"').replace('"x"', '"q"'))
    with pytest.raises(gpucem.BadInput) as caught:
        gpucem.load("ball.toml")
    places = [(Path(mistake.file).name, mistake.line, mistake.key) for mistake in caught.value.mistakes]
    assert places == [("ball.toml", 9, "objects[0].radius"), ("ball.toml", 15, "sources[0].polarization")]


def test_a_warning_names_its_key_at_the_callers_line(dipole):
    dipole.fdtd.courant = 1.01
    with pytest.warns(gpucem.ModelWarning, match=r"^fdtd\.courant: ") as caught:
        summary = dipole.check(device="cpu")
    assert caught[0].filename == __file__
    assert summary["warnings"] == [str(caught[0].message)]


def test_any_text_stays_text(dipole):
    name = 'a "b"\n\\ [c] # é\u00a0😀'
    dipole.materials[name] = gpucem.Material(epsilon=2)
    dipole.objects.append(gpucem.Box(name=name, min=[5, 5, 5], max=[15, 15, 15], material=name))
    dipole.save("odd.toml")
    assert gpucem.load("odd.toml") == dipole


def test_voxels_from_an_array_lie_as_the_box_that_they_draw(dipole):
    dipole.materials["glass"] = gpucem.Material(epsilon=4)
    numbers = np.zeros((2, 3, 4), dtype=np.uint8)
    numbers[1, :2, 2:] = 7
    corners = {"min": [-5, -5, -5], "max": [15, 10, 5]}
    shapes = [
        gpucem.Box(min=[5, -5, 0], max=[15, 5, 5], material="glass"),
        gpucem.Voxels(file=np.asfortranarray(numbers), materials={7: "glass"}, **corners),
        gpucem.Voxels(epsilon=np.where(numbers, 4.0, 1.0), **corners),
    ]
    fields = []
    for shape in shapes:
        dipole.objects = [shape]
        dipole.save("saved.toml")
        with warnings.catch_warnings(action="ignore"):
            fields.append(gpucem.load("saved.toml").solve(device="cpu")["probe/E_spectrum"])
    assert abs(fields[0][0, 0]) > 0.01 * abs(fields[0][0, 2])
    for field in fields[1:]:
        assert np.linalg.norm(field - fields[0]) < 1e-3 * np.linalg.norm(fields[0])


def test_a_waveform_from_arrays_drives_as_its_formula_does(dipole):
    time = np.linspace(0, 1e-9, 2001)
    u = (time - 0.5e-9) / 0.1e-9
    dipole.solver.steps = 250
    dipole.sources[0].waveform = gpucem.RickerWaveform(width="0.1 ns", delay="0.5 ns")
    formula = dipole.solve(device="cpu")["probe/E"]
    dipole.sources[0].waveform = gpucem.sampled(time, (1 - 2 * u**2) * np.exp(-(u**2)))
    assert np.linalg.norm(dipole.solve(device="cpu")["probe/E"] - formula) < 1e-3 * np.linalg.norm(formula)


def test_a_gprmax_model_converts_with_a_warning_of_what_is_lost(checkout):
    Path("model.in").write_text((checkout / "datasets/from_gprmax/survey.in").read_text() + "#add_grass: 1\n")
    with pytest.warns(gpucem.ModelWarning, match="add_grass is left out"):
        case = gpucem.convert("model.in")
    assert case == gpucem.load(checkout / "datasets/from_gprmax/from_gprmax.toml")
