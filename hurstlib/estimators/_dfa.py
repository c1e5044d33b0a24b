"""Detrended fluctuation analysis (Peng et al. 1994)."""

from functools import lru_cache, partial
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ..series import CHUNK, Floats, Kind, checked, row_chunks, whole
from ._estimate import Estimate, conclude
from ._fitting import (
    box_sizes,
    fit_line,
    log_spaced,
    measure,
    power_law,
    require_fluctuation,
)


def dfa(
    x: ArrayLike, *, kind: Kind = "noise", order: int = 1, scales: ArrayLike | None = None
) -> Estimate:
    """Detrended fluctuation analysis: ``F(m) ~ m^slope``.

    The profile, the running sum of the centred series, is cut from its start into boxes of m
    samples and the remainder is dropped. F(m) is the root mean square of what a polynomial of
    degree ``order`` leaves in the boxes. The slope is H for a noise and H + 1 for a path.

    The default ``scales`` run from ``2 * order + 4`` to n/8 (at most n/4 in a short series),
    three to the octave. Smaller boxes bias the slope upward; larger ones are too few.

    >>> from hurstlib import fgn
    >>> round(dfa(fgn(2**16, 0.8, rng=0)).hurst, 1)
    0.8
    """
    order = whole("order", order)
    smallest = 2 * order + 4
    x = checked(x, kind=kind, minimum=8 * smallest if scales is None else 2 * (order + 3))
    n = x.shape[-1]
    if scales is None:
        sizes = log_spaced(smallest, max(n // 8, min(n // 4, 4 * smallest)))
    else:
        sizes = box_sizes(scales, n, order + 2)
    f, unit = measure(x, partial(_fluctuations, sizes=tuple(sizes.tolist()), order=order))
    require_fluctuation(x, f, sizes)
    slope, line = fit_line(np.log2(sizes), np.log2(f))
    hurst = slope - 1 if kind == "path" else slope
    plot = sizes, f * unit, partial(power_law, line, unit)
    return conclude("DFA", x, kind, hurst, slope, plot)


def _fluctuations(z: Floats, sizes: tuple[int, ...], order: int) -> Floats:
    """F(m) for each row, with all boxes of a short series fitted in one product."""
    n, profile = z.shape[1], z.cumsum(axis=1)
    used = n - n % np.array(sizes)
    if n * len(sizes) * (order + 1) <= 4 * CHUNK:
        matrix, by_size = _all_bases(n, sizes, order)
        # Pythagoras: what is left is the whole sum of squares less that of the fit.
        shortest = used.min()
        head = np.vecdot(profile[:, : shortest - 1], profile[:, : shortest - 1])
        tails = (profile[:, shortest - 1 :] ** 2).cumsum(axis=1)
        total = head[:, None] + tails[:, used - shortest]
        coefficients = matrix @ profile.T
        left = total - (by_size @ np.square(coefficients, out=coefficients)).T
        if (left > 1e-6 * total).all():  # or else the subtraction cancelled too many digits
            return np.sqrt(left / used)
    return np.sqrt(np.transpose([_left_over(z, profile, m, order) for m in sizes]) / used)


def _left_over(z: Floats, profile: Floats, m: int, order: int) -> Floats:
    """The sum of squared residuals in boxes of m samples, a few boxes at a time."""
    rows, basis = len(z), (_small_basis if m * order <= CHUNK // 8 else _basis)(m, order)
    total = np.zeros(rows)
    for chunk in row_chunks(z.shape[1] // m, rows * m):
        part = slice(chunk.start * m, chunk.stop * m)
        left = _residual_squares(profile[:, part], basis)
        if (left < 1e-12 * np.vecdot(profile[:, part], profile[:, part])).any():
            # The profile has grown so large that its rounding matters: restart it in every
            # box, less the box's level. That changes it by a line, which the fit removes.
            boxes = z[:, part].reshape(rows, -1, m)
            left = _residual_squares((boxes - boxes[..., :1]).cumsum(axis=2), basis)
        total += left
    return total


def _residual_squares(profile: Floats, basis: Floats) -> Floats:
    boxes = profile.reshape(-1, len(basis))
    residuals = boxes @ basis @ basis.T
    residuals -= boxes
    residuals = residuals.reshape(len(profile), -1)
    return np.vecdot(residuals, residuals)


@lru_cache(maxsize=16)
def _all_bases(n: int, sizes: tuple[int, ...], order: int) -> tuple[Any, np.ndarray]:
    """Every box's polynomials as rows of one sparse matrix, and which size has which rows."""
    values, columns, lengths = [], [], []
    for m in sizes:
        boxes = np.arange(n - n % m, dtype=np.int32).reshape(-1, 1, m)
        values.append(np.tile(_small_basis(m, order).T.ravel(), len(boxes)))
        columns.append(boxes.repeat(order + 1, axis=1).ravel())
        lengths.append(np.full(len(boxes) * (order + 1), m))
    ends = np.concatenate([[0], *lengths]).cumsum(dtype=np.int32)
    parts = np.concatenate(values), np.concatenate(columns), ends
    by_size = np.eye(len(sizes)).repeat(list(map(len, lengths)), axis=1)
    return scipy.sparse.csr_array(parts, shape=(len(ends) - 1, n)), by_size


def _basis(m: int, order: int) -> Floats:
    """Orthonormal polynomials on m points as columns, by their three-term recurrence."""
    t = np.arange(m) - (m - 1) / 2
    if order * order > m:  # the recurrence is unstable for orders this high
        return np.linalg.qr(np.polynomial.legendre.legvander(2 * t / m, order))[0]
    columns, before = [np.zeros(m), np.full(m, m**-0.5)], 0.0
    for k in range(1, order + 1):
        norm = k / 2 * np.sqrt((m * m - k * k) / (4 * k * k - 1))
        columns.append((t * columns[-1] - before * columns[-2]) / norm)
        before = norm
    return np.stack(columns[1:], axis=1)


_small_basis = lru_cache(maxsize=256)(_basis)
