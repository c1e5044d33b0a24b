"""Fixed components that imitate long memory.

Each function yields candidates: words, the columns to regress on, and a count of parameters.
A place or a frequency that was found by search counts as two.
"""

from collections.abc import Iterator

import numpy as np
import scipy

from ..series import Floats

Candidates = Iterator[tuple[str, np.ndarray, int]]
MOST_SHIFTS, SHORTEST_LEVEL = 5, 6  # what is briefer than that is a spike


def trends(seen: np.ndarray) -> Candidates:
    """Polynomials up to a cubic, held level before the first sample and after the last."""
    u = np.interp(np.arange(len(seen)), np.flatnonzero(seen)[[0, -1]], [-1, 1])
    for degree in 1, 2, 3:
        words = "a smooth trend" if degree > 1 else "a linear trend"
        yield words, np.vander(u, degree + 1), degree


def shifts(seen: np.ndarray, z: Floats) -> Candidates:
    """Levels that change once, twice, ...: each new cut removes the most variance."""
    t = np.flatnonzero(seen)
    edges = [0, len(t)]
    for count in range(1, MOST_SHIFTS + 1):
        gains = np.zeros(len(t))
        for start, end in zip(edges, edges[1:], strict=False):
            part, k = z[t[start:end]], np.arange(1, end - start)
            sums = np.cumsum(part - part.mean())[:-1]
            lasting = np.minimum(k, len(part) - k) >= SHORTEST_LEVEL
            gains[start + 1 : end] = lasting * sums**2 / (k * (1 - k / len(part)))
        if count > 1 and not gains.any():
            return
        edges = sorted({*edges, max(int(gains.argmax()), 1)})
        places = t[edges[1:-1]].tolist()
        words = (
            "shifts in level at samples " if count > 1 else "a shift in level at sample "
        )
        words += ", ".join(map(str, places))
        yield words, 1.0 * (np.arange(len(z))[:, None] >= [0, *places]), 3 * count


def cycles(z: Floats, peak: int) -> Candidates:
    """The best sinusoid near ``peak`` cycles in the record, and then with two harmonics."""
    turn = 2 * np.pi * np.arange(len(z)) / len(z)
    search = scipy.optimize.minimize_scalar(
        lambda offset: -abs(z @ np.exp(1j * (peak + offset) * turn)),
        bounds=(-0.7, 0.7),
        options={"xatol": 0.001},
    )
    best = peak + search.x
    for count in 1, 3:
        angles = best * turn[:, None] * np.arange(1, count + 1)
        columns = np.c_[np.ones(len(z)), np.cos(angles), np.sin(angles)]
        yield f"a period of {len(z) / best:.1f} samples", columns, 2 + 2 * count


def fitted(columns: Floats, values: Floats, seen: np.ndarray) -> Floats:
    """The least-squares fit to the values that were seen, at every sample."""
    known = columns.T * seen
    return columns @ np.linalg.lstsq(known @ columns, known @ values)[0]
