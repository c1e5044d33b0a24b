"""Steps that the estimators share: measuring by rows, choosing scales, and fitting."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..series import ROUNDING, Floats, as_floats, refuse, row_chunks, whole


def measure(
    x: Floats, statistic: Callable[[Floats], Floats], *, increments: bool = False
) -> tuple[Floats, Floats]:
    """A statistic of every row (or of its increments), and the unit it is measured in.

    The statistic sees a few rows at a time, centred, and divided by a power of two that
    brings them below 1. That division is exact, and no unit of measurement can overflow.
    """
    rows = x.reshape(-1, x.shape[-1])
    results, units = [], []
    for chunk in row_chunks(*rows.shape):
        unit = np.ldexp(1.0, np.frexp(np.abs(rows[chunk]).max(axis=1, keepdims=True))[1])
        z = np.divide(rows[chunk], unit, order="C")
        z = np.diff(z) if increments else z
        z -= z.sum(axis=1, keepdims=True) / z.shape[1]
        results.append(statistic(z))
        units.append(unit)
    return np.concatenate(results), np.concatenate(units)


def require_fluctuation(x: Floats, sizes: Floats, scales: np.ndarray) -> None:
    """Refuse a series of which only rounding error is left at some scale."""
    gone = ~(sizes > ROUNDING)
    if gone.any():
        refuse(
            gone.any(axis=1).reshape(x.shape[:-1]),
            f"has no fluctuation left at scale {scales[np.argwhere(gone)[0, 1]]}: it is "
            "an exact polynomial, repeats itself, or is constant in every box",
        )


def in_units(values: Floats, unit: Floats, power: int) -> Floats:
    """Values back in the caller's unit, or in its square. H stands even if they overflow."""
    with np.errstate(over="ignore"):
        return values * unit * unit ** (power - 1)


@lru_cache(maxsize=64)
def log_spaced(low: int, high: int) -> np.ndarray:
    """Whole numbers from low to high, about three to the octave."""
    steps = round(3 * np.log2(high / low))
    sizes = {round(low * (high / low) ** (i / steps)) for i in range(steps + 1)}
    return np.array(sorted(sizes))


def box_sizes(scales: ArrayLike, n: int, smallest: int) -> np.ndarray:
    """The caller's box sizes, checked: each must fit into n samples at least twice."""
    given = as_floats(scales).ravel().tolist()
    sizes = np.array([whole("Each scale", m, smallest) for m in given])
    if len(set(sizes)) < 2:
        raise ValueError(
            f"A slope needs at least 2 different scales; found {sizes.tolist()}."
        )
    if 2 * sizes.max() > n:
        raise ValueError(
            f"Too few boxes: scale {sizes.max()} needs at least {2 * sizes.max()} samples, "
            f"found {n}. Use scales up to {n // 2}."
        )
    return sizes


def octave_range(octaves: Any, lowest: int) -> tuple[int, int]:
    """The caller's first and last octave, checked."""
    if np.shape(octaves) != (2,):
        raise ValueError(f"octaves must be a pair (first, last); found {octaves!r}.")
    first = whole("The first octave", octaves[0], lowest)
    return first, whole("The last octave", octaves[1], first + 1)


def fit_line(
    x: np.ndarray, y: Floats, weights: np.ndarray | None = None
) -> tuple[Floats, Floats]:
    """Least-squares slope of each row of y against x, and the fitted lines."""
    w = np.ones(len(x)) if weights is None else weights
    w = w / w.sum(axis=-1, keepdims=True)
    dx = x - np.vecdot(w, x)[..., None]
    leverage = w * dx
    slope = np.vecdot(leverage, y) / np.vecdot(leverage, dx)
    return slope, np.vecdot(w, y)[:, None] + slope[:, None] * dx


def power_law(log2_line: Floats, unit: Floats, power: int = 1) -> Floats:
    """A line that was fitted to base-2 logarithms, back in the caller's unit."""
    return in_units(2**log2_line, unit, power)


# LSSD and Whittle try these values of H, which crowd together near 0 and 1.
_ANGLES = np.linspace(np.arcsin(0.001**0.5), np.arcsin(0.999**0.5), 64)
TRIALS = np.sin(_ANGLES) ** 2
_QUARTIC = np.linalg.inv(np.vander(np.arange(-2.0, 3), increasing=True)).T


def best_hurst(costs: Floats) -> Floats:
    """The H at which each row of costs, one cost for each of TRIALS, is lowest.

    A quartic through the five lowest points locates the minimum between the trials.
    """
    lowest = costs.argmin(axis=1)
    centre = lowest.clip(2, len(TRIALS) - 3)
    five = np.take_along_axis(costs, centre[:, None] + np.arange(-2, 3), axis=1)
    _, a, b, c, d = (five @ _QUARTIC).T
    t = (lowest - centre).astype(float)
    for _ in range(4):  # Newton's method on a t + b t^2 + c t^3 + d t^4
        bend = np.maximum(2 * b + t * (6 * c + t * 12 * d), 1e-12)
        t = (t - (a + t * (2 * b + t * (3 * c + t * 4 * d))) / bend).clip(-2, 2)
    return np.sin(_ANGLES[0] + (centre + t) * (_ANGLES[1] - _ANGLES[0])) ** 2
