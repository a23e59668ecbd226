"""The results of sweeps, optimisations and comparisons."""

from __future__ import annotations

import base64
import functools
import itertools
import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, overload

import numpy as np

from . import _notebook
from ._calls import Source
from ._engine import Message
from ._folders import Folder
from ._tables import Array
from .errors import BadInput, Diverged
from .results import Results, read


class SweepPoint:
    """One point of a sweep.

    Attributes:
        values: The value of each varied key.
        headlines: The numbers of its row in ``sweep.csv``, by their labels.
        was_skipped: Whether an earlier sweep had already solved exactly this.
        error: Why it diverged or did not converge, if it did.
    """

    def __init__(self, values: dict[str, Any], reply: dict[str, Any], home: Folder, source: Source) -> None:
        self.values = values
        self.folder = Path(reply["folder"])
        self.headlines: dict[str, float] = {
            label: math.nan if value is None else value for label, value in reply["headlines"]
        }
        self.was_skipped: bool = reply["skipped"]
        self.error: str | None = reply["error"] and source.reword(reply["error"])
        self._home = home
        self._source = source

    @functools.cached_property
    def results(self) -> Results:
        """Its results, which are read from its folder when first asked for."""
        if self.error:
            raise Diverged(f"The point {self.values} failed. {self.error}")
        return read(self.folder, self._home, self._source)

    def __repr__(self) -> str:
        return f"<gpucem.SweepPoint {self.values}{', failed' if self.error else ''}>"


class Sweep:
    """The points of a sweep, with the last key running fastest.

    ``sweep[3]`` is a point, and ``sweep["ports/S"]`` a table of all points, with one more leading index for each key.

    Attributes:
        vary: The values of each varied key.
    """

    def __init__(self, vary: dict[str, list[Any]], answer: Message, home: Folder, source: Source) -> None:
        self.vary = vary
        self.folder = home.path
        self.points = [
            SweepPoint(dict(zip(vary, values, strict=True)), reply, home, source)
            for values, reply in zip(itertools.product(*vary.values()), answer.value, strict=True)
        ]
        self._page = _notebook.Page(home.path / "sweep.html")

    @overload
    def __getitem__(self, which: int) -> SweepPoint: ...

    @overload
    def __getitem__(self, which: str) -> Array: ...

    def __getitem__(self, which: int | str) -> SweepPoint | Array:
        if not isinstance(which, str):
            return self.points[which]
        tables = [point.results[which] for point in self]
        if len({table.shape for table in tables}) > 1:
            raise BadInput("The table's shape differs from point to point. Read each point's results.", which)
        return np.reshape(tables, (*map(len, self.vary.values()), *tables[0].shape))

    def __iter__(self) -> Iterator[SweepPoint]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        return f"<gpucem.Sweep of {', '.join(self.vary)}: {len(self)} points>"

    def _repr_html_(self) -> str:
        if frame := self._page.frame():
            return frame
        labels = list(dict.fromkeys(label for point in self for label in point.headlines))
        rows = (
            [*point.values.values(), *(f"{point.headlines.get(label, math.nan):.6g}" for label in labels)]
            for point in self
        )
        page = _notebook.table([[*self.vary, *labels], *rows])
        if (plot := self.folder / "sweep.png").is_file():
            page += f'<img alt="The sweep" src="data:image/png;base64,{base64.b64encode(plot.read_bytes()).decode()}">'
        return page


class Optimum:
    """The best design that an optimisation found.

    Attributes:
        parameters: The value of each varied parameter, in the unit of its bounds.
        settings: The same as text with units, for the ``set`` of another run.
        evaluations: The solves, with those that an earlier call made.
        ending: Why the search ended.
    """

    def __init__(self, answer: Message, home: Folder, source: Source) -> None:
        reply = answer.value
        self.folder = home.path
        self.parameters: dict[str, float] = dict(zip(reply["names"], reply["best"], strict=True))
        self.settings: dict[str, str] = dict(setting.split("=", 1) for setting in reply["settings"])
        self.objective: float = reply["objective"]
        self.keeps_limits: bool = reply["keeps_limits"]
        self.evaluations: int = reply["evaluations"]
        self.ending: str = reply["ending"]
        self._rows: list[list[str]] = reply["table"]
        self._home = home
        self._source = source
        self._page = _notebook.Page(home.path / "optimization.html")

    @functools.cached_property
    def results(self) -> Results:
        """The results of the best design, which are read from the folder when first asked for."""
        return read(self.folder, self._home, self._source)

    def __repr__(self) -> str:
        return f"<gpucem.Optimum {self.parameters}: {self.objective:.4g} after {self.evaluations} solves>"

    def _repr_html_(self) -> str:
        return self._page.frame() or _notebook.table(self._rows)


class Comparison(Mapping[str, Results]):
    """The results of each run that finished, by its label, such as ``comparison["mom"]``.

    Attributes:
        differences: For each run but the reference, the relative L2 difference of each table from the reference's.
            It is NaN where the two tables do not match in shape or place.
        errors: Why each run that diverged did so.
    """

    def __init__(self, answer: Message, home: Folder, source: Source) -> None:
        runs = answer.value["runs"]
        self.folder = home.path
        self.errors: dict[str, str] = {run["label"]: source.reword(run["error"]) for run in runs if run["error"]}
        self.differences: dict[str, dict[str, float]] = {
            run["label"]: {table: math.nan if share is None else share for table, share in run["differences"]}
            for run in runs
            if run["differences"]
        }
        self._results = {
            run["label"]: Results(run["results"], answer.arrays, home, source, Path(run["folder"]))
            for run in runs
            if run["results"]
        }
        self._rows: list[list[str]] = answer.value["table"]
        self._page = _notebook.Page(home.path / "report.html")

    def __getitem__(self, label: str) -> Results:
        if label not in self._results:
            reason = self.errors.get(label, f"There are: {', '.join(self)}.")
            raise KeyError(f"There are no results of '{label}'. {reason}")
        return self._results[label]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self._rows, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in self._rows)

    def _repr_html_(self) -> str:
        return self._page.frame() or _notebook.table(self._rows)
