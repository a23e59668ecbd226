"""Runs an openEMS model in this process, and reads its timing from its log."""
import os
import re
import resource
import sys
import time


def run(solver, folder, threads):
    os.makedirs(folder, exist_ok=True)
    log_path = os.path.join(folder, "log.txt")
    terminal = os.dup(1)
    started = time.perf_counter()
    with open(log_path, "w") as log:
        os.dup2(log.fileno(), 1)
        solver.Run(folder, numThreads=threads)
        sys.stdout.flush()
        os.dup2(terminal, 1)
    total = time.perf_counter() - started

    with open(log_path) as log:
        steps, cells, stepping = re.search(r"Time for (\d+) iterations with ([\d.e+]+) cells : ([\d.e+-]+) sec", log.read()).groups()
    return {
        "cells": float(cells),
        "steps": int(steps),
        "setup_seconds": total - float(stepping),
        "solve_seconds": float(stepping),
        "peak_memory_bytes": 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
    }
