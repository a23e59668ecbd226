"""The FDTD speed case in Meep. Prints its cell updates and their time as JSON.

Debian's python3-meep runs on one core. So each core gets one slab of the grid in a process of its own, which is what Meep does
under MPI, but with nothing to pay for the exchange.

Usage: meep_sphere.py CELLS STEPS CORES
"""
import json
import multiprocessing
import os
import sys
import time

cells, steps, cores = (int(word) for word in sys.argv[1:4])


def slab(index, ready, seconds):
    os.environ["OMP_NUM_THREADS"] = "1"
    import meep as mp

    mp.verbosity(0)
    depth = cells // cores
    middle = (index + 0.5) * depth - cells / 2
    layers = [mp.PML(8, direction=mp.X), mp.PML(8, direction=mp.Y)]
    layers += [mp.PML(8, direction=mp.Z, side=side) for side, end in ((mp.Low, 0), (mp.High, cores - 1)) if index == end]

    # The unit of length is the cell of 1 mm, in which 4 GHz is 0.0133 and 0.01 S/m over 4 ε0 is 0.00094.
    simulation = mp.Simulation(
        cell_size=mp.Vector3(cells, cells, depth),
        resolution=1,
        boundary_layers=layers,
        eps_averaging=False,
        geometry=[mp.Sphere(0.2 * cells, center=mp.Vector3(z=-middle), material=mp.Medium(epsilon=4, D_conductivity=0.00094))],
        sources=[mp.Source(mp.GaussianSource(0.0133, fwidth=0.02), component=mp.Ez, center=mp.Vector3(-0.3 * cells))],
    )
    simulation.init_sim()

    # The first steps allocate the fields.
    for _ in range(2):
        simulation.fields.step()
    ready.wait()
    started = time.perf_counter()
    for _ in range(steps):
        simulation.fields.step()
    seconds.put(time.perf_counter() - started)


barrier, times = multiprocessing.Barrier(cores, timeout=1800), multiprocessing.SimpleQueue()
workers = [multiprocessing.Process(target=slab, args=(index, barrier, times)) for index in range(cores)]
for worker in workers:
    worker.start()
for worker in workers:
    worker.join()
if any(worker.exitcode for worker in workers):
    sys.exit("Meep failed.")
print(json.dumps({"cells": cells * cells * (cells // cores) * cores, "steps": steps, "solve_seconds": max(times.get() for _ in workers)}))
