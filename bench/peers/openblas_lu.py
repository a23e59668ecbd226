"""Times LAPACK's complex LU on the fastest kernel that OpenBLAS has for this machine. Usage: SIZE THREADS."""
import json
import os
import subprocess
import sys
import time

# Each kernel, with the processor flag that it needs. The empty name leaves the choice to OpenBLAS.
KERNELS = {"": "", "Haswell": "avx2", "SkylakeX": "avx512f"}


def measure(size):
    import numpy
    from scipy.linalg import get_lapack_funcs

    with open("/proc/self/maps") as maps:
        assert "openblas" in maps.read(), "SciPy is not on OpenBLAS: install libopenblas0"
    random = numpy.random.default_rng(1)
    matrix = random.random((size, size)) - 0.5 + 1j * (random.random((size, size)) - 0.5)
    seconds = {}
    for name, kind in ("double", numpy.complex128), ("single", numpy.complex64):
        for _ in range(2):
            copy = numpy.array(matrix, dtype=kind, order="F")
            (factor,) = get_lapack_funcs(("getrf",), (copy,))
            start = time.perf_counter()
            factor(copy, overwrite_a=True)
            seconds[name] = min(seconds.get(name, float("inf")), time.perf_counter() - start)
    return seconds


def best(size, threads):
    with open("/proc/cpuinfo") as info:
        flags = info.read()
    runs = {}
    for kernel in (kernel for kernel, flag in KERNELS.items() if flag in flags):
        environment = {key: value for key, value in os.environ.items() if not key.startswith("OPENBLAS_")}
        environment["OPENBLAS_NUM_THREADS"] = threads
        if kernel:
            environment["OPENBLAS_CORETYPE"] = kernel
        run = subprocess.run([sys.executable, __file__, size], env=environment, stdout=subprocess.PIPE)
        if run.returncode == 0:
            runs[kernel or "its own choice"] = json.loads(run.stdout)
    fastest = {name: min(runs, key=lambda kernel: runs[kernel][name]) for name in ("double", "single")}
    return {name: {"kernel": kernel, "seconds": runs[kernel][name]} for name, kernel in fastest.items()}


print(json.dumps(best(*sys.argv[1:]) if len(sys.argv) > 2 else measure(int(sys.argv[1]))))
