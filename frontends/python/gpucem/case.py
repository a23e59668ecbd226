"""A case, and what can be done with it."""

from __future__ import annotations

import contextlib
import copy
import numbers
import os
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from . import _notebook
from ._calls import Source, call, settings_of, warn
from ._engine import Message
from ._folders import Folder
from ._tables import File, given
from ._writer import CaseText, inline, names_file, tables_in
from .errors import BadInput, Diverged, ModelWarning
from .keys import CaseKeys
from .progress import ProgressChoice
from .results import Results, reworded
from .simulation import Simulation
from .studies import Comparison, Optimum, Sweep


@dataclass(frozen=True)
class _Original:
    """The file that a case was loaded from. While neither has changed, the engine reads that file itself."""

    source: Source
    settings: list[str]
    contents: bytes
    text: str
    runs: int

    def still_is(self, text: str) -> bool:
        try:
            return text == self.text and Path(self.source.path).read_bytes() == self.contents
        except OSError:
            return False


class Case(CaseKeys):
    """A model with its sources, monitors and settings. It takes the keys of a case file.

    Each table may be a class of this package or a plain dictionary, and may be changed afterwards, as in
    ``case.solver.steps = 400``. The methods share these arguments:

    * ``device``: ``auto``, ``cpu``, ``cuda[:N]``, ``opencl[:N]`` or ``reference``.
    * ``method``: in place of the case's own.
    * ``threads``: on the CPU. The default is one for each core.
    * ``set``: values for parameters or keys, for this call alone, as in ``{"width": 12, "solver.steps": 400}``.
    * ``out``: the folder for the files. The default is a temporary one, which lasts as long as the results.
    * ``progress``: a function that is given a ``Progress``, or whether to show a line.
    """

    def run(
        self,
        out: File | None = None,
        *,
        device: str = "auto",
        method: str | None = None,
        threads: int | None = None,
        set: Mapping[str, Any] | None = None,
        resume: bool = False,
        progress: ProgressChoice = None,
    ) -> Results:
        """Solves the case and writes its results and report, as ``gpucem run`` does.

        Ctrl-C writes a checkpoint and raises ``Interrupted``. ``resume=True`` then continues the run.
        """
        request = {"do": "run", "resume": bool(resume), **_options(device, method, threads, set)}
        answer, home, source = self._study(request, out, progress)
        return Results(answer.value, answer.arrays, home, source)

    def solve(
        self,
        *,
        device: str = "auto",
        method: str | None = None,
        threads: int | None = None,
        set: Mapping[str, Any] | None = None,
        progress: ProgressChoice = None,
    ) -> Results:
        """Gives the same numbers as ``run``, with no report, snapshots or checkpoint. It suits a loop of small runs."""
        with self._request({"do": "solve", **_options(device, method, threads, set)}) as (request, source):
            answer = call(request, source, progress)
        return Results(answer.value, answer.arrays, None, source)

    def check(
        self,
        *,
        device: str = "auto",
        method: str | None = None,
        threads: int | None = None,
        set: Mapping[str, Any] | None = None,
    ) -> dict[str, Any]:
        """Validates and meshes the case. Gives its size, time step, memory and warnings as ``summary.json`` would."""
        with self._request({"do": "check", **_options(device, method, threads, set)}) as (request, source):
            return reworded(call(request, source).value, source)

    def start(
        self,
        *,
        device: str = "auto",
        method: str | None = None,
        threads: int | None = None,
        set: Mapping[str, Any] | None = None,
    ) -> Simulation:
        """Starts a run that the script steps. ``fdtd``, ``fvtd`` and ``mot`` can be stepped, on one device."""
        with self._request({"do": "start", **_options(device, method, threads, set)}) as (request, source):
            return Simulation(request, source)

    def sweep(
        self,
        vary: Mapping[str, Iterable[Any]],
        out: File | None = None,
        *,
        device: str = "auto",
        method: str | None = None,
        threads: int | None = None,
        set: Mapping[str, Any] | None = None,
        resume: bool = False,
        progress: ProgressChoice = None,
    ) -> Sweep:
        """Solves every combination of the values of some parameters or keys, as in ``{"height": [27, 29, 31]}``.

        Points that ``out`` already holds are skipped. One that diverges gets a warning, and the sweep goes on.
        """
        for key, values in vary.items():
            if isinstance(values, str) or not isinstance(values, Iterable):
                raise BadInput(f"{values!r} is one value. Give a list or an array of them.", key)
        axes = {key: list(values) for key, values in vary.items()}
        texts = {key: [_as_setting(value, key) for value in values] for key, values in axes.items()}
        request = {"do": "sweep", "vary": texts, "resume": bool(resume), **_options(device, method, threads, set)}
        answer, home, source = self._study(request, out, progress)
        sweep = Sweep(axes, answer, home, source)
        for point, reply in zip(sweep, answer.value, strict=True):
            if point.error:
                warn(f"The point {point.values} failed. {point.error}")
            for warning in reply["warnings"] if point.was_skipped else []:
                warn(source.reword(warning))
        return sweep

    def find_optimum(
        self,
        out: File | None = None,
        *,
        device: str = "auto",
        method: str | None = None,
        threads: int | None = None,
        set: Mapping[str, Any] | None = None,
        resume: bool = False,
        progress: ProgressChoice = None,
    ) -> Optimum:
        """Follows the case's ``optimize`` table. Designs that ``out`` already holds are not solved again.

        A limit that no design keeps gets a warning.
        """
        request = {"do": "optimize", "resume": bool(resume), **_options(device, method, threads, set)}
        optimum = Optimum(*self._study(request, out, progress))
        if not optimum.keeps_limits:
            warn(f"No design keeps the limits. {optimum.ending}")
        return optimum

    def compare(
        self,
        methods: Sequence[str] = (),
        out: File | None = None,
        *,
        device: str | Sequence[str] = "auto",
        threads: int | None = None,
        set: Mapping[str, Any] | None = None,
        resume: bool = False,
        progress: ProgressChoice = None,
    ) -> Comparison:
        """Solves the case by several methods, or on a list of devices. The first run is the reference.

        A method may carry settings of its own, as in ``"mot:scheme=classic"``.
        """
        request = {
            "do": "compare",
            "methods": [name.strip() for name in methods.split(",")] if isinstance(methods, str) else list(methods),
            "devices": [device] if isinstance(device, str) else list(device),
            "resume": bool(resume),
            **_options("auto", None, threads, set),
        }
        comparison = Comparison(*self._study(request, out, progress))
        for label, error in comparison.errors.items():
            warn(f"{label} failed. {error}")
        return comparison

    def copy(self) -> Self:
        """A case that can be changed without changing this one."""
        twin = copy.deepcopy(self)
        vars(twin).pop("_unfinished", None)
        return twin

    def save(self, path: File) -> None:
        """Writes the case as a file for ``gpucem run``, with its arrays in files beside it."""
        self._require_one_run()
        path = Path(path).absolute()

        def relative(file: str) -> str:
            try:
                return os.path.relpath(os.path.realpath(file), os.path.realpath(path.parent))
            except ValueError:  # It is on another drive.
                return os.path.abspath(file)

        CaseText(self, path.stem, relative).save(path)

    def _repr_html_(self) -> str:
        """The page of the model and its mesh, or its mistakes."""
        home = Folder(None)
        request = {"do": "check", "out": str(home.path), **_options("cpu", None, None, None)}
        try:
            with warnings.catch_warnings(), self._request(request) as (request, source):
                warnings.simplefilter("ignore", ModelWarning)
                call(request, source)
        except BadInput as error:
            return _notebook.table([["The case has mistakes"], *([mistake] for mistake in error.mistakes)])
        return _notebook.Page(home.path / "model.html").frame() or ""

    def _study(
        self, request: dict[str, Any], out: File | None, progress: ProgressChoice
    ) -> tuple[Message, Folder, Source]:
        """A call that writes a folder. A temporary one stays if it was interrupted, and is used again to resume."""
        unfinished: dict[str, Folder] = vars(self).setdefault("_unfinished", {})
        continues = out is None and request["resume"] and request["do"] in unfinished
        home = unfinished[request["do"]] if continues else Folder(out)
        with self._request(request | {"out": str(home.path)}) as (request, source):
            try:
                answer = call(request, source, progress)
            except (BadInput, Diverged) as failure:
                vars(failure)["_home"] = home
                raise
            except BaseException:
                if out is None and home.path.is_dir():
                    home.keep()
                    unfinished[request["do"]] = home
                raise
        if continues:
            unfinished.pop(request["do"]).release()
        return answer, home, source

    @contextlib.contextmanager
    def _request(self, request: dict[str, Any]) -> Iterator[tuple[dict[str, Any], Source]]:
        """Adds the case to a request, as a file that lasts as long as the block."""
        original: _Original | None = vars(self).get("_original")
        stem = Path(original.source.path).stem if original else "case"
        text = CaseText(self, stem)
        if original and original.still_is(text.text):
            settings = [*original.settings, *request["settings"]]
            yield request | {"case": original.source.path, "settings": settings}, original.source
            return

        self._require_one_run()
        with tempfile.TemporaryDirectory(prefix="gpucem-") as folder:
            path = Path(folder, f"{stem}.toml")
            text.save(path)
            arrays = {str(Path(folder, name)): key for name, (key, _) in text.arrays.items()}
            yield request | {"case": str(path)}, Source(str(path), text.keys, arrays, is_temporary=True)

    def _require_one_run(self) -> None:
        original: _Original | None = vars(self).get("_original")
        if original and original.runs > 1:
            raise BadInput(
                f"The deck has {original.runs} runs, and a case that is changed or saved holds one. "
                "Choose it when loading, as in set={'run': 1}."
            )


def load(path: File, set: Mapping[str, Any] | None = None) -> Case:
    """Reads a case file or a NEC deck.

    Args:
        set: Values for parameters, keys or a deck's symbols, as in ``{"width": 12}``.
    """
    path = Path(path).absolute()
    if path.suffix.lower() in (".in", ".xml"):
        raise BadInput(f"{path.name} is not a case file. Read a gprMax or openEMS model with gpucem.convert.")
    request = {"case": str(path), "settings": settings_of(set)}
    document = call({"do": "read", **request}).value
    source = Source(str(path), {int(line): key for line, key in document["lines"].items()})
    call({"do": "validate", **request}, source)

    case = Case(**document["keys"])
    for table in tables_in(case):
        for name, value in given(table).items():
            if names_file(table, name):
                setattr(table, name, _located(value, path.parent))
    text = CaseText(case, path.stem).text
    vars(case)["_original"] = _Original(source, settings_of(set), path.read_bytes(), text, document["runs"])
    return case


def _located(value: str | list[str], folder: Path) -> Any:
    if isinstance(value, list):
        return [_located(item, folder) for item in value]
    return str(folder / value.replace("\\", "/"))


def _as_setting(value: Any, key: str) -> str:
    """Text goes without quotes, as on the command line, which keeps the names of a sweep's folders plain."""
    return value if isinstance(value, str) else inline(value, key).removesuffix(".0")


def _options(device: str, method: str | None, threads: int | None, values: Mapping[str, Any] | None) -> dict[str, Any]:
    if not isinstance(device, str):
        raise BadInput(f"device is {device!r}. Name one, such as 'cpu' or 'cuda:0'.", "device")
    if threads is not None and not isinstance(threads, numbers.Integral):
        raise BadInput(f"threads is {threads!r}, and a whole number is needed.", "threads")
    settings = settings_of({**(values or {}), **({"solver.method": method} if method else {})})
    return {"device": device, "threads": threads and int(threads), "settings": settings}
