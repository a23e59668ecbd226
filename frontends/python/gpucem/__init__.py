"""GpuCem: computational electromagnetics on CPUs and GPUs.

>>> case = gpucem.load("patch.toml")
>>> results = case.run(device="cpu")
>>> results["ports/S"], results.network
"""

from importlib import metadata as _metadata

from . import keys
from ._engine import shutdown
from .case import Case, load
from .errors import BadInput, Diverged, Error, Interrupted, Mistake, ModelWarning, Unavailable, Unfinished
from .helpers import convert, devices, example, sampled
from .keys import *  # noqa: F403
from .progress import Progress
from .results import Results, load_results
from .simulation import Fields, Simulation
from .studies import Comparison, Optimum, Sweep, SweepPoint

try:
    __version__ = _metadata.version("gpucem")
except _metadata.PackageNotFoundError:
    __version__ = "0+source"

__all__ = [
    "BadInput",
    "Case",
    "Comparison",
    "Diverged",
    "Error",
    "Fields",
    "Interrupted",
    "Mistake",
    "ModelWarning",
    "Optimum",
    "Progress",
    "Results",
    "Simulation",
    "Sweep",
    "SweepPoint",
    "Unavailable",
    "Unfinished",
    "convert",
    "devices",
    "example",
    "load",
    "load_results",
    "sampled",
    "shutdown",
]
__all__ += keys.__all__
