"""The FDTD speed case in openEMS. Prints its set-up time, cell updates a second and peak memory as JSON.

Usage: openems_sphere.py CELLS STEPS THREADS FOLDER
"""
import json
import sys

import numpy as np
from CSXCAD import ContinuousStructure
from openEMS import openEMS

from openems_runner import run

cells, steps, threads = (int(word) for word in sys.argv[1:4])

solver = openEMS(NrTS=steps, EndCriteria=1e-30)
solver.SetGaussExcite(4e9, 3e9)
solver.SetBoundaryCond(["PML_8"] * 6)
structure = ContinuousStructure()
solver.SetCSX(structure)

# openEMS counts lines as cells, and puts its PML inside the grid.
grid = structure.GetGrid()
grid.SetDeltaUnit(1e-3)
for axis in "xyz":
    grid.SetLines(axis, np.arange(cells) - cells // 2)

structure.AddMaterial("ball", epsilon=4, kappa=0.01).AddSphere([0, 0, 0], 0.2 * cells)
offset = round(0.3 * cells)
structure.AddExcitation("dipole", exc_type=0, exc_val=[0, 0, 1]).AddBox([-offset, 0, 0], [-offset, 0, 1])
structure.AddProbe("probe", p_type=2).AddPoint([offset, 0, 0])

print(json.dumps(run(solver, sys.argv[4], threads)))
