"""The patch of datasets/patch in openEMS, meshed by the rule of thirds. Prints its timing and best match as JSON.

Usage: openems_patch.py EDGE_CELL_MM THREADS FOLDER
"""
import json
import sys

import numpy as np
from CSXCAD import ContinuousStructure
from openEMS import openEMS

from openems_runner import run

# Debian's openEMS still uses the aliases that NumPy has removed.
np.float, np.int, np.complex = float, int, complex

edge, threads, folder = float(sys.argv[1]), int(sys.argv[2]), sys.argv[3]
width, length, height, feed, inset, stub, rim = 12.45, 16, 0.794, 2.46, 2.09, 8, 6
largest, margin = 1.58, 12.6

solver = openEMS(EndCriteria=1e-5)
solver.SetGaussExcite(7.25e9, 2.25e9)
solver.SetBoundaryCond(["PML_8"] * 6)
structure = ContinuousStructure()
solver.SetCSX(structure)

metal = structure.AddMetal("metal")
structure.AddMaterial("duroid", epsilon=2.2).AddBox([-rim, -stub - rim, 0], [width + rim, length + rim, height])
metal.AddBox([-rim, -stub - rim, 0], [width + rim, length + rim, 0], priority=10)
metal.AddBox([inset, -stub, height], [inset + feed, 0, height], priority=10)
metal.AddBox([0, 0, height], [width, length, height], priority=10)


def thirds(low, high):
    return [low - 2 * edge / 3, low + edge / 3, high - edge / 3, high + 2 * edge / 3]


grid = structure.GetGrid()
grid.SetDeltaUnit(1e-3)
outside = margin + 8 * largest
grid.AddLine("x", [-rim - outside, -rim, width + rim, width + rim + outside] + thirds(0, width) + thirds(inset, inset + feed))
grid.AddLine("y", [-stub - rim - outside, -stub - rim, -stub, length + rim, length + rim + outside] + thirds(0, length))
grid.AddLine("z", [-outside, height + outside] + list(np.linspace(0, height, 1 + max(3, round(height / edge)))))
grid.SmoothMeshLines("all", largest, 1.4)

# Smoothing moves lines by a rounding step, and openEMS drops a sheet that is not exactly on one.
for axis in "xyz":
    grid.SetLines(axis, np.round(grid.GetLines(axis), 6))
port = solver.AddLumpedPort(1, 50, [inset, -stub, 0], [inset + feed, -stub, height], "z", 1.0, priority=5)

summary = run(solver, folder, threads)
frequencies = np.linspace(7e9, 8e9, 501)
port.CalcPort(folder, frequencies)
summary["best_match"] = frequencies[np.argmin(abs(port.uf_ref / port.uf_inc))]
print(json.dumps(summary))
