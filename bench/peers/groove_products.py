"""A filled groove by cosine modes, with the approximate boundary products of Bindiganavale and Volakis (1996).

It shares no code with the engine, and shows what those approximations cost by themselves. Lengths are in radians of
the wave, H lies along the groove, and the wave comes straight down.
"""

from collections.abc import Callable

import numpy as np
from scipy.fft import dct, fft, idct, ifft
from scipy.sparse.linalg import LinearOperator, gmres
from scipy.special import hankel2

CELLS = 15
CELL = 2 * np.pi / CELLS
DEPTH = 2 * np.pi * 0.35
EPSILON = 4
PULSES = np.sinc(1 / CELLS) ** 2

# Stands for H0(distance + offsets), between groups of some width.
Approximation = Callable[[float, np.ndarray, float], np.ndarray]


def exact(steps: np.ndarray) -> np.ndarray:
    """The mean of H0 between two elements so many apart."""
    steps = np.abs(steps)
    nodes, weights = np.polynomial.legendre.leggauss(24)
    t, weights = ((nodes + 1) / 2) ** 3, 1.5 * weights * ((nodes + 1) / 2) ** 2
    means = PULSES * hankel2(0, CELL * np.maximum(steps, 1))
    for n in range(12):
        outer = (1 - t) * hankel2(0, CELL * (n + t))
        inner = t * hankel2(0, CELL * (n - 1 + t)) if n else outer
        means[steps == n] = np.sum(weights * (inner + outer))
    return means


def one_wave(distance: float, offsets: np.ndarray, _: float) -> np.ndarray:
    """The paper's equation 18."""
    return hankel2(0, distance) * np.exp(-1j * offsets)


def windowed(taper: float) -> Approximation:
    """The paper's equations 15 to 17, with a Gaussian that falls to 1/e in so many radians over the order."""

    def approximate(distance: float, offsets: np.ndarray, width: float) -> np.ndarray:
        count = int(np.ceil(width + CELL + 5 * np.log(width + CELL + np.pi))) + 1
        orders = np.arange(count)
        angles = np.pi * (orders + 0.5) / count
        terms = np.where(orders, 2, 1) * (-1j) ** orders * hankel2(orders, distance) / count
        lit = np.arcsin(count / distance) if count < distance else np.pi
        window = np.exp(-((np.maximum(0, angles - lit) * (count - 1) / taper) ** 2))
        return np.exp(-1j * np.outer(offsets, np.cos(angles))) @ (window * (np.cos(np.outer(angles, orders)) @ terms))

    return approximate


def entries(count: int, size: int, near: int, far: Approximation | None) -> tuple[np.ndarray, float]:
    """The entries by the distance in groups and then in elements, wrapped for the FFT, and their largest error."""
    groups, offsets = -(-count // size), np.arange(1 - size, size)
    table, error = np.zeros((2 * groups, offsets.size), complex), 0.0
    for group in range(groups):
        table[group] = true = exact(group * size + offsets)
        if far and group > near:
            table[group] = PULSES * far(group * size * CELL, offsets * CELL, size * CELL)
            error = max(error, np.abs(table[group] / true - 1).max())
        table[-group] = table[group][::-1].copy()
    return table, error


def pattern(wavelengths: int, size: int, near: int, far: Approximation | None) -> tuple[np.ndarray, float]:
    """The far field in decibels, and the largest error of an entry."""
    count, within = wavelengths * CELLS, np.arange(size)
    table, error = entries(count, size, near, far)
    blocks = fft(table, axis=0)[:, within[:, None] - within + size - 1]
    along = np.pi * np.arange(count) / (count * CELL)
    down = np.sqrt(EPSILON - along**2 + 1e-9j)
    inside = -EPSILON / (down * np.tan(down * DEPTH))
    guess = 1 / (inside + 1 / np.sqrt(along**2 - 1 + 0.004j))

    def apply(modes: np.ndarray) -> np.ndarray:
        padded = np.zeros(len(blocks) * size, complex)
        padded[:count] = idct(modes, norm="ortho")
        spread = ifft(np.einsum("gij,gj->gi", blocks, fft(padded.reshape(-1, size), axis=0)), axis=0)
        return inside * modes + dct(spread.ravel()[:count] * CELL / 2j, norm="ortho")

    system = LinearOperator((count, count), lambda vector: apply(guess * vector), dtype=complex)
    side = dct(np.full(count, 2 + 0j), norm="ortho")

    # SciPy 1.12 renamed the tolerance.
    try:
        solution, failed = gmres(system, side, rtol=1e-7, restart=100, maxiter=2)
    except TypeError:
        solution, failed = gmres(system, side, tol=1e-7, atol=0, restart=100, maxiter=2)
    if failed:
        raise RuntimeError("GMRES did not converge.")
    slopes = idct(guess * solution, norm="ortho")
    sines = np.sin(np.radians(np.linspace(-89.75, 89.75, 360)))
    fields = np.array([np.exp(1j * sine * CELL * np.arange(count)) @ slopes for sine in sines])
    return 20 * np.log10(np.abs(fields)), error


def main() -> None:
    """Prints each approximation's errors."""
    for wavelengths in (50, 1000):
        reference, _ = pattern(wavelengths, CELLS, 1, None)
        for name, size, near, far in [
            ("one wave", int(np.sqrt(CELLS * wavelengths)), 3, one_wave),
            ("a Gaussian window", 25, 1, windowed(9)),
            ("twice as wide", 25, 1, windowed(18)),
            ("no window", 25, 1, windowed(np.inf)),
        ]:
            decibels, error = pattern(wavelengths, size, near, far)
            spread = np.sqrt(np.mean((decibels - reference) ** 2))
            print(f"{wavelengths} wavelengths, {name}: entries {error:.1e}, RMS {spread:.2g} dB")


if __name__ == "__main__":
    main()
